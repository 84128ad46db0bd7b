// Drafts of Vue components. See writer.js.
import { Writer } from './writer.js'

export function draftVue(seed, { isServer }) {
  const w = new Writer(seed, id => `H[${id}]`)
  const isTyped = w.below(2) === 0
  const hasSetup = w.below(4) > 0
  const script = hasSetup ? setupScript(w, isTyped) : optionsScript(w)
  Object.assign(w, { values: ['a', 'b', 'c', 'n'], targets: ['n'], list: 'list' })
  const blocks = [
    `<script${hasSetup ? ' setup' : ''}${isTyped ? ' lang="ts"' : ''}>\n${script}\n</script>`,
    `<template>\n${new Template(w, isServer).children(3)}\n</template>`,
  ]
  return `${(w.below(3) ? blocks : blocks.toReversed()).join('\n')}\n`
}

function setupScript(w, isTyped) {
  Object.assign(w, { values: ['props.a', 'props.b', 'n.value'], list: 'props.list' })
  const props = isTyped
    ? 'defineProps<{ a?: any; b?: any; c?: any; list: any }>()'
    : "defineProps(['a', 'b', 'c', 'list'])"
  const lines = [
    "import { computed, reactive, ref } from 'vue'",
    "import { Box, use } from '../../vue-parts.js'",
    isTyped ? 'interface Unused {\n  size: number\n}' : '',
    w.declaration('const props', props),
    w.declaration('const emit', "defineEmits(['click', 'done'])"),
    w.declaration('const n', 'ref(0)'),
    w.declaration('const form', 'reactive({})'),
    w.statement('use(props, emit, form);'),
    w.some(0, 3, () =>
      w.pick(
        () => w.helper(isTyped ? ': unknown' : ''),
        () => w.statements(1),
        () => {
          const name = w.name('derived')
          const text = w.declaration(`const ${name}`, `computed(${w.arrow(2)})`)
          w.values.push(`${name}.value`)
          return text
        },
      ),
    ),
  ]
  w.targets = ['n.value']
  return [...lines, `function act() ${w.body(() => w.statements(2, () => '1'))}`].join('\n')
}

function optionsScript(w) {
  Object.assign(w, { values: ['this.a', 'this.b', 'this.n'], targets: ['this.n'], list: 'this.list' })
  return `import { Box, use } from '../../vue-parts.js'
export default {
components: { Box },
props: ['a', 'b', 'c', 'list'],
emits: ['click', 'done'],
data() ${w.body(() => w.statement('return { n: 0, form: {} };'))},
methods: {
use,
act() ${w.body(() => w.statements(2, () => '1'))},
},
}`
}

class Template {
  constructor(writer, isServer) {
    this.w = writer
    this.isServer = isServer
  }

  children(depth) {
    return this.w.some(1, 3, () => this.#node(depth))
  }

  #node(depth) {
    const { w } = this
    const text = () => `{{ ${w.expression()} }}`
    if (depth <= 0) return w.pick(text, () => this.#element(0))
    return w.pick(
      text,
      () => this.#element(depth),
      () => this.#chain(directive => this.#element(depth, directive)),
      () => this.#chain(directive => `<template ${directive}>${this.children(depth - 1)}</template>`),
      () => {
        const list = w.pick('list', () => w.choice(0, () => w.pick('list', '[]')))
        // In a slot on the server, Vue's own code for v-memo throws.
        const memo = w.below(5) || this.isServer ? '' : ' v-memo="[a, b, c, n]"'
        return w.knowing('row', () => this.#element(depth, `v-for="row in ${list}" :key="row"${memo}`))
      },
      () => this.#component(depth),
      () => this.#input(),
    )
  }

  #condition(name) {
    const { marks, test } = this.w.condition()
    return `${marks}${name}="${test}"`
  }

  #chain(write) {
    const { w } = this
    const branch = name => write(this.#condition(name))
    return [branch('v-if'), w.some(0, w.below(3), () => branch('v-else-if')), w.below(2) ? write('v-else') : ''].join(
      '\n',
    )
  }

  #element(depth, directive = '') {
    const { w } = this
    const attributes = [
      () => `:title="${w.expression()}"`,
      () => `:class="{ on: ${w.expression()} }"`,
      () => `:hidden="${w.expression(1)}"`,
      () => `v-show="${w.expression(1)}"`,
      () => `@click="${this.#handler()}"`,
      () => `@keydown.enter="${this.#handler()}"`,
      () => `@keydown.esc="${this.#handler()}"`,
    ].filter(() => w.below(5) === 0)
    const written = attributes.map(write => write()).join(w.pick(' ', '\n'))
    return `<div ${directive} ${written}>${depth > 0 ? this.children(depth - 1) : 'text'}</div>`
  }

  #handler() {
    const { w } = this
    const inline = text => {
      const id = w.counter()
      return `⟦statement ${id}⟧${w.counted(id, text)}`
    }
    return w.pick(
      'act',
      () => inline('act()'),
      () => inline("$emit('click')"),
      () => inline(w.effect(1)),
      () => inline(w.logical(0, () => 'act()')),
      () => `${inline(w.effect(0))}; ${inline('act()')}`,
      () => w.arrow(0, '', () => w.effect(1)),
    )
  }

  #component(depth) {
    const { w } = this
    const inside = () => this.children(depth - 1)
    const named = () => `<template #named="{ row }">${w.knowing('row', inside)}</template>`
    return w.pick(
      () => `<Box :shown="${w.expression(1)}" @done="${this.#handler()}">${inside()}</Box>`,
      () =>
        `<Box shown>${w.pick(
          () => named() + inside(),
          () => inside() + named(),
        )}</Box>`,
      () => `<Box :shown="a">${this.#chain(directive => `<template ${directive} #named>${inside()}</template>`)}</Box>`,
      () => `<component :is="${w.choice(0, isFirst => (isFirst ? "'main'" : "'nav'"))}">${inside()}</component>`,
      () => `<Transition><div ${this.#condition('v-if')}>${inside()}</div></Transition>`,
      () => `<slot :size="${w.expression(1)}">${inside()}</slot>`,
    )
  }

  #input() {
    const model = `v-model="form[${this.w.choice(0)}]"`
    return this.w.pick(
      `<input ${model}>`,
      `<input type="checkbox" ${model}>`,
      `<Box ${model} />`,
      `<select ${model}><option value="1" /><option value="2" /></select>`,
    )
  }
}

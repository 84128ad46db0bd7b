// Drafts of Svelte components, with runes and without. See writer.js.
import { Writer } from './writer.js'

export function draftSvelte(seed, { isServer }) {
  // Unlike a call, a member of a global does not make Svelte cache the expression around it.
  const w = new Writer(seed, id => `H[${id}]`)
  const isTyped = w.below(2) === 0
  const hasRunes = w.below(4) > 0
  Object.assign(w, { values: ['a', 'b', 'look', 'n', '$store'], list: 'list' })
  const script = [
    "import Box from '../../Box.svelte'",
    "import { use } from '../../parts.js'",
    isTyped ? 'interface Unused {\n  size: number\n}' : '',
    hasRunes ? runes(w, isServer) : legacy(w),
    w.some(0, 2, () =>
      w.pick(
        () => w.helper(isTyped ? ': unknown' : ''),
        () => w.statements(1),
      ),
    ),
  ]
  script.push(w.statement('use(form);'))
  w.targets = ['n', 'form.x', '$store']
  script.push(`function act() ${w.body(() => `${w.statement('n++;')}\n${w.statements(2, () => '1')}`)}`)
  const markup = new Markup(w, hasRunes)
  const head = w.below(6) ? '' : `<svelte:head>${markup.chain(() => '<meta name="x" />')}</svelte:head>\n`
  return `<script${isTyped ? ' lang="ts"' : ''}>\n${script.join('\n')}\n</script>\n${markup.children(3)}\n${head}`
}

function runes(w, isServer) {
  const b = w.pick(
    'b',
    'b = $bindable()',
    () => w.defaulted('b'),
    () => w.defaulted('b'),
  )
  const lines = [
    w.declaration(`let { a, ${b}, c: look, list, store }`, '$props()'),
    w.declaration('let n', '$state(0)'),
    w.declaration('let form', '$state({ x: 0 })'),
  ]
  const derived = (value, pattern = name => name) => {
    const name = w.name('derived')
    // Releases differ in whether the server works out a value that nothing reads.
    const text = `${w.declaration(`const ${pattern(name)}`, value)}\n${w.statement(`use(${name});`)}`
    w.values.push(name)
    return text
  }
  const more = w.some(0, 3, () =>
    w.pick(
      () => derived(`$derived(${w.expression()})`),
      () => {
        const [name, a, b] = [w.name('Model'), w.counter(), w.counter()]
        const field = (head, id, rune, value) => `${head} = ⟦statement ${id}⟧${rune}(${w.counted(id, value)});`
        const members = [
          field('size', a, '$state', w.value()),
          field(
            '#twice',
            b,
            '$derived',
            w.knowing('this.size', () => w.expression()),
          ),
          `get twice() ${w.body(() => w.statement('return this.#twice;'))}`,
        ]
        return `class ${name} {\n${members.join('\n')}\n}\n${w.statement(`use(new ${name}().twice);`)}`
      },
      () => derived(`$derived.by(${w.arrow(2)})`),
      () => derived('$derived({ given: a })', name => `{ given: ${w.defaulted(name)} }`),
      () => {
        const effect = `$effect(() => ${w.body(() => w.statements(1))});`
        return isServer ? `⟦statement ${w.counter()}⟧${effect}` : w.statement(effect)
      },
    ),
  )
  return [...lines, more].join('\n')
}

function legacy(w) {
  const reactive = () => {
    const [name, id] = [w.name('derived'), w.counter()]
    const text = `⟦statement ${id}⟧$: ⟦statement ${id}⟧${name} = ${w.counted(id, w.expression())};`
    return `${text}\n⟦statement ${id}⟧$: ⟦statement ${id}⟧use(${name});`
  }
  return [
    'export let a, list, store;',
    w.declaration('export let b', w.pick('1', '[]', 'use(2)')),
    'let look;\nexport { look as c };',
    w.declaration('let n', '0'),
    w.declaration('let form', '{ x: 0 }'),
    w.some(0, 2, reactive),
    w.some(0, 1, () => {
      const id = w.counter()
      return `⟦statement ${id}⟧$: {⟪${w.hit(id)};⟫\n${w.statements(1)}\n}`
    }),
  ].join('\n')
}

class Markup {
  constructor(writer, hasRunes) {
    this.w = writer
    this.hasRunes = hasRunes
  }

  children(depth) {
    return this.w.some(1, 3, () => this.#node(depth))
  }

  #node(depth) {
    const { w } = this
    const text = () => `{${w.expression()}}`
    const inside = () => this.children(depth - 1)
    if (depth <= 0) return w.pick(text, () => this.#element(() => 'text'))
    return w.pick(
      text,
      () => this.#element(inside),
      () => this.chain(inside),
      () => this.chain(inside),
      () => this.#each(inside),
      () => this.#block(inside),
      () => this.#component(inside),
    )
  }

  chain(inside) {
    const { w } = this
    const branch = name => {
      const { marks, test } = w.condition()
      return `${marks}{${name} ${test}}${inside()}`
    }
    const rest = w.some(0, w.below(3), () => branch(':else if'))
    return `${branch('#if')}\n${rest}${w.below(2) ? `{:else}${inside()}` : ''}{/if}`
  }

  #element(inside) {
    const { w } = this
    const on = this.hasRunes ? 'on' : 'on:'
    const attributes = [
      () => `title={${w.expression()}}`,
      () => `lang="x {${w.expression(1)}}"`,
      () => `dir={\`x \${${w.logical(0, () => "''")}}\`}`,
      () => `{...use({ id: ${w.expression(1)} })}`,
      () => `class:on={${w.expression(1)}}`,
      () => `style:order={${w.expression(1)}}`,
      () => `${on}click={${this.#handler()}}`,
      () => `${on}keydown={${this.#handler()}}`,
    ].filter(() => w.below(5) === 0)
    return `<div ${attributes.map(write => write()).join(w.pick(' ', '\n'))}>${inside()}</div>`
  }

  #handler() {
    const { w } = this
    return w.pick(
      'act',
      () => w.arrow(0, '', () => 'act()'),
      () => w.arrow(0, '', () => w.effect(1)),
      () => `() => ${w.body(() => w.statements(1))}`,
    )
  }

  #each(inside) {
    const { w } = this
    const list = w.pick('list', () => w.choice(0, () => w.pick('list', '[]')))
    const body = w.knowing('row', () => {
      if (w.below(2)) return inside()
      const [name, id] = [w.name('fixed'), w.counter()]
      const value = `⟦statement ${id}⟧${w.counted(id, `use(${w.expression(1)})`)}`
      return `{@const ${name} = ${value}}{${name}}${w.knowing(name, inside)}`
    })
    return `{#each ${list} as row${w.pick('', ' (row)')}}${body}${w.below(3) ? '' : `{:else}${inside()}`}{/each}`
  }

  #block(inside) {
    const { w } = this
    return w.pick(
      () => `{#key ${w.value()}}${inside()}{/key}`,
      () => `{#await ${w.value()}}${inside()}{:then done}${w.knowing('done', inside)}{:catch}${inside()}{/await}`,
      () => `<svelte:element this={${w.choice(0, isFirst => (isFirst ? "'p'" : "'b'"))}}>${inside()}</svelte:element>`,
      () => `<select value={${w.expression(1)}}><option value={${w.choice(0)}}>x</option></select>`,
      () => `<p>{@html ${w.expression(1)}}</p>`,
      () => `{#each list as { ${w.defaulted('size', w.pick('1', '[]'))} }}{size}${inside()}{/each}`,
      () => `<input bind:value={form[${w.choice(0)}]} />`,
    )
  }

  #component(inside) {
    const { w } = this
    const plain = () => `<Box shown={${w.expression(1)}} done={${this.#handler()}}>${inside()}</Box>`
    if (!this.hasRunes) return w.pick(plain, () => `<slot size={${w.value()}}>${inside()}</slot>`)
    const body = () => `{row}${w.knowing('row', inside)}`
    return w.pick(
      plain,
      () => `<Box shown={a}>${inside()}{#snippet named(row)}${body()}{/snippet}</Box>`,
      () => {
        const name = w.name('part')
        const parameter = w.pick('row', () => w.defaulted('row', w.pick('1', '[]')))
        return `{@render ${name}(${w.expression(1)})}\n{#snippet ${name}(${parameter})}${body()}{/snippet}`
      },
    )
  }
}

// Only what the author wrote is counted, whichever compiler runs it.
import { describe, expect, test } from 'vitest'
import { chromium, code, config, cover, testFile } from '../support/project.js'

const babel = options =>
  code(`{ name: 'babel', enforce: 'pre', async transform(source, filename) {
    if (!filename.endsWith('.jsx')) return
    const { transformAsync } = await import('@babel/core')
    return transformAsync(source, { filename, sourceMaps: true, configFile: false, parserOpts: { plugins: ['jsx'] }, ...${JSON.stringify(options)} })
  } }`)

describe.each([false, true])('with exact: %s', exact => {
  const decorators = { experimentalDecorators: true, emitDecoratorMetadata: true }
  const own = (name, body) => ({
    oxc: false,
    plugins: [code(`{ name: '${name}', async transform(source, id) { if (!id.endsWith('.ts')) return\n${body} } }`)],
  })
  test.each([
    ['Oxc', {}],
    ['Oxc for ES2015', { oxc: { target: 'es2015' } }],
    ['SWC', { plugins: [code("(await import('unplugin-swc')).default.vite({ jsc: { target: 'es2020' } })")] }],
    [
      'esbuild',
      own(
        'esbuild',
        `return (await import('esbuild')).transform(source, { loader: 'ts', target: 'es2016', keepNames: true, sourcemap: true, sourcefile: id, tsconfigRaw: { compilerOptions: ${JSON.stringify(decorators)} } })`,
      ),
    ],
    [
      'tsc',
      own(
        'tsc',
        `
      const compilerOptions = { ...${JSON.stringify(decorators)}, target: 'es2016', module: 'esnext', sourceMap: true }
      const output = (await import('typescript')).default.transpileModule(source, { fileName: id, compilerOptions })
      return { code: output.outputText.replace(/\\/\\/# source.*/, ''), map: output.sourceMapText }`,
      ),
    ],
  ])('enums, namespaces, decorators and lowered syntax under %s', async (_, vite) => {
    const files = await cover({
      'tsconfig.json': JSON.stringify({ compilerOptions: decorators }),
      'src/a.ts': `
        export enum Kind { A, B }
        export namespace Limits { export const most = 3 }
        const tag = (..._: unknown[]) => (..._: unknown[]) => {}
        @tag(() => Kind)
        export class Box {
          @tag() size: number = Limits.most
          static made = 0
          constructor(@tag() private kind: Kind, readonly when?: Date) {}
          @tag()
          async open(key?: { id: string }): Promise<string> {
            const id = key?.id ?? 'none'
            if (this.kind === Kind.B) await null
            return id
          }
        }
      `,
      'a.test.js': testFile(
        "import { Box } from './src/a.ts'",
        "await new Box(0).open()\nawait new Box(0).open({ id: 'x' })",
      ),
      'vitest.config.mjs': config({ vite, coverage: { exact } }),
    })
    expect(files['src/a.ts']).toEqual({
      statements: { 2: [1], 3: [1, 4], 4: [0], 6: [2], 7: [1], 11: [2], 12: [2, 0], 13: [2] },
      lines: { 2: 1, 3: 4, 4: 0, 6: 2, 7: 1, 11: 2, 12: 2, 13: 2 },
      functions: { 3: [4, 4], 4: [0], 8: [2], 10: [2] },
      branches: { 11: [[2, 1]], 12: [[0, 2]] },
      names: ['tag', '(anonymous_1)', '(anonymous_2)', 'constructor', 'open'],
      totals: { statements: 10, functions: 5, branches: 4 },
    })
  })

  const view = `
    export function View(props) {
      const pick = () => props.items.length
      if (props.hidden) return null
      return (
        <ul onClick={pick}>
          {props.on ? <b>on</b> : <i>off</i>}
          {props.on && <hr />}
          {props.items.map(item => <li key={item}>{item}</li>)}
        </ul>
      )
    }
  `
  const viewCounts = {
    statements: { 2: [1, 0], 3: [1, 0], 4: [1], 8: [2] },
    functions: { 1: [1], 2: [0], 8: [2] },
    branches: { 3: [[0, 1]], 6: [[0, 1]], 7: [[1, 0]] },
    totals: { statements: 6, functions: 3, branches: 6 },
  }

  test('React Compiler', async () => {
    const files = await cover({
      'src/View.jsx': view,
      'a.test.js': testFile(
        "import { createElement } from 'react'\nimport { renderToString } from 'react-dom/server'\nimport { View } from './src/View.jsx'",
        'renderToString(createElement(View, { on: false, items: [1, 2] }))',
      ),
      'vitest.config.mjs': config({
        vite: { plugins: [babel({ plugins: ['babel-plugin-react-compiler'] })] },
        coverage: { exact },
      }),
    })
    expect(files['src/View.jsx']).toMatchObject(viewCounts)
  })

  test('React Compiler, with literal arms and a render from its cache', async () => {
    const files = await cover({
      'src/View.jsx': `
        export function View(props) {
          if (props.hidden) return <i />
          const name = String(props.name) || 'none'
          return <b title={name}>{Boolean(props.on) ? 1 : 2}</b>
        }
      `,
      'a.test.js': testFile(
        `
        import { createElement } from 'react'
        import { flushSync } from 'react-dom'
        import { createRoot } from 'react-dom/client'
        import { View } from './src/View.jsx'
        `,
        `
        const root = createRoot(document.createElement('div'))
        for (const props of [{ hidden: true }, { hidden: true }, { name: 'a', on: true }])
          flushSync(() => root.render(createElement(View, props)))
        `,
      ),
      'vitest.config.mjs': config({
        environment: 'jsdom',
        vite: { plugins: [babel({ plugins: ['babel-plugin-react-compiler'] })] },
        coverage: { exact },
      }),
    })
    expect(files['src/View.jsx']).toMatchObject({
      statements: { 2: [3, 2], 3: [1], 4: [1] },
      branches: { 2: [[2, 1]], 3: [[1, 0]], 4: [[1, 0]] },
    })
  })

  test('React Compiler, with a default, an inlined useMemo and an early return', async () => {
    const files = await cover({
      'src/View.jsx': `
        import { useMemo } from 'react'
        export function View({ size = 2, on }) {
          const sizes = useMemo(() => [size], [size])
          const items = []
          items.push(sizes)
          if (!on) return null
          items.push(0)
          return <p>{items}</p>
        }
      `,
      'a.test.js': testFile(
        "import { createElement } from 'react'\nimport { renderToString } from 'react-dom/server'\nimport { View } from './src/View.jsx'",
        'for (const props of [{}, { size: 1 }, { size: 1, on: true }]) renderToString(createElement(View, props))',
      ),
      'vitest.config.mjs': config({
        vite: { plugins: [babel({ plugins: ['babel-plugin-react-compiler'] })] },
        coverage: { exact },
      }),
    })
    expect(files['src/View.jsx']).toMatchObject({
      statements: { 3: [3, 3], 4: [3], 5: [3], 6: [3, 2], 7: [1], 8: [1] },
      branches: { 2: [[1]], 6: [[2, 1]] },
    })
  })

  test('Solid, with one arm that is a constant and one that it wraps', async () => {
    const files = await cover({
      'src/View.jsx': `
        export function View(props) {
          return <p>{props.on ? <hr /> : <><b title={props.title} /></>}</p>
        }
      `,
      'a.test.js': testFile(
        "import { render } from 'solid-js/web'\nimport { View } from './src/View.jsx'",
        'for (const on of [true, true, false]) render(() => View({ on }), document.body)',
      ),
      'vitest.config.mjs': config({
        environment: 'jsdom',
        server: { deps: { inline: ['solid-js'] } },
        vite: { resolve: { conditions: ['browser'] }, plugins: [babel({ presets: ['babel-preset-solid'] })] },
        coverage: { exact },
      }),
    })
    expect(files['src/View.jsx'].branches).toEqual({ 2: [[2, 1]] })
  })

  test('Solid', async () => {
    const files = await cover({
      'src/View.jsx': view,
      'a.test.js': testFile(
        "import { render } from 'solid-js/web'\nimport { View } from './src/View.jsx'",
        'render(() => View({ on: false, items: [1, 2] }), document.body)',
      ),
      'vitest.config.mjs': config({
        environment: 'jsdom',
        server: { deps: { inline: ['solid-js'] } },
        vite: { resolve: { conditions: ['browser'] }, plugins: [babel({ presets: ['babel-preset-solid'] })] },
        coverage: { exact },
      }),
    })
    expect(files['src/View.jsx']).toMatchObject(viewCounts)
  })

  const vue = `
    <script setup lang="ts">
    import { ref } from 'vue'
    const props = withDefaults(defineProps<{ n: number; tags?: string[] }>(), { tags: () => [] })
    const clicks = ref(0)
    const isBig = (n: number) => n > 9
    </script>
    <template>
      <p v-if="isBig(n)" @click="clicks++">big</p>
      <p v-else-if="n > 0 ? true : false">{{ n === 1 ? 'one' : 'some' }}</p>
      <p v-else>{{ tags.length || 'no tags' }}</p>
      <i v-for="tag in tags" :key="tag"><b v-if="tag">{{ tag }}</b></i>
      <!-- v8 ignore next -->
      <p v-if="props.n < 0">never</p>
    </template>
    <style scoped>p { color: red }</style>
  `
  const mountVue = testFile(
    "import { createApp } from 'vue'\nimport A from './src/A.vue'",
    "for (const props of [{ n: 1, tags: ['a', 'b'] }, { n: 0 }]) createApp(A, props).mount(document.createElement('div'))",
  )
  const renderVue = mountVue.replace(
    "createApp(A, props).mount(document.createElement('div'))",
    "await (await import('vue/server-renderer')).renderToString(createApp(A, props))",
  )
  test.each([
    ['jsdom', { environment: 'jsdom' }, mountVue],
    ['the server', {}, renderVue],
    ['Chromium', { browser: chromium() }, mountVue],
  ])('Vue in %s', async (_, where, body) => {
    const vite = {
      plugins: [code("(await import('@vitejs/plugin-vue')).default()")],
      optimizeDeps: { include: ['vue'] },
    }
    const files = await cover({
      'src/A.vue': vue,
      'src/Untested.vue': vue.replace("'vue'", "'not-installed'"),
      'a.test.js': body,
      'vitest.config.mjs': config({ ...where, vite, coverage: { exact } }),
    })
    expect(files['src/A.vue']).toMatchObject({
      statements: { 3: [2], 4: [2], 5: [2, 2], 8: [2, 0], 9: [2], 11: [2] },
      functions: { 5: [2] },
      branches: {
        8: [[0, 2]],
        9: [
          [1, 1],
          [1, 1],
          [1, 0],
        ],
        10: [[1, 1]],
        11: [[2, 0]],
      },
      totals: { statements: 8, functions: 1, branches: 12 },
    })
    expect(files['src/Untested.vue'].totals).toEqual(files['src/A.vue'].totals)
  })

  test('Vue on the server, where a slot runs as text or as nodes', async () => {
    const files = await cover({
      'src/A.vue': `
        <script setup>
        defineProps(['outer', 'inner', 'on'])
        </script>
        <template>
          <component :is="outer">
            <p v-if="on">outer</p>
            <component :is="inner">{{ on ? 'a' : 'b' }}</component>
          </component>
          <p v-if="on">after</p>
        </template>
      `,
      'Text.vue': '<template><b><slot /></b></template>',
      'a.test.js': testFile(
        `
        import { createApp } from 'vue'
        import { renderToString } from 'vue/server-renderer'
        import A from './src/A.vue'
        import Text from './Text.vue'
        `,
        `
        for (const [outer, inner, on] of [[Text, Text, true], [Text, 'i', true], ['i', Text, true], ['i', 'i', false]])
          await renderToString(createApp(A, { outer, inner, on }))
        `,
      ),
      'vitest.config.mjs': config({
        vite: { plugins: [code("(await import('@vitejs/plugin-vue')).default()")] },
        coverage: { exact },
      }),
    })
    expect(files['src/A.vue'].branches).toEqual({ 6: [[3, 1]], 7: [[3, 1]], 9: [[3, 1]] })
  })

  test.each([
    [
      'jsdom',
      { environment: 'jsdom' },
      { conditions: ['browser'] },
      "(await import('svelte')).mount(A, { target: document.body, props }); (await import('svelte')).flushSync()",
    ],
    ['the server', {}, {}, "(await import('svelte/server')).render(A, { props }).body"],
  ])('Svelte in %s', async (_, where, resolve, render) => {
    const files = await cover({
      'src/A.svelte': `
        <script lang="ts">
          let { n }: { n: number } = $props()
          let clicks = $state(0)
          const isBig = (value: number) => value > 9
        </script>
        {#if isBig(n)}
          <button onclick={() => clicks++}>{clicks}</button>
        {:else if n > 0}
          <p title="is {n}">{n === 1 ? 'one' : 'some'}</p>
        {:else}
          none
        {/if}
        {#if n >= 0}always{/if}
      `,
      'a.test.js': testFile(
        "import A from './src/A.svelte'",
        `for (const props of [{ n: 1 }, { n: 0 }]) { ${render} }`,
      ),
      'vitest.config.mjs': config({
        ...where,
        vite: { resolve, plugins: [code("(await import('@sveltejs/vite-plugin-svelte')).svelte()")] },
        coverage: { exact },
      }),
    })
    expect(files['src/A.svelte']).toMatchObject({
      statements: { 2: [2], 3: [2], 4: [2, 2], 6: [2], 7: [0], 8: [2], 13: [2] },
      functions: { 4: [2], 7: [0] },
      branches: { 6: [[0, 2]], 8: [[1, 1]], 9: [[1, 0]], 13: [[2, 0]] },
      totals: { statements: 8, functions: 2, branches: 8 },
    })
  })

  test('MDX, whose items are found in its compiled code', async () => {
    const page = `
      export function label(n) {
        if (n > 1) return 'many'
        const word = n ? 'one' : 'none'
        return word
      }

      # There are {label(props.n)}
    `
    const files = await cover({
      'src/page.mdx': page,
      'src/untested.mdx': page,
      'a.test.js': testFile("import Page from './src/page.mdx'", 'for (const n of [2, 2, 1]) Page({ n })'),
      'vitest.config.mjs': config({
        vite: { plugins: [code("(await import('@mdx-js/rollup')).default()")] },
        coverage: { exact },
      }),
    })
    expect(files['src/page.mdx']).toMatchObject({
      statements: { 2: [3, 2], 3: [1], 4: [1] },
      functions: { 1: [3] },
      branches: { 2: [[2, 1]], 3: [[1, 0]] },
    })
    expect(files['src/untested.mdx'].totals).toEqual(files['src/page.mdx'].totals)
  })
})

test.each([
  ['Oxc', 'vitest5', undefined],
  ['esbuild', 'vitest3', undefined],
  ["Node's type stripping", 'vitest5', { viteModuleRunner: false }],
])('curried arrows with type parameters under %s', async (_, host, experimental) => {
  const source = `
    export const apply = <A>(a: A) => <B>(f: (a: A) => B): B => f(a)
    export const match = <I>() => <P extends { on: (value: I) => void }>(cases: P) => {
      return cases
    }
    export const later = (a: number): (<R>() => R) => <R>() => a as R
  `
  const files = await cover(
    {
      'src/a.ts': source,
      'a.test.js': testFile(
        "import { later, match } from './src/a.ts'",
        'for (const each of [match, match, match, later]) each()\nmatch()({})',
      ),
      'vitest.config.mjs': config({ experimental }),
    },
    [],
    host,
  )
  expect(files['src/a.ts']).toMatchObject({
    statements: { 1: [1, 0, 0], 2: [1, 4], 3: [1], 5: [1, 1, 0] },
    functions: { 1: [0, 0], 2: [4, 1], 5: [1, 0] },
  })
})

test.each([false, true])(
  "Svelte's conditions on stores, which it does not map for the server (exact: %s)",
  async exact => {
    const files = await cover({
      'src/A.svelte': `
      <script>
        let { a, b } = $props()
      </script>
      {#if $a}
        {#if $b}x{/if}
      {:else if $b}y{/if}
      {#snippet never()}{#if $b}z{/if}{/snippet}
      {#if $b === 1 || $a}w{/if}
    `,
      'a.test.js': testFile(
        "import { render } from 'svelte/server'\nimport { readable } from 'svelte/store'\nimport A from './src/A.svelte'",
        'for (const n of [1, 0, 0]) render(A, { props: { a: readable(n), b: readable(n) } }).body',
      ),
      'vitest.config.mjs': config({
        vite: { plugins: [code("(await import('@sveltejs/vite-plugin-svelte')).svelte()")] },
        coverage: { exact },
      }),
    })
    expect(files['src/A.svelte'].branches).toEqual({
      4: [[1, 2]],
      5: [[1, 0]],
      6: [[0, 2]],
      7: [[0, 0]],
      8: [
        [1, 2],
        [3, 2],
      ],
    })
  },
)

test.each([false, true])(
  "Vue's conditions, which the map of a TypeScript component places early (exact: %s)",
  async exact => {
    const files = await cover({
      'src/A.vue': `
      <script setup lang="ts">
      defineProps<{ a?: string; b?: string }>()
      </script>
      <template>
        <p v-if="a">{{ b || 'none' }}</p>
        <p v-else-if="b">b</p>
        <p v-show="a || 'always'" />
      </template>
    `,
      'a.test.js': testFile(
        "import { createApp } from 'vue'\nimport { renderToString } from 'vue/server-renderer'\nimport A from './src/A.vue'",
        "for (const props of [{ a: 'a' }, { b: 'b' }, {}]) await renderToString(createApp(A, props))",
      ),
      'vitest.config.mjs': config({
        vite: { plugins: [code("(await import('@vitejs/plugin-vue')).default()")] },
        coverage: { exact },
      }),
    })
    expect(files['src/A.vue'].branches).toEqual({
      5: [
        [1, 2],
        [1, 1],
      ],
      6: [[1, 1]],
      7: [[3, 2]],
    })
  },
)

test.each([false, true])("Svelte's conditions on props, which it does not map (exact: %s)", async exact => {
  const files = await cover({
    'src/A.svelte': `
      <script>
        let { a, b, class: look } = $props()
      </script>
      {#if a}
        {#if b}x{/if}
      {:else if b}y{/if}
      {#snippet never()}{#if b}z{/if}{/snippet}
      {#if look}w{/if}
    `,
    'a.test.js': testFile(
      "import { flushSync, mount } from 'svelte'\nimport A from './src/A.svelte'",
      'for (const props of [{ a: 1, b: 1, class: 1 }, {}, {}]) flushSync(() => mount(A, { target: document.body, props }))',
    ),
    'vitest.config.mjs': config({
      environment: 'jsdom',
      vite: {
        resolve: { conditions: ['browser'] },
        plugins: [code("(await import('@sveltejs/vite-plugin-svelte')).svelte()")],
      },
      coverage: { exact },
    }),
  })
  expect(files['src/A.svelte'].branches).toEqual({ 4: [[1, 2]], 5: [[1, 0]], 6: [[0, 2]], 7: [[0, 0]], 8: [[1, 2]] })
})

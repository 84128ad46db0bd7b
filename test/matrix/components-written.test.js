// What the generator of components does not write. The counts are model-labelled.
import { describe, expect, test } from 'vitest'
import { code, config, cover, testFile } from '../support/project.js'

describe.each([
  ['vitest5', false],
  ['components', true],
])('on %s (exact: %s)', (host, exact) => {
  test('Vue', async () => {
    const files = await cover(
      {
        'src/Empty.vue': '',
        'src/Styles.vue': '<!-- nothing yet -->\n<style>p { color: red }</style>',
        'src/Untested.vue': '<template src="./parts/untested.html"></template>',
        'src/parts/untested.html': '<p v-if="on">on</p>',
        'src/index.html': '<p v-if="on">no template of any component</p>',
        'src/Far.vue': '<template src="./a/b/far.html"></template>',
        'src/a/b/far.html': '<p v-if="$attrs.on" @click="$emit(\'go\')">on</p>',
        'src/Both.vue': `
          <script lang="ts">
          export const twice = (n: number) => n * 2
          </script>
          <script setup lang="ts">
          const { size = 1 } = defineProps<{ size?: number }>()
          const model = defineModel<string>({ get: value => value ?? '' })
          let clicks = 0
          const loaded = await Promise.resolve(size > 1 ? 'many' : 'one')
          if (size > 5) await Promise.resolve()
          defineExpose({ reset: () => (clicks = 0) })
          </script>
          <template>
            <p v-once>{{ loaded || twice(size) }}</p>
            <input v-model="model" @input="model = $event" @click="clicks++">
            <b :[size?'id':'title']="1" :class="\`a \${model ?? ''}\`" />
          </template>
        `,
        'src/Jsx.vue': `
          <script setup lang="tsx">
          const props = defineProps<{ on?: boolean }>()
          const Icon = () => (props.on ? <b /> : <i />)
          </script>
          <template>
            <Icon v-if="!on" />
          </template>
        `,
        'a.test.js': testFile(
          `
          import { flushPromises, mount } from '@vue/test-utils'
          import { h, Suspense } from 'vue'
          import Both from './src/Both.vue'
          import Far from './src/Far.vue'
          import Jsx from './src/Jsx.vue'
          `,
          `
          const both = mount(() => h(Suspense, () => h(Both, { size: 2 })))
          await flushPromises()
          await both.find('input').trigger('click')
          mount(Far)
          mount(Jsx)
          `,
        ),
        'vitest.config.mjs': config({
          environment: 'happy-dom',
          vite: {
            plugins: [
              code("(await import('@vitejs/plugin-vue')).default({ script: { propsDestructure: true } })"),
              code("(await import('@vitejs/plugin-vue-jsx')).default()"),
            ],
          },
          // Vitest 3.2 leaves HTML out unless it is asked for.
          coverage: { exact, ...(host === 'components' && { extension: ['.vue', '.html'] }) },
        }),
      },
      [],
      host,
    )
    expect(files['src/Empty.vue'].totals).toEqual({ statements: 0, functions: 0, branches: 0 })
    expect(files['src/Styles.vue'].totals).toEqual(files['src/Empty.vue'].totals)
    expect(files['src/parts/untested.html'].branches).toEqual({ 1: [[0, 0]] })
    expect(files['src/index.html']).toBeUndefined()
    expect(files['src/a/b/far.html']).toMatchObject({ statements: { 1: [1, 0] }, branches: { 1: [[0, 1]] } })
    expect(files['src/Both.vue']).toMatchObject({
      statements: { 2: [1, 0], 6: [1], 7: [1], 8: [1], 9: [1, 0], 10: [1, 0], 14: [0, 1] },
      branches: { 8: [[1, 0]], 9: [[0, 1]], 13: [[1, 0]], 15: [[1, 0]] },
    })
    expect(files['src/Jsx.vue']).toMatchObject({
      statements: { 2: [1], 3: [1, 1], 6: [1] },
      branches: { 3: [[0, 1]], 6: [[1, 0]] },
    })
  })

  test('Svelte', async () => {
    const files = await cover(
      {
        'src/cart.svelte.ts': `
          export class Cart {
            items: string[] = $state([])
            label = $derived(this.items.length > 1 ? 'many' : 'few')
            unread = $derived.by(() => this.items.length)
            #owner = $state<string>()
            get owner() {
              return this.#owner ?? 'nobody'
            }
            set owner(name) {
              this.#owner = name
            }
          }
          export function counter() {
            let count = $state(0)
            const big = $derived(count > 9 || count < 0)
            return { add: () => count++, isBig: () => big }
          }
        `,
        'src/Defaults.svelte': `
          <script>
            let {
              given = 1,
              missing = 2,
              list = [],
              onpick = () => {},
              late = 3,
              open = $bindable(false),
              ref = $bindable(),
            } = $props()
          </script>
          <button bind:this={ref} onclick={() => (open = true)}>{given} {missing} {list.length} {late} {open}</button>
        `,
        'src/Dialog.svelte': `
          <script module>
            export const sizeOf = big => (big ? 2 : 1)
          </script>
          <script>
            let { onclose, a, b } = $props()
            $inspect(a)
          </script>
          <svelte:window onresize={() => onclose()} />
          <div onclick={() => onclose()} class="x {a}" title={\`y \${a ?? ''}\`}>
            <button onclick={() => onclose()}>{a || b}</button>
            <input bind:value={() => a, next => onclose(next)} {@attach node => onclose(node)} />
          </div>
        `,
        'a.test.js': testFile(
          `
          import { flushSync } from 'svelte'
          import { createClassComponent } from 'svelte/legacy'
          import { Cart, counter } from './src/cart.svelte.ts'
          import Defaults from './src/Defaults.svelte'
          import Dialog from './src/Dialog.svelte'
          `,
          `
          const cart = new Cart()
          expect([cart.label, cart.owner, counter().isBig()]).toEqual(['few', 'nobody', false])
          const target = document.body
          const view = createClassComponent({ component: Defaults, target, props: { given: 0, list: [1], onpick() {}, late: 0, open: false } })
          flushSync(() => target.querySelector('button').click())
          flushSync(() => view.$set({ late: undefined }))
          expect(target.textContent).toBe('0 2 1 3 true')
          createClassComponent({ component: Dialog, target, props: { onclose() {}, a: 'a' } })
          flushSync(() => target.querySelector('div').click())
          `,
        ),
        'vitest.config.mjs': config({
          environment: 'happy-dom',
          vite: {
            resolve: { conditions: ['browser'] },
            plugins: [code("(await import('@sveltejs/vite-plugin-svelte')).svelte()")],
          },
          coverage: { exact },
        }),
      },
      [],
      host,
    )
    expect(files['src/cart.svelte.ts']).toMatchObject({
      statements: { 2: [1], 3: [1], 4: [1, 0], 5: [1], 7: [1], 10: [0], 14: [1], 15: [1], 16: [1, 0, 1] },
      functions: { 4: [0], 6: [1], 9: [0], 13: [1], 16: [0, 1] },
      branches: { 3: [[0, 1]], 7: [[1, 1]], 15: [[1, 1]] },
    })
    const unused = [[exact ? 0 : 1]]
    expect(files['src/Defaults.svelte'].branches).toEqual({
      3: unused,
      4: [[1]],
      5: [[0]],
      6: unused,
      7: [[1]],
      8: unused,
    })
    expect(files['src/Dialog.svelte']).toMatchObject({
      functions: { 2: [0], 8: [0], 9: [1], 10: [0], 11: [expect.toSatisfy(calls => calls > 0), 0, 1] },
      branches: { 2: [[0, 0]], 9: [[1, 0]], 10: [[1, 0]] },
    })
  })

  test('Svelte on the server, which adds conditions of its own', async () => {
    const files = await cover(
      {
        'src/A.svelte': `
          <script>
            let { Icon, note } = $props()
          </script>
          {#if Icon}with icon{/if}
          <Icon />
          <textarea value={note || 'none'}></textarea>
        `,
        'a.test.js': testFile(
          "import { render } from 'svelte/server'\nimport A from './src/A.svelte'",
          'render(A, { props: { Icon() {} } }).body',
        ),
        'vitest.config.mjs': config({
          vite: { plugins: [code("(await import('@sveltejs/vite-plugin-svelte')).svelte()")] },
          coverage: { exact },
        }),
      },
      [],
      host,
    )
    expect(files['src/A.svelte'].branches).toEqual({ 4: [[1, 0]], 6: [[1, 1]] })
  })
})

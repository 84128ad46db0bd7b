// Each driver renders a component with the first props, updates it with the others, and fires some events.
import { poke } from './parts.js'

const container = () => document.body.appendChild(document.createElement('main'))

export async function vue(View, [first, ...later]) {
  const { createApp, h, nextTick, shallowRef } = await import('vue')
  const [props, root] = [shallowRef(first), container()]
  const app = createApp(() => h(View, props.value))
  app.config.globalProperties.H = H
  app.mount(root)
  for (props.value of later) await nextTick()
  // Whether Vue lets an event bubble to a handler depends on the clock.
  await poke(root, nextTick, false)
  app.unmount()
}

/** Vue 3.4 throws when it updates some trees of fragments, so these components are mounted anew. */
export async function vueJsx(View, all) {
  for (const props of all) await vue(View, [props])
}

export async function vueServer(View, all) {
  const [{ createSSRApp }, { renderToString }] = [await import('vue'), await import('vue/server-renderer')]
  for (const props of all) {
    const app = createSSRApp(View, props)
    app.config.globalProperties.H = H
    await renderToString(app)
  }
}

export async function svelte(View, [first, ...later]) {
  const [{ tick }, { createClassComponent }] = [await import('svelte'), await import('svelte/legacy')]
  const [store, target] = [(await import('svelte/store')).writable(first.c), container()]
  const view = createClassComponent({ component: View, target, props: { ...first, store } })
  for (const props of later) view.$set(props)
  await tick()
  await poke(target, tick)
  view.$destroy()
}

export async function svelteServer(View, all) {
  const [{ render }, { writable }] = [await import('svelte/server'), await import('svelte/store')]
  return all.map(props => render(View, { props: { ...props, store: writable(props.c) } }).body)
}

export async function react(View, all) {
  const [{ createElement }, { flushSync }] = [await import('react'), await import('react-dom')]
  const element = container()
  const root = (await import('react-dom/client')).createRoot(element)
  for (const props of all) flushSync(() => root.render(createElement(View, props)))
  await poke(element, () => {})
  root.unmount()
}

export async function solid(View, all) {
  const { createComponent, render } = await import('solid-js/web')
  for (const props of all) {
    const root = container()
    const dispose = render(() => createComponent(View, props), root)
    await poke(root, () => {})
    dispose()
  }
}

// What the generated components import, and what they are given.
export const use = value => value

export const Box = props => (props.shown ? props.children : null)

/** Props for a first render and for an update. Some arms stay untaken, since each component gets only a few. */
export function propsFor(seed) {
  const values = [0, 1, 2, undefined]
  const at = step => values[(Math.imul(seed + 1, 0x9e3779b1) >>> (step * 2 + 8)) & 3]
  const list = seed % 5 === 0 ? [] : [1, 2]
  return [0, 3].slice(0, 1 + (seed % 2)).map(step => ({ a: at(step), b: at(step + 1), c: at(step + 2), list }))
}

/** Fires events on every second element. */
export async function poke(root, settle, bubbles = true) {
  const elements = [...root.querySelectorAll('div, input, select')].filter((_, index) => index % 2 === 0)
  for (const element of elements.slice(0, 6)) {
    element.dispatchEvent(new Event(element.tagName === 'DIV' ? 'click' : 'input', { bubbles }))
    element.dispatchEvent(new KeyboardEvent('keydown', { key: 'Enter', bubbles }))
    await settle()
  }
}

// Svelte applies defaults itself: `$.prop($$props, 'name', flags, value)` and `$.fallback(given, value, isLazy)`.
import type { Node } from 'oxc-parser'
import type { Counter } from '../../flow/counters.ts'
import { defaultMarkerIn, LAZY_PROP } from '../../flow/svelte-defaults.ts'
import type { Task } from '../rules.ts'
import { helperOf, withoutThunk } from './svelte-runtime.ts'

export interface Default {
  given?: Node
  value: Node
  /** How often the value was used. Without exact mode, one that is not lazy counts whenever it is offered. */
  counter: Counter
}

export function defaultIn(node: Node, task: Task): Default | undefined {
  const helper = helperOf(node, task)
  if (node.type !== 'CallExpression' || !(helper === 'prop' || helper === 'fallback')) return undefined
  const [first, second, third, fourth] = node.arguments
  const written = helper === 'prop' ? fourth : second
  if (!written) return undefined
  const isLazy = third?.type === 'Literal' && Boolean(helper === 'prop' ? Number(third.value) & LAZY_PROP : third.value)
  const value = isLazy ? withoutThunk(written) : written
  const marker = defaultMarkerIn(first)
  const counter = task.flow.counterAt(value !== written ? value.start : (marker?.used ?? node.start))
  return { given: helper === 'prop' ? undefined : (marker?.given ?? first), value, counter }
}

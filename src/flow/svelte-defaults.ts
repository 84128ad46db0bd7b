// Exact mode's markers for the defaults that Svelte applies in its own helpers, where V8 has no counter of ours. Each
// watches the value that the default would replace, so what Svelte does with it stays the same.
import type { CallExpression, Node } from 'oxc-parser'
import { staticName } from '../syntax/ast.ts'

/** Flags of `$.prop`. */
export const LAZY_PROP = 16
const RUNES_PROP = 2

const MARKED = '$$watched'

/** `$.prop` also asks whether the props have a key and a setter for it. A proxy of the props themselves would read them more often. */
const watchProps = (key: string): string =>
  `((${MARKED},used)=>new globalThis.Proxy({},{has:(_,k)=>k in ${MARKED},set:(_,k,v)=>(${MARKED}[k]=v,true),` +
  `getOwnPropertyDescriptor:(_,k,d=globalThis.Object.getOwnPropertyDescriptor(${MARKED},k))=>d&&{...d,configurable:true},` +
  `get:(_,k,__,v=${MARKED}[k])=>k===${key}&&v===void 0&&!used?(used=true,v):v}))(`

const WATCH_VALUE = `(${MARKED}=>${MARKED}===void 0?${MARKED}:${MARKED})(`

/** What to put before the call's first argument, if it needs a marker. A `)` goes after it. */
export function defaultMarkerFor({ callee, arguments: given }: CallExpression): string | undefined {
  if (callee.type !== 'MemberExpression' || callee.object.type !== 'Identifier' || callee.object.name !== '$')
    return undefined
  const helper = staticName(callee.property, callee.computed)
  const [, second, third, fourth] = given
  const flags = third?.type === 'Literal' ? Number(third.value) : 0
  // A lazy value is a function, which V8 counts. Only `f()` is passed as `f`.
  const isCounted = (value: Node, isLazy: number): boolean => isLazy > 0 && value.type === 'ArrowFunctionExpression'
  if (helper === 'fallback' && second && given[0].type !== 'SpreadElement' && !isCounted(second, flags))
    return WATCH_VALUE
  const isProp = helper === 'prop' && fourth && staticName(given[0]) === '$$props' && flags & RUNES_PROP
  return isProp && !isCounted(fourth, flags & LAZY_PROP) ? watchProps(JSON.stringify(staticName(second))) : undefined
}

/** The argument inside a marker, and an offset that is reached when the default is used. */
export function defaultMarkerIn(node: Node): { given: Node; used: number } | undefined {
  if (node.type !== 'CallExpression' || node.callee.type !== 'ArrowFunctionExpression') return undefined
  const { params, body } = node.callee
  if (params.length === 0 || staticName(params[0]) !== MARKED) return undefined
  const traps = body.type === 'NewExpression' ? body.arguments[1] : undefined
  const trap = traps?.type === 'ObjectExpression' ? traps.properties.at(-1) : undefined
  const choice = trap?.type === 'Property' && trap.value.type === 'ArrowFunctionExpression' ? trap.value.body : body
  return choice.type === 'ConditionalExpression'
    ? { given: node.arguments[0], used: choice.consequent.start }
    : undefined
}

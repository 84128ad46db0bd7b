// Markers are syntax that does nothing, at which V8 allocates a counter: `;{};` between statements and `(0?0:value)` around
// an expression. Code that a compiler has rearranged also gets `[call(),0?0:0][0]`, `(comparison?!0:!1)` and
// `((unused)?!0:-0)`. They name no variable and add no line.
import type { ConditionalExpression, Node } from 'oxc-parser'
import { isFunctionOrClass, staticName } from '../syntax/ast.ts'
import { constantOf } from './constants.ts'

export const ANY_MARKER: RegExp = /;\{\};|;0\?0:0;|\(0\?0:|\}else\{\}|,0\?0:0\]/
/** The text that markers add to minified code, which itself looks minified. */
export const DENSE_MARKERS: RegExp = /\?!0:(?:!1|-0)|,0\?0:0| 0,/g
export const MARKER_AFTER_CALL: RegExp = /,0\?0:0\]/

export function isExpressionMarker(node: Node): boolean {
  return node.type === 'ConditionalExpression' && isZero(node.test) && isZero(node.consequent)
}

const isZero = (node: Node): boolean => node.type === 'Literal' && node.value === 0

/** `comparison?!0:!1` or `unused?!0:-0`, which no minifier leaves. */
export function isTruthMarker({ test, consequent, alternate, end }: ConditionalExpression): boolean {
  const isShort = (arm: Node, value: unknown): boolean =>
    arm.type === 'UnaryExpression' && constantOf(arm)?.value === value
  if (end - consequent.start !== '!0:!1'.length || !isShort(consequent, true)) return false
  return isShort(alternate, -0) || (isShort(alternate, false) && isComparison(test))
}

/** The expression that markers were put around. */
export function withoutMarkers(node: Node): Node {
  if (node.type === 'ConditionalExpression') {
    if (isExpressionMarker(node)) return withoutMarkers(node.alternate)
    return isTruthMarker(node) ? withoutMarkers(node.test) : node
  }
  if (node.type !== 'MemberExpression' || !node.computed) return node
  const { object, property } = node
  if (object.type === 'ArrayExpression') {
    const [call, marker] = object.elements
    return call && marker && isExpressionMarker(marker) && isZero(property) ? call : node
  }
  const only = object.type === 'ObjectExpression' && object.properties.length === 1 && object.properties[0]
  const isNaming = only && only.type === 'Property' && only.computed && property.type === 'Literal'
  return isNaming && staticName(only.key, true) === property.value && isAnonymous(only.value) ? only.value : node
}

export function isMarkerStatement(node: Node): boolean {
  const value = node.type === 'ExpressionStatement' ? node.expression : node
  return (
    value !== node && value.type === 'ConditionalExpression' && isExpressionMarker(value) && isZero(value.alternate)
  )
}

/** A minifier turns `if (a < b) return true; return false` into `return a < b`. */
export function isComparison(node: Node): boolean {
  if (node.type === 'UnaryExpression') return node.operator === '!' && node.argument.type !== 'Literal'
  return node.type === 'BinaryExpression' && /^(?:[!=]==?|[<>]=?|in|instanceof)$/.test(node.operator)
}

export function isAnonymous(node: Node): boolean {
  return isFunctionOrClass(node) && !('id' in node && node.id)
}

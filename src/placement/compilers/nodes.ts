// Small questions about nodes that the rules share.
import type { CallExpression, Node } from 'oxc-parser'
import { withoutMarkers } from '../../flow/markers.ts'
import { type Span, staticName } from '../../syntax/ast.ts'

/** The last name of what is called: `b` for `a.b()` and for `(0, a.b)()`. */
export function calleeName(node: Node): string {
  if (node.type !== 'CallExpression') return ''
  const { callee } = node
  const called = callee.type === 'SequenceExpression' ? callee.expressions.at(-1)! : callee
  return (called.type === 'MemberExpression' ? staticName(called.property, called.computed) : staticName(called)) ?? ''
}

export const argumentsOf = (call: Node): Node[] => (call as CallExpression).arguments.map(withoutMarkers)

export const variable = (name: string, { start, end }: Span): Node => ({ type: 'Identifier', name, start, end }) as Node

/** What a function without parameters gives, if it does nothing else. */
export function resultOf(node: Node | undefined): Node | undefined {
  if (node?.type !== 'ArrowFunctionExpression' || node.params.length > 0 || node.body.type === 'BlockStatement')
    return undefined
  return withoutMarkers(node.body)
}

/** A list of statements without the empty ones and exact mode's markers. */
export const withoutFiller = (statements: Node[]): Node[] =>
  statements.filter(
    each => each.type !== 'EmptyStatement' && !(each.type === 'BlockStatement' && each.body.length === 0),
  )

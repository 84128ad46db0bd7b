// What Vue's compiler puts around the author's code.
import type { Node } from 'oxc-parser'
import { childrenOf, staticName } from '../../syntax/ast.ts'
import { kindOf } from '../templates/sites.ts'
import { bare, IMPORT_OBJECT } from '../templates/spelling.ts'

const SCOPE = /^(?:\$setup|\$props|\$data|\$options|_ctx|__props)\d*$/

/** The name of the imported function that `node` calls: `_name()`, or in Vite's module runner `(0, module.name)()`. */
export function helperOf(wrapped: Node): string {
  const node = bare(wrapped)
  if (node.type !== 'CallExpression') return ''
  const callee = bare(node.callee)
  if (callee.type === 'Identifier') return callee.name.replace(/^_|\$?\d+$/g, '')
  const isImport = callee.type === 'MemberExpression' && IMPORT_OBJECT.test(staticName(callee.object) ?? '')
  return isImport ? (staticName(callee.property, callee.computed) ?? '') : ''
}

/** A template reads a name as `$setup.name`, or as `unref(name)` where it is compiled into `setup`. */
export function binding(node: Node): Node | undefined {
  if (node.type === 'CallExpression' && helperOf(node) === 'unref') return node.arguments[0]
  if (node.type !== 'MemberExpression' || node.object.type !== 'Identifier' || !SCOPE.test(node.object.name))
    return undefined
  const name = staticName(node.property, node.computed)
  return name === undefined ? undefined : ({ type: 'Identifier', name, start: node.start, end: node.end } as Node)
}

/** An assignment to a `let` becomes `isRef(name) ? name.value = x : name = x`. */
export function isTwofoldAssignment(node: Node): boolean {
  return (
    node.type === 'ConditionalExpression' &&
    helperOf(node.test) === 'isRef' &&
    /^(?:Assignment|Update)/.test(node.consequent.type)
  )
}

export function assignmentToLet(node: Node): Node | undefined {
  if (node.type !== 'ConditionalExpression' || !isTwofoldAssignment(node)) return undefined
  return { ...node.consequent, start: node.start, end: node.end }
}

/** Whether such an assignment holds a branch or a function, whose counts then lie in two places. */
export function holdsSplitCounts(wrapped: Node, isInside: boolean = false): boolean {
  const node = bare(wrapped)
  if (isInside && kindOf(node)) return true
  return childrenOf(node).some(child => holdsSplitCounts(child, isInside || isTwofoldAssignment(node)))
}

/** At the top of `<script setup>`, `await x` becomes `([__temp, __restore] = withAsyncContext(() => x), …)`. */
export function topLevelAwait(node: Node): Node | undefined {
  const first = node.type === 'SequenceExpression' ? node.expressions[0] : undefined
  const call = first?.type === 'AssignmentExpression' ? bare(first.right) : undefined
  const thunk = call?.type === 'CallExpression' && helperOf(call) === 'withAsyncContext' ? call.arguments[0] : undefined
  if (thunk?.type !== 'ArrowFunctionExpression') return undefined
  return { type: 'AwaitExpression', argument: thunk.body, start: node.start, end: node.end } as Node
}

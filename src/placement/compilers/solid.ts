import type { Node } from 'oxc-parser'
import { withoutMarkers } from '../../flow/markers.ts'
import { staticName } from '../../syntax/ast.ts'
import { type Compiler, type Rewrite, type Task, scriptHas } from '../rules.ts'
import { argumentsOf, calleeName, resultOf } from './nodes.ts'

const memoised = (node: Node): Node | undefined =>
  /^(?:_\$)?memo$/.test(calleeName(node)) ? resultOf(argumentsOf(node)[0]) : undefined

/** A condition in JSX becomes `memo(() => !!condition)()`. */
const memoisedCondition: Rewrite = node =>
  node.type === 'CallExpression' && node.arguments.length === 0 ? memoised(withoutMarkers(node.callee)) : undefined

const conditions = new WeakMap<Task, Map<string, Node>>()

/** Or it is put first, as in `var _c$ = memo(() => !!condition); return () => _c$() ? a : b`. */
const namedCondition: Rewrite = (node, task) => {
  if (node.type !== 'VariableDeclarator') return conditions.get(task)?.get(calleeName(node))
  const name = staticName(node.id) ?? ''
  const condition = name.startsWith('_c$') && node.init && memoised(withoutMarkers(node.init))
  if (!condition) return undefined
  conditions.set(task, (conditions.get(task) ?? new Map()).set(name, condition))
  return null
}

/** Solid makes a string of markup, and runs the expressions in it from functions of its own. */
export const solid: Compiler = {
  made: task => /\.[jt]sx$/.test(task.path) && scriptHas(task, /solid-js|\b_tmpl\$/),
  inScript: [memoisedCondition, namedCondition],
  dissolves: ({ type }) => type === 'JSXElement' || type === 'JSXFragment',
}

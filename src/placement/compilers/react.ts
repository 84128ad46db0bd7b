import type { Node } from 'oxc-parser'
import { withoutMarkers } from '../../flow/markers.ts'
import { staticName } from '../../syntax/ast.ts'
import { type Compiler, type Rewrite, scriptHas } from '../rules.ts'
import { withoutFiller } from './nodes.ts'

const TEMPORARY = /^t\d+$/

/** An early `return` inside a cached block becomes an assignment and a `break` to a label such as `bb0`. */
const earlyReturn: Rewrite = node => {
  if (node.type !== 'BlockStatement') return undefined
  const statements = withoutFiller(node.body)
  const [assignment, jump] = statements.slice(-2)
  if (
    jump?.type !== 'BreakStatement' ||
    !/^bb\d+$/.test(jump.label?.name ?? '') ||
    assignment.type !== 'ExpressionStatement'
  )
    return undefined
  const { expression, start } = assignment
  if (
    expression.type !== 'AssignmentExpression' ||
    expression.left.type !== 'Identifier' ||
    !TEMPORARY.test(expression.left.name)
  )
    return undefined
  const returned = { type: 'ReturnStatement', argument: expression.right, start, end: jump.end }
  return { ...node, body: [...statements.slice(0, -2), returned] } as Node
}

/** A default becomes `const size = t1 === undefined ? 2 : t1`, and a literal is not mapped. */
const defaultValue: Rewrite = node => {
  const value = node.type === 'VariableDeclarator' && node.init ? withoutMarkers(node.init) : undefined
  if (node.type !== 'VariableDeclarator' || value?.type !== 'ConditionalExpression') return undefined
  const { test, consequent, alternate } = value
  const given = staticName(alternate) ?? ''
  if (!TEMPORARY.test(given) || test.type !== 'BinaryExpression' || staticName(test.left) !== given) return undefined
  const id = { type: 'AssignmentPattern', left: node.id, right: consequent, start: node.start, end: consequent.end }
  return { ...node, id, init: test.left } as unknown as Node
}

const isSlot = (node: Node): boolean =>
  node.type === 'MemberExpression' && node.computed && /^\$\d*$/.test(staticName(node.object) ?? '')

/** The cache is compared with, and given, copies of the author's variables, which the map names too. */
const cacheAccess: Rewrite = node => {
  if (node.type === 'BinaryExpression') return isSlot(node.left) ? node.left : undefined
  const step = node.type === 'ExpressionStatement' ? node.expression : undefined
  return step?.type === 'AssignmentExpression' && (isSlot(step.left) || isSlot(step.right)) ? null : undefined
}

/** React Compiler works a value out only if its cache lacks it, and puts constants where they are used. */
export const reactCompiler: Compiler = {
  made: task => scriptHas(task, /compiler-runtime|react\.memo_cache_sentinel/),
  inScript: [earlyReturn, defaultValue, cacheAccess],
  folds: true,
  caches: true,
}

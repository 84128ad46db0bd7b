import type { Node } from 'oxc-parser'
import type { Compiler, Rewrite } from '../rules.ts'
import { withoutFiller } from './nodes.ts'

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
    !/^t\d+$/.test(expression.left.name)
  )
    return undefined
  const returned = { type: 'ReturnStatement', argument: expression.right, start, end: jump.end }
  return { ...node, body: [...statements.slice(0, -2), returned] } as Node
}

/** React Compiler works a value out only if its cache lacks it, and puts constants where they are used. */
export const reactCompiler: Compiler = {
  made: ({ code }) => /compiler-runtime|react\.memo_cache_sentinel/.test(code),
  inScript: [earlyReturn],
  folds: true,
  caches: true,
}

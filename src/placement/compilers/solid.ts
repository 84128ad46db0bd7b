import type { Node } from 'oxc-parser'
import { withoutMarkers } from '../../flow/markers.ts'
import type { Compiler, Rewrite } from '../rules.ts'
import { argumentsOf, calleeName, resultOf } from './nodes.ts'

const memoised = (node: Node): Node | undefined =>
  /^(?:_\$)?memo$/.test(calleeName(node)) ? resultOf(argumentsOf(node)[0]) : undefined

/** A condition in JSX becomes `memo(() => !!condition)()`. */
const memoisedCondition: Rewrite = node =>
  node.type === 'CallExpression' && node.arguments.length === 0 ? memoised(withoutMarkers(node.callee)) : undefined

/** Solid makes a string of markup, and runs the expressions in it from functions of its own. */
export const solid: Compiler = {
  made: ({ code, path }) => /\.[jt]sx$/.test(path) && /solid-js|\b_tmpl\$/.test(code),
  inScript: [memoisedCondition],
  dissolves: ({ type }) => type === 'JSXElement' || type === 'JSXFragment',
}

// What Babel, SWC, tsc, esbuild and Oxc make of newer syntax for an older target.
import type { Node } from 'oxc-parser'
import { withoutMarkers } from '../../flow/markers.ts'
import { staticName } from '../../syntax/ast.ts'
import type { Compiler, Rewrite } from '../rules.ts'
import { argumentsOf, calleeName } from './nodes.ts'

const OUTER_THIS = /^_this\d*$/

/** An arrow that became a function reads `this` from a variable, which is set at the top of the function around it. */
const outerThis: Rewrite = node => {
  if (node.type === 'Identifier')
    return OUTER_THIS.test(node.name) ? ({ ...node, type: 'ThisExpression' } as Node) : undefined
  return node.type === 'VariableDeclarator' &&
    node.init &&
    withoutMarkers(node.init).type === 'ThisExpression' &&
    node.id.type === 'Identifier' &&
    OUTER_THIS.test(node.id.name)
    ? null
    : undefined
}

/** To keep a function's name, esbuild passes the function through a helper. */
const keptName: Rewrite = node => (calleeName(node) === '__name' ? argumentsOf(node)[0] : undefined)

/** In ES5, a class lists its methods as `{ key: 'name', value: function () {} }`. */
const listedMethod: Rewrite = node => {
  const [first, ...others] = node.type === 'ObjectExpression' && node.properties.length <= 3 ? node.properties : []
  const isPart = (each: Node, names: RegExp, type: string): boolean =>
    each.type === 'Property' && names.test(staticName(each.key) ?? '') && each.value.type === type
  if (first?.type !== 'Property' || !isPart(first, /^key$/, 'Literal') || others.length === 0) return undefined
  if (!others.every(each => isPart(each, /^(?:value|get|set)$/, 'FunctionExpression'))) return undefined
  return { ...node, properties: others.map(each => ({ ...each, key: first.value })) } as Node
}

export const lowering: Compiler = {
  made: () => true,
  inScript: [outerThis, keptName, listedMethod],
  // A call of `super` becomes a call of one helper or another.
  dissolves: node => node.type === 'CallExpression' && node.callee.type === 'Super',
}

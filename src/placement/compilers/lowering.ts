// What Babel, SWC, tsc, esbuild and Oxc make of newer syntax for an older target.
import type { Node } from 'oxc-parser'
import { withoutMarkers } from '../../flow/markers.ts'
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

/** `for (;;) switch (state.next)`, in which each round is a step and says nothing about a loop of the source. */
function dispatchIn(node: Node): Node | undefined {
  if (node.type !== 'WhileStatement' && node.type !== 'ForStatement') return undefined
  const only =
    node.body.type === 'BlockStatement' ? node.body.body.find(each => each.type !== 'EmptyStatement') : node.body
  const isEndless = !node.test || node.test.type === 'Literal'
  return isEndless && only && isDispatch(only) ? only : undefined
}

function isDispatch(node: Node): boolean {
  if (node.type !== 'SwitchStatement') return false
  const state = node.discriminant.type === 'AssignmentExpression' ? node.discriminant.right : node.discriminant
  const name = state.type === 'MemberExpression' && state.property.type === 'Identifier' ? state.property.name : ''
  const [first] = node.cases
  return /^(?:label|next|n)$/.test(name) && first?.test?.type === 'Literal' && first.test.value === 0
}

/** The states become a list of lists, whose numbers are not the author's. */
const stateMachine: Rewrite = node => {
  const dispatch = dispatchIn(node) ?? (isDispatch(node) ? node : undefined)
  if (dispatch?.type !== 'SwitchStatement') return undefined
  const elements = dispatch.cases.map(({ consequent, start, end }) => ({
    type: 'StaticBlock',
    body: consequent,
    start,
    end,
  }))
  return { type: 'ArrayExpression', elements, start: node.start, end: node.end } as unknown as Node
}

const STEP_RUNNER = /^(?:_+(?:ts_)?generator\d*|wrap|w)$/

/** Whether a function is the body of a generator, which is called again for each step. */
function isStep(fn: Node, holder: Node): boolean {
  if (fn.type !== 'FunctionExpression' || holder.type !== 'CallExpression' || fn.params.length > 1 || fn.generator)
    return false
  if (fn.body!.body.some(each => dispatchIn(each) || isDispatch(each))) return true
  const name = calleeName(holder)
  if (name.startsWith('_')) return STEP_RUNNER.test(name)
  // Minified, a machine of one state shows only by what it returns: `[2, value]`.
  const last = fn.body!.body.at(-1)
  let value = last?.type === 'ReturnStatement' && last.argument ? withoutMarkers(last.argument) : undefined
  if (value?.type === 'SequenceExpression') value = withoutMarkers(value.expressions.at(-1)!)
  const [first, second] = argumentsOf(holder)
  const code = value?.type === 'ArrayExpression' ? value.elements[0] : undefined
  return first?.type === 'ThisExpression' && second === fn && (!value || (code?.type === 'Literal' && code.value === 2))
}

/** A loop's body becomes a function, to give each round variables of its own. */
const isLoopBody = (holder: Node): boolean =>
  holder.type === 'VariableDeclarator' && holder.id.type === 'Identifier' && /^_loop_?\d*$/.test(holder.id.name)

const isSuperCall = (node: Node): boolean => node.type === 'CallExpression' && node.callee.type === 'Super'

export const lowering: Compiler = {
  made: () => true,
  inScript: [outerThis, keptName, stateMachine],
  roleOf: (fn, holder) => (isStep(fn, holder) ? 'step' : isLoopBody(holder) ? 'inline' : undefined),
  dissolves: isSuperCall,
}

const JUMPLESS = /\b_+(?:ts_)?generator\d*\(|\b_regenerator|regeneratorRuntime|\b_loop_?\d*\(/

/** In a state machine, and in a loop's body that became a function, a jump may have become anything or nothing. */
export const stateMachines: Compiler = {
  made: ({ code }) => JUMPLESS.test(code),
  dissolves: ({ type }) => /^(?:Break|Continue|Return|Labeled|Try)Statement$/.test(type),
}

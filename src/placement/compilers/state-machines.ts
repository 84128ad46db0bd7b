// For ES5, a generator or an async function becomes a function that is called for each step, and switches on its state.
import type { Node, SwitchStatement } from 'oxc-parser'
import { withoutMarkers } from '../../flow/markers.ts'
import { STATE_MACHINE } from '../../flow/minified.ts'
import { childrenOf, isFunctionOrClass, staticName } from '../../syntax/ast.ts'
import { type Compiler, type Rewrite, scriptHas } from '../rules.ts'
import { argumentsOf, calleeName, withoutFiller } from './nodes.ts'

const propertyOf = (node: Node): string =>
  node.type === 'MemberExpression' && node.object.type === 'Identifier'
    ? (staticName(node.property, node.computed) ?? '')
    : ''

/** `switch (state.label)`, alone or in an endless loop. */
function dispatchOf(node: Node): SwitchStatement | undefined {
  if (node.type === 'WhileStatement' || node.type === 'ForStatement') {
    const [only] = node.body.type === 'BlockStatement' ? withoutFiller(node.body.body) : [node.body]
    return only?.type === 'SwitchStatement' && (!node.test || node.test.type === 'Literal')
      ? dispatchOf(only)
      : undefined
  }
  if (node.type !== 'SwitchStatement') return undefined
  const state = node.discriminant.type === 'AssignmentExpression' ? node.discriminant.right : node.discriminant
  const first = node.cases[0]?.test
  return /^(?:label|next|n)$/.test(propertyOf(state)) && first?.type === 'Literal' && first.value === 0
    ? node
    : undefined
}

/** The steps of a statement, of which a minifier may have joined several. */
function stepsOf(statement: Node | undefined): Node[] {
  const value =
    statement?.type === 'ReturnStatement'
      ? statement.argument
      : statement?.type === 'ExpressionStatement'
        ? statement.expression
        : null
  const inner = value && withoutMarkers(value)
  return !inner ? [] : inner.type === 'SequenceExpression' ? inner.expressions : [inner]
}

/** What a state waits for: tsc and SWC end it with `return [4, value]`, and Babel with `state.next = 2; return value`. */
function awaitedBy(statements: Node[]): Node | undefined {
  const last = statements.at(-1)
  if (last?.type !== 'ReturnStatement' || !last.argument) return undefined
  const steps = [...stepsOf(statements.at(-2)), ...stepsOf(last)].map(withoutMarkers)
  const [before, value] = [steps.at(-2), steps.at(-1)!]
  if (before?.type === 'AssignmentExpression' && /^(?:next|n)$/.test(propertyOf(before.left))) return value
  const [code, argument] = value.type === 'ArrayExpression' ? value.elements : []
  return code?.type === 'Literal' && (code.value === 4 || code.value === 5) ? (argument ?? undefined) : undefined
}

/** Where a statement reads the value that its state was resumed with. */
function resumptionIn(statement: Node): Node | undefined {
  const pending = [statement]
  for (let node; (node = pending.pop());) {
    if (/^(?:sent|v)$/.test(propertyOf(node.type === 'CallExpression' ? node.callee : node))) return node
    if (!isFunctionOrClass(node)) pending.push(...childrenOf(node).slice(0, 64).reverse())
  }
  return undefined
}

const awaits = new WeakMap<Node, Node>()
const ownNumbers = new WeakSet<Node>()

const isNumber = (node: Node | null | undefined): boolean => node?.type === 'Literal' && typeof node.value === 'number'

/** The numbers of states in `state.next = 2`, `[3, 2]`, `state.a(3, 2)` and the lists of the states that a `try` has. */
function stateNumbersOf(node: Node, state: string): (Node | null)[] {
  if (node.type === 'AssignmentExpression') return rootOf(node.left) === state ? [node.right] : []
  if (node.type === 'ArrayExpression') {
    const [code] = node.elements
    return node.elements.length === 2 && code?.type === 'Literal' && code.value === 3 ? node.elements : []
  }
  if (node.type !== 'CallExpression' || rootOf(node.callee) !== state) return []
  const [first, second] = node.arguments
  if (first?.type === 'ArrayExpression') return first.elements
  return first?.type === 'Literal' && (first.value === 3 || first.value === 'break' || first.value === 'continue')
    ? [first, second]
    : [first]
}

function rootOf(node: Node): string | undefined {
  const { object } = node.type === 'MemberExpression' ? node : { object: undefined }
  return object?.type === 'Identifier' ? object.name : object && rootOf(object)
}

/** A machine's own numbers could be taken for the author's. */
const numbers: Rewrite = node => {
  if (ownNumbers.has(node)) return null
  const dispatch = dispatchOf(node)
  const subject = dispatch?.discriminant
  const state = subject && rootOf(subject.type === 'AssignmentExpression' ? subject.right : subject)
  const pending: Node[] = dispatch && state ? [...dispatch.cases] : []
  for (let inner; (inner = pending.pop());) {
    for (const each of stateNumbersOf(inner, state!)) if (isNumber(each)) ownNumbers.add(each!)
    if (!isFunctionOrClass(inner)) for (const child of childrenOf(inner)) pending.push(child)
  }
  const [step, , , tries] = node.type === 'CallExpression' ? argumentsOf(node) : []
  return tries && isStep(step, node) ? ({ ...node, arguments: [step] } as Node) : undefined
}

/** The states become lists of statements, and the two halves of each `await` are put together again. */
const states: Rewrite = node => {
  const lists: Node[][] = []
  for (const { consequent } of dispatchOf(node)?.cases ?? []) {
    const [first, ...rest] = withoutFiller(consequent)
    const before = lists.at(-1) ?? []
    const argument = awaitedBy(before)
    const resumption = argument && first && resumptionIn(first)
    if (argument) {
      const last = before.pop()!
      const { start, end } = argument
      const awaited = { type: 'AwaitExpression', argument, start, end } as Node
      const steps = stepsOf(last).slice(0, -1)
      if (resumption) awaits.set(resumption, awaited)
      else steps.push(awaited)
      before.push(
        ...steps.map(
          step =>
            ({
              type: 'ExpressionStatement',
              expression: step,
              start: withoutMarkers(step).start,
              end: step.end,
            }) as Node,
        ),
      )
      if (resumption) before.push({ ...first, start }, ...rest)
    }
    if (!resumption) lists.push(first ? [first, ...rest] : [])
  }
  if (lists.length === 0) return awaits.get(node)
  const elements = lists.map(body => ({
    type: 'StaticBlock',
    body,
    start: body[0]?.start ?? node.end,
    end: body.at(-1)?.end ?? node.end,
  }))
  return { type: 'ArrayExpression', elements, start: node.start, end: node.end } as unknown as Node
}

function isStep(fn: Node, holder: Node): boolean {
  if (fn.type !== 'FunctionExpression' || holder.type !== 'CallExpression' || fn.params.length > 1 || fn.generator)
    return false
  const { body } = fn.body!
  if (body.some(dispatchOf)) return true
  const name = calleeName(holder)
  if (name.startsWith('_')) return /^_+(?:ts_)?generator\d*$/.test(name)
  // Minified, a machine with one state shows only by what it returns: `[2, value]`.
  const value = stepsOf(body.at(-1)).map(withoutMarkers).at(-1)
  const code = value?.type === 'ArrayExpression' ? value.elements[0] : undefined
  const [first, second] = argumentsOf(holder)
  return first?.type === 'ThisExpression' && second === fn && code?.type === 'Literal' && code.value === 2
}

/** A loop's body becomes a function, to give each round variables of its own. */
const isLoopBody = (holder: Node): boolean =>
  holder.type === 'VariableDeclarator' && /^_loop_?\d*$/.test(staticName(holder.id) ?? '')

function waits(statement: Node): boolean {
  const pending = [statement]
  for (let node; (node = pending.pop());) {
    if (/^(?:Await|Yield)Expression$/.test(node.type) || (node.type === 'ForOfStatement' && node.await)) return true
    if (!isFunctionOrClass(node)) for (const child of childrenOf(node)) pending.push(child)
  }
  return false
}

export const stateMachines: Compiler = {
  made: task => scriptHas(task, STATE_MACHINE),
  inScript: [numbers, states],
  roleOf: (fn, holder) => (isStep(fn, holder) ? 'step' : isLoopBody(holder) ? 'inline' : undefined),
  // In either kind of function, a jump may have become anything or nothing.
  dissolves: node =>
    /^(?:Break|Continue|Return|Labeled)Statement$/.test(node.type) || (node.type === 'TryStatement' && waits(node)),
}

// Finds the functions that Vue makes of `<script setup>` and of a template. A minifier leaves the keys that hold them.
import type { Node, Program } from 'oxc-parser'
import { type AnyFunction, childrenOf, staticName } from '../../syntax/ast.ts'
import { isFunction, namesDeclaredBy, statementsOf } from '../templates/nodes.ts'
import { bare } from '../templates/spelling.ts'

export interface Functions {
  setups: AnyFunction[]
  renders: AnyFunction[]
}

const known = new WeakMap<Program, Functions>()

const parameterOf = (fn: AnyFunction, index: number): string => (fn.params[index] && staticName(fn.params[index])) ?? ''

export const hasOwnNames = (render: AnyFunction): boolean =>
  /^_ctx\d*$/.test(parameterOf(render, 0)) && /^_(?:cache|push)\d*$/.test(parameterOf(render, 1))

export const isForServer = (render: AnyFunction): boolean => parameterOf(render, 1).startsWith('_push')

/** Those of all components in the script. */
export function functionsOf(program: Program): Functions {
  if (known.has(program)) return known.get(program)!
  const [setups, renders] = [new Set<AnyFunction>(), new Set<AnyFunction>()]
  const pending: Node[] = [program]
  for (const node of pending) {
    const setup = setupIn(node)
    const render = setup ? returnedBy(setup) : isFunction(node) && hasOwnNames(node) ? node : attachedIn(node, program)
    if (setup) setups.add(setup)
    if (render && isFunction(render)) renders.add(render)
    if (!setup && !render) for (const child of childrenOf(node)) pending.push(child)
  }
  return known.set(program, { setups: [...setups], renders: [...renders] }).get(program)!
}

/** `setup(__props) {}`, or under other names `{ __name: 'Item', setup(e) {} }`. */
function setupIn(node: Node): AnyFunction | undefined {
  if (isFunction(node)) return parameterOf(node, 0) === '__props' ? node : undefined
  const valueOf = (key: string): Node | undefined =>
    node.type === 'ObjectExpression'
      ? node.properties.filter(each => each.type === 'Property').find(each => staticName(each.key) === key)?.value
      : undefined
  const setup = valueOf('__name') && valueOf('setup')
  return setup && isFunction(setup) ? setup : undefined
}

function returnedBy(setup: AnyFunction): Node | undefined {
  const last = statementsOf(setup).findLast(each => each.type === 'ReturnStatement')
  const value = last?.argument ? bare(last.argument) : undefined
  return value?.type === 'SequenceExpression' ? bare(value.expressions.at(-1)!) : value
}

/** Vue's plugin attaches a template with `['render', render]`. */
function attachedIn(node: Node, { body }: Program): Node | undefined {
  const [key, value] = node.type === 'ArrayExpression' && node.elements.length === 2 ? node.elements : []
  if (key?.type !== 'Literal' || (key.value !== 'render' && key.value !== 'ssrRender') || !value) return undefined
  return value.type === 'Identifier' ? body.find(each => namesDeclaredBy(each)[0] === value.name) : value
}

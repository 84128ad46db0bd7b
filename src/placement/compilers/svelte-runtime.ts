// How a script reaches Svelte's helpers, and how a source names its runes.
import type { Node, Program } from 'oxc-parser'
import { staticName } from '../../syntax/ast.ts'
import type { Task } from '../rules.ts'
import { isImport, namesDeclaredBy } from '../templates/nodes.ts'

const RUNTIME = /svelte[/_](?:src\/)?internal[/_](client|server)\b/

export interface Runtime {
  /** What the script calls the module of Svelte's helpers. */
  name: string
  isServer: boolean
}

const runtimes = new WeakMap<Program, Runtime | undefined>()

export function runtimeOf({ program, code }: Task): Runtime | undefined {
  if (runtimes.has(program)) return runtimes.get(program)
  let runtime: Runtime | undefined
  for (const node of program.body) {
    const name = node.type === 'ImportDeclaration' ? node.specifiers[0]?.local.name : namesDeclaredBy(node)[0]
    const side = name && isImport(node) && RUNTIME.exec(code.slice(node.start, node.end))?.[1]
    if (side) runtime ??= { name, isServer: side === 'server' }
  }
  return runtimes.set(program, runtime).get(program)
}

/** The name of the helper that `node` calls, as in `$.name()`. */
export function helperOf(node: Node, task: Task): string {
  const callee = node.type === 'CallExpression' ? node.callee : undefined
  if (callee?.type !== 'MemberExpression' || callee.object.type !== 'Identifier') return ''
  const isOwn = callee.object.name === runtimeOf(task)?.name || callee.object.name === '$$ownership_validator'
  return isOwn ? (staticName(callee.property, callee.computed) ?? '') : ''
}

/** The body of `() => value`, and any other node as it is. */
export function withoutThunk(node: Node): Node {
  return node.type === 'ArrowFunctionExpression' && node.params.length === 0 && node.expression ? node.body : node
}

/** The rune that `node` calls, such as `$state.raw`. */
export function runeOf(node: Node): string | undefined {
  if (node.type !== 'CallExpression') return undefined
  const { callee } = node
  const name =
    callee.type === 'MemberExpression'
      ? `${staticName(callee.object)}.${staticName(callee.property)}`
      : staticName(callee)
  return /^\$(?:state|derived|props|bindable|effect)(?:\.|$)/.test(name ?? '') ? name : undefined
}

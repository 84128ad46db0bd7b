// What Svelte's compiler puts around the author's code.
import type { CallExpression, Node } from 'oxc-parser'
import { type Span, staticName } from '../../syntax/ast.ts'
import type { Task } from '../rules.ts'
import { bare } from '../templates/spelling.ts'
import { variable } from './nodes.ts'
import { helperOf, runeOf, runtimeOf, withoutThunk } from './svelte-runtime.ts'

const made = ({ start, end }: Span, fields: object): Node => ({ ...fields, start, end }) as Node
const nothing = (call: Node): Node => variable('undefined', call)
const update = (call: Node, argument: Node): Node => made(call, { type: 'UpdateExpression', operator: '++', argument })

/** The local name of each prop that the source renames. */
export const renamedProps: WeakMap<Task, Map<string, string>> = new WeakMap()

/** The variable that `node` reads, as in `$.get(name)`, `$$props.name` and `name()`. */
function nameRead(wrapped: Node, task: Task): string | undefined {
  const node = bare(wrapped)
  const inner = helperCall(node, task) ?? prop(node, task) ?? (node.type === 'CallExpression' ? node.callee : undefined)
  return inner ? nameRead(inner, task) : node.type === 'Identifier' ? node.name : undefined
}

/** `name += 1` and `name = name + 1` are compiled alike, so the source has to say which it was. */
function assignment(call: Node, left: Node, right: Node, task: Task): Node {
  const [name, value] = [nameRead(left, task)?.replaceAll('$', '\\$'), bare(right)]
  const plain = made(call, { type: 'AssignmentExpression', operator: '=', left, right })
  if (!name || (value.type !== 'BinaryExpression' && value.type !== 'LogicalExpression')) return plain
  if (nameRead(value.left, task) !== nameRead(left, task)) return plain
  const operator = value.operator.replace(/\W/g, '\\$&')
  const isWritten = (form: string): boolean => new RegExp(`(?<![\\w$])${name}\\s*${form}`).test(task.text)
  if (!isWritten(`${operator}=`) || isWritten(`=\\s*\\(*${name}\\s*${operator}`)) return plain
  return { ...plain, operator: `${value.operator}=`, right: value.right } as Node
}

/** `$name` stands for the value of the store that `node` reads. */
function valueOfStore(node: Node, task: Task): Node {
  const name = nameRead(node, task)
  return name ? variable(`$${name}`, node) : node
}

/** What a call of each helper stands for. */
function restated(helper: string, call: CallExpression, task: Task): Node | undefined {
  const given = call.arguments
  const isServer = runtimeOf(task)?.isServer
  switch (helper) {
    case 'get':
    case 'safe_get':
    case 'track_reactivity_loss':
    case 'for_await_track_reactivity_loss':
      return given[0]
    case 'tag':
    case 'tag_proxy':
    case 'proxy':
    case 'snapshot':
    case 'state':
    case 'mutable_source':
    case 'mutable_state':
      return given[0] ?? nothing(call)
    case 'derived':
      return named(call, '$derived')
    case 'user_effect':
    case 'user_pre_effect':
      return named(call, '$effect')
    case 'untrack':
      return withoutThunk(given[0])
    case 'store_get':
      return isServer ? variable(staticName(given[1])!, call) : undefined
    case 'set':
      return assignment(call, given[0], given[1], task)
    case 'store_set':
      return assignment(call, valueOfStore(given[0], task), given[1], task)
    case 'update':
    case 'update_pre':
    case 'update_prop':
    case 'update_pre_prop':
      return update(call, given[0])
    case 'update_store':
    case 'update_store_pre':
    case 'update_pre_store':
      return update(call, valueOfStore(given[isServer ? 2 : 0], task))
    case 'mutate':
      return given[1]
    case 'store_mutate':
      return given[isServer ? 3 : 1]
    case 'mutation':
      return given[2]
    case 'strict_equals':
    case 'equals':
      return made(call, {
        type: 'BinaryExpression',
        operator: given[2] ? '!==' : '===',
        left: given[0],
        right: given[1],
      })
    case 'log_if_contains_state':
      return made(call, { type: 'ArrayExpression', elements: given.slice(1) })
    default:
      return undefined
  }
}

export function helperCall(node: Node, task: Task): Node | undefined {
  return node.type === 'CallExpression' ? restated(helperOf(node, task), node, task) : undefined
}

/** A prop with no default is read as `$$props.name`. */
export function prop(node: Node, task: Task): Node | undefined {
  if (node.type === 'Identifier') return node.name === '$$sanitized_props' ? { ...node, name: '$$props' } : undefined
  const name =
    node.type === 'MemberExpression' &&
    staticName(node.object) === '$$props' &&
    staticName(node.property, node.computed)
  return name ? variable(renamedProps.get(task)?.get(name) ?? name, node) : undefined
}

/** Without runes, `x` becomes `(…what it reads, $.untrack(() => x))`, and an assignment is followed by what it invalidates. */
export function dependencies(node: Node, task: Task): Node | undefined {
  if (node.type !== 'SequenceExpression') return undefined
  const helpers = node.expressions.map(each => helperOf(bare(each), task))
  if (helpers.at(-1) === 'untrack') return node.expressions.at(-1)
  return helpers[1]?.startsWith('invalidate_') ? node.expressions[0] : undefined
}

const named = (call: CallExpression, name: string): Node => ({ ...call, callee: variable(name, call.callee) }) as Node

/** In the source: state is its first value, and the kinds of one rune are alike. */
export function rune(node: Node): Node | undefined {
  const name = runeOf(node)
  if (node.type !== 'CallExpression' || !name) return undefined
  if (/^\$(?:state(?:\.raw|\.snapshot)?|bindable)$/.test(name)) return node.arguments[0] ?? nothing(node)
  return /^\$(?:derived\.by|effect\.pre)$/.test(name) ? named(node, name.split('.')[0]) : undefined
}

/** A class's `name = $state()` becomes the field `#name`, with a getter and a setter. */
export function stateField(node: Node, { text }: Task): Node | null | undefined {
  if (
    node.type === 'PropertyDefinition' &&
    node.key.type === 'PrivateIdentifier' &&
    !text.includes(`#${node.key.name}`)
  )
    return node.value && { ...node, key: { ...node.key, type: 'Identifier' } as never }
  if (node.type !== 'MethodDefinition' || (node.kind !== 'get' && node.kind !== 'set') || node.computed)
    return undefined
  const name = staticName(node.key)!.replace(/\W/g, '\\$&')
  return new RegExp(`\\b${node.kind}\\s+['"]?${name}['"]?\\s*\\(`).test(text) ? undefined : null
}

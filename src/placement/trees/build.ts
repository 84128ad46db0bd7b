// Turns a syntax tree into parts. Nothing here recurses, since generated code nests thousands deep.
import type { Node } from 'oxc-parser'
import { constantOf } from '../../flow/constants.ts'
import { hasNoItems } from '../../outline/declarations.ts'
import { childrenOf, isDirective, staticName, withoutTypes } from '../../syntax/ast.ts'
import type { Rewrite, Task } from '../rules.ts'
import { Part, type Role, type Tree } from './part.ts'

export interface Reading {
  rewrites: Rewrite[]
  task: Task
  /** See `importedNames`. */
  imported: Map<string, string>
  /** Takes the variables that are declared without a value, which get no part. */
  unset: Declared[]
  /** Is told of each node that a part stands for. */
  onNode?(node: Node, part: Part): void
}

export type Declared = Pick<Part, 'alias' | 'owner'>

type Place = Role | 'block'
type Child = [node: Node | null | undefined, place?: Place]

export function treeOf(root: Node, reading: Reading): Tree {
  const tree: Tree = []
  const pending: [...Child, parent?: Part][] = [[root, 'block']]
  const push = (children: Child[], parent: Part): void => {
    for (let at = children.length - 1; at >= 0; at--) pending.push([children[at][0], children[at][1], parent])
  }
  const layers: Node[] = []
  for (let next; (next = pending.pop());) {
    const [written, place, parent] = next
    const add = (kind: string, node: Node): Part =>
      (tree[tree.length] = new Part(kind, node, written ?? node, parent, tree.length))
    if (place === 'block') {
      const block = add('Block', written ?? parent!.node)
      if (written) reading.onNode?.(written, block)
      push([[written]], block)
      continue
    }
    layers.length = 0
    const node = written && unwrapped(written, place === 'name' ? [] : reading.rewrites, reading.task, layers)
    const isInList = parent!.kind === 'Block' || parent!.kind === 'VariableDeclaration'
    if (!node) {
      const last = layers.at(-1)
      for (const each of last?.type === 'VariableDeclaration'
        ? last.declarations
        : last?.type === 'VariableDeclarator'
          ? [last]
          : [])
        reading.unset.push({ alias: staticName(each.id) ?? '', owner: parent!.owner })
      if (!isInList) add('Nothing', parent!.node)
    } else if (parent!.kind === 'Block' && isList(node))
      push(
        childrenOf(node).map(child => [child]),
        parent!,
      )
    else {
      const word = wordOf(node, parent!)
      const part = add(word === undefined ? (KINDS[node.type] ?? node.type) : 'Word', node)
      if (word === undefined) {
        part.word = flavourOf(node)
        push(slotsOf(node, place), part)
      } else describe(part, word, place as Role | undefined, reading.imported)
      if (reading.onNode) for (const layer of layers) reading.onNode(layer, part)
    }
  }
  return tree
}

const isList = ({ type }: Node): boolean => type === 'BlockStatement' || type === 'Program' || type === 'TSModuleBlock'

const KINDS: Record<string, string | undefined> = {
  FunctionDeclaration: 'Function',
  FunctionExpression: 'Function',
  ArrowFunctionExpression: 'Function',
  WhileStatement: 'Loop',
  ForStatement: 'Loop',
  ForInStatement: 'Each',
  ForOfStatement: 'Each',
  PropertyDefinition: 'Field',
  AccessorProperty: 'Field',
  YieldExpression: 'AwaitExpression',
  ClassDeclaration: 'Class',
  ClassExpression: 'Class',
}

function unwrapped(written: Node, rewrites: Rewrite[], task: Task, layers: Node[]): Node | null {
  for (let node: Node | null = written; node;) {
    layers.push(node)
    let inner = peeled(node)
    for (let at = 0; inner === undefined && at < rewrites.length; at++) inner = rewrites[at](node, task)
    if (inner === undefined || inner === node) return node
    node = inner
  }
  return null
}

/** The rewrite that holds for every compiler. */
function peeled(node: Node): Node | null | undefined {
  switch (node.type) {
    case 'Identifier':
    case 'Literal':
      return undefined
    case 'ChainExpression':
    case 'ParenthesizedExpression':
      return node.expression
    case 'ExportNamedDeclaration':
    case 'ExportDefaultDeclaration':
      return node.declaration
    case 'TSParameterProperty':
      return node.parameter
    case 'VariableDeclarator':
      return node.init || node.id.type !== 'Identifier' ? undefined : null
    case 'JSXText':
      return node.value.trim() === '' ? null : undefined
    case 'TemplateElement':
      return node.value.cooked === '' ? null : undefined
    case 'MethodDefinition':
      return node.value.body ? undefined : null
  }
  if (hasNoItems(node) || isDirective(node)) return null
  if (node.type === 'VariableDeclaration')
    return node.declarations.every(each => peeled(each) === null) ? null : undefined
  const inner = withoutTypes(node)
  return inner === node ? undefined : inner
}

function wordOf(node: Node, parent: Part): string | undefined {
  switch (node.type) {
    case 'Identifier':
    case 'JSXIdentifier':
      return node.name
    case 'PrivateIdentifier':
      return `#${node.name}`
    case 'ThisExpression':
      return 'this'
    case 'Super':
      return 'super'
    case 'MetaProperty':
      return node.property.name
    case 'JSXText':
      return node.value.trim()
    case 'TemplateElement':
      return node.value.cooked ?? node.value.raw
    case 'Literal':
      return String(node.value)
    case 'UnaryExpression':
      if (node.operator === 'void' && node.argument.type === 'Literal') return 'undefined'
    // falls through
    case 'TemplateLiteral':
    case 'BinaryExpression': {
      // Asking at each link of a long chain would take quadratic time.
      const known =
        parent.kind === 'BinaryExpression' && node.type === 'BinaryExpression' ? undefined : constantOf(node)
      return known && String(known.value)
    }
    default:
      return undefined
  }
}

function describe(part: Part, word: string, place: Role | undefined, imported: Map<string, string>): void {
  const { type } = part.node
  const isMarkup =
    type === 'JSXText' || (type === 'TemplateElement' && part.parent!.parent!.kind === 'TaggedTemplateExpression')
  const isVariable =
    (type === 'Identifier' && word !== 'undefined') || (type === 'JSXIdentifier' && /^[A-Z]/.test(word))
  part.role = isMarkup ? 'text' : place === 'name' ? 'name' : isVariable ? (place ?? 'variable') : 'literal'
  part.alias = word
  part.word = isVariable && place !== 'name' ? (imported.get(word) ?? word) : word
}

function flavourOf(node: Node): string {
  if ('operator' in node) return node.operator ?? ''
  return 'generator' in node ? `${node.async ? 'async' : ''}${node.generator ? '*' : ''}` : ''
}

/** `place` is the node's own. What a pattern declares is passed on to its parts. */
function slotsOf(node: Node, place: Place | undefined): Child[] {
  switch (node.type) {
    case 'FunctionDeclaration':
    case 'FunctionExpression':
    case 'ArrowFunctionExpression': {
      const body = node.body!
      const { start, end } = body
      const returned = isList(body) ? body : ({ type: 'ReturnStatement', argument: body, start, end } as Node)
      return [[node.id, 'binding'], ...node.params.map((each): Child => [each, 'binding']), [returned, 'block']]
    }
    case 'IfStatement':
      return [[node.test], [node.consequent, 'block'], [node.alternate, 'block']]
    case 'WhileStatement':
      return [[null], [node.test], [null], [node.body, 'block']]
    case 'ForStatement':
      return [[node.init], [node.test], [node.update], [node.body, 'block']]
    case 'DoWhileStatement':
      return [[node.body, 'block'], [node.test]]
    case 'ForInStatement':
    case 'ForOfStatement':
      return [[node.left], [node.right], [node.body, 'block']]
    case 'LabeledStatement':
      return [[node.body, 'block']]
    case 'WithStatement':
      return [[node.object], [node.body, 'block']]
    case 'BreakStatement':
    case 'ContinueStatement':
      return []
    case 'TryStatement':
      return [
        [node.block, 'block'],
        [node.handler?.param, 'binding'],
        node.handler ? [node.handler.body, 'block'] : [null],
        node.finalizer ? [node.finalizer, 'block'] : [null],
      ]
    case 'SwitchCase':
      return [[node.test], [listOf(node.consequent, node), 'block']]
    case 'StaticBlock':
      return [[listOf(node.body, node), 'block']]
    case 'TSModuleDeclaration':
      return [[node.body, 'block']]
    case 'VariableDeclarator':
      return [[node.id, 'binding'], [node.init]]
    case 'AssignmentPattern':
      return [[node.left, place], [node.right], ...decoratorsOf(node)]
    case 'MemberExpression':
      return [[node.object], [node.property, node.computed ? undefined : 'name']]
    case 'JSXMemberExpression':
      return [[node.object], [node.property, 'name']]
    case 'JSXAttribute':
      return [[node.name, 'name'], [node.value]]
    case 'Property':
      return [
        [node.key, node.computed ? undefined : 'name'],
        [node.value, place],
      ]
    case 'MethodDefinition':
    case 'PropertyDefinition':
    case 'AccessorProperty':
      return [[node.key, node.computed ? undefined : 'name'], [node.value], ...decoratorsOf(node)]
    case 'ClassDeclaration':
    case 'ClassExpression':
      return [[node.id, 'binding'], [node.superClass], [node.body], ...decoratorsOf(node)]
    case 'TemplateLiteral':
      return node.quasis.flatMap((text, at): Child[] => [[text], [node.expressions[at]]])
    default:
      return childrenOf(node).map(child => [child, node.type === 'Decorator' ? undefined : place])
  }
}

const listOf = (body: Node[], { start, end }: Node): Node => ({ type: 'BlockStatement', body, start, end }) as Node

const decoratorsOf = ({ decorators }: { decorators?: Node[] }): Child[] => (decorators ?? []).map(each => [each])

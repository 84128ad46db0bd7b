import {
  type ArrowFunctionExpression,
  type CallExpression,
  type Function as FunctionNode,
  type MemberExpression,
  type Node,
  visitorKeys,
} from 'oxc-parser'

export type AnyFunction = FunctionNode | ArrowFunctionExpression

export interface Span {
  start: number
  end: number
}

const TYPE_KEYS = new Set(['typeAnnotation', 'typeParameters', 'typeArguments', 'returnType', 'superTypeArguments'])

const childKeys = new Map(
  Object.entries(visitorKeys).map(([type, keys]) => [type, keys.filter(key => !TYPE_KEYS.has(key))]),
)

/** The nodes directly below `node`, less its type annotations. */
export function childrenOf(node: Node): Node[] {
  const children: Node[] = []
  for (const key of childKeys.get(node.type) ?? []) {
    const value = (node as unknown as Record<string, Node | (Node | null)[] | null | undefined>)[key]
    if (!Array.isArray(value)) {
      if (value) children.push(value)
    } else for (const child of value) if (child) children.push(child)
  }
  return children
}

/** The expression inside `as`, `satisfies`, `!` and the like, which compile to nothing. */
export function withoutTypes(node: Node): Node {
  while (
    node.type === 'TSAsExpression' ||
    node.type === 'TSSatisfiesExpression' ||
    node.type === 'TSNonNullExpression' ||
    node.type === 'TSTypeAssertion' ||
    node.type === 'TSInstantiationExpression'
  ) {
    node = node.expression
  }
  return node
}

export function isFunctionOrClass(node: Node): boolean {
  return (
    node.type === 'FunctionExpression' || node.type === 'ArrowFunctionExpression' || node.type === 'ClassExpression'
  )
}

export function isDirective(node: Node): boolean {
  return node.type === 'ExpressionStatement' && typeof node.directive === 'string'
}

/** Whether a statement does anything where it stands. V8 leaves the others out of the list that holds them. */
export function runsInPlace(node: Node): boolean {
  switch (node.type) {
    case 'EmptyStatement':
    case 'FunctionDeclaration':
    case 'ImportDeclaration':
    case 'ExportAllDeclaration':
      return false
    case 'ExportNamedDeclaration':
    case 'ExportDefaultDeclaration':
      return node.declaration != null && runsInPlace(node.declaration)
    default:
      return !isDirective(node)
  }
}

/** The statements after which V8 counts how often control goes on, provided that another statement follows. */
export function hasContinuationCounter(node: Node): boolean {
  switch (node.type) {
    case 'LabeledStatement':
      return node.body.type !== 'IfStatement' && node.body.type !== 'TryStatement' && hasContinuationCounter(node.body)
    case 'ForStatement':
      // To give closures a binding of their own, V8 runs each round as a loop inside a loop, and counts the inner's ends.
      return node.init?.type !== 'VariableDeclaration' || node.init.kind === 'var' || !holdsClosure(node)
    case 'ForInStatement':
      // For null and undefined, V8 jumps over the loop and over its counter.
      return false
    case 'BlockStatement':
    case 'IfStatement':
    case 'SwitchStatement':
    case 'TryStatement':
    case 'WhileStatement':
    case 'DoWhileStatement':
    case 'ForOfStatement':
      return true
    default:
      return false
  }
}

const CLOSURES = new Set(Object.keys(visitorKeys).filter(type => /Function|^Class/.test(type)))

function holdsClosure(root: Node): boolean {
  const pending = [root]
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (CLOSURES.has(node.type) || (node.type === 'Identifier' && node.name === 'eval')) return true
    for (const child of childrenOf(node)) pending.push(child)
  }
  return false
}

/** The operands of a tree of `node.type`, left to right. A loop, because generated code has chains of thousands. */
export function operandsOf(
  node: Extract<Node, { type: 'LogicalExpression' | 'BinaryExpression' }>,
  keep?: (inner: Node) => boolean,
): Node[] {
  const { type, left, right } = node
  const isLeaf = (operand: Node): boolean => withoutTypes(operand).type !== type && keep?.(operand) !== false
  if (isLeaf(left) && isLeaf(right)) return [left, right]
  const operands: Node[] = []
  const pending: Node[] = [node]
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next !== node && keep?.(next) === false) continue
    const inner = withoutTypes(next)
    if (inner.type === node.type && (inner.type === 'LogicalExpression' || inner.type === 'BinaryExpression')) {
      pending.push(inner.right, inner.left)
    } else operands.push(next)
  }
  return operands
}

export type Link = CallExpression | MemberExpression

/** The calls and member accesses of `a.b().c` in the order in which they run. A loop, as in `operandsOf`. */
export function linksOf(last: Link, keep?: (inner: Node) => boolean): Link[] {
  const links = [last]
  for (let next = targetOf(last); isLink(next) && keep?.(next) !== false; next = targetOf(next)) links.push(next)
  return links.reverse()
}

export function isLink(node: Node): node is Link {
  return node.type === 'MemberExpression' || node.type === 'CallExpression'
}

/** What a link calls, or reads from. */
export function targetOf(link: Link): Node {
  return link.type === 'MemberExpression' ? link.object : link.callee
}

/** What a link evaluates after its target. */
export function partsOf(link: Link): Node[] {
  return link.type === 'MemberExpression' ? [link.property] : link.arguments
}

/** The name that a property key or a binding gives, if it is known before the program runs. */
export function staticName(key: Node, computed: boolean = false): string | undefined {
  if (key.type === 'Literal') return String(key.value)
  if (computed) return undefined
  if (key.type === 'PrivateIdentifier') return `#${key.name}`
  return key.type === 'Identifier' ? key.name : undefined
}

const TRIVIA = /(?:\s+|\/\/.*|\/\*[^]*?\*\/)*/y

/** The offset of the first token at or after `offset`. */
export function skipTrivia(text: string, offset: number): number {
  TRIVIA.lastIndex = offset
  TRIVIA.test(text)
  return TRIVIA.lastIndex
}

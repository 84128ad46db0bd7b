import type { BlockStatement, CallExpression, Node } from 'oxc-parser'
import { type AnyFunction, childrenOf, type Span } from '../../syntax/ast.ts'
import { bare } from './spelling.ts'

export function isFunction(node: Node): node is AnyFunction {
  return /^(?:Arrow)?Function(?:Expression|Declaration)$/.test(node.type)
}

/** Also as Vite's module runner writes it. */
export function isImport(node: Node): boolean {
  return node.type === 'ImportDeclaration' || (namesDeclaredBy(node)[0]?.startsWith('__vite_ssr_import_') ?? false)
}

/** The call that is all that a statement does. */
export function callIn(statement: Node | undefined): CallExpression | undefined {
  const node = statement?.type === 'ExpressionStatement' ? bare(statement.expression) : undefined
  return node?.type === 'CallExpression' ? node : undefined
}

export function statementsOf({ body }: AnyFunction): Node[] {
  return body?.type === 'BlockStatement' ? body.body : []
}

export function blockOf(body: Node[], { start, end }: Span): BlockStatement {
  return { type: 'BlockStatement', body, start, end } as BlockStatement
}

export function namesDeclaredBy(node: Node): string[] {
  switch (node.type) {
    case 'Identifier':
      return [node.name]
    case 'ExportNamedDeclaration':
    case 'ExportDefaultDeclaration':
      return node.declaration && node.declaration.type !== 'Identifier' ? namesDeclaredBy(node.declaration) : []
    case 'FunctionDeclaration':
    case 'ClassDeclaration':
    case 'TSEnumDeclaration':
    case 'VariableDeclarator':
      return node.id ? namesDeclaredBy(node.id) : []
    case 'AssignmentPattern':
      return namesDeclaredBy(node.left)
    case 'Property':
      return namesDeclaredBy(node.value)
    case 'VariableDeclaration':
    case 'ObjectPattern':
    case 'ArrayPattern':
    case 'RestElement':
      return childrenOf(node).flatMap(namesDeclaredBy)
    default:
      return []
  }
}

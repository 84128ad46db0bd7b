import type { Node, Program } from 'oxc-parser'
import { staticName } from '../syntax/ast.ts'

const WITHOUT_ITEMS = new Set([
  'ImportDeclaration',
  'ExportAllDeclaration',
  'EmptyStatement',
  'JSXEmptyExpression',
  'JSXClosingElement',
  'TSEnumDeclaration',
  'TSInterfaceDeclaration',
  'TSTypeAliasDeclaration',
  'TSImportEqualsDeclaration',
  'TSClassImplements',
  'TSDeclareFunction',
  'TSIndexSignature',
  'TSNamespaceExportDeclaration',
  'TSAbstractMethodDefinition',
  'TSAbstractPropertyDefinition',
  'TSAbstractAccessorProperty',
])

/** Whether a node is a type, an import or the like, in which nothing is counted. */
export function hasNoItems(node: Node): boolean {
  return WITHOUT_ITEMS.has(node.type) || ('declare' in node && node.declare === true)
}

/** For each imported variable, the name that its module gives it, or `*` for the whole module. */
export function importedNames({ body }: Program): Map<string, string> {
  const names = new Map<string, string>()
  for (const node of body) {
    for (const each of node.type === 'ImportDeclaration' ? node.specifiers : []) {
      const unnamed = each.type === 'ImportDefaultSpecifier' ? 'default' : '*'
      names.set(each.local.name, each.type === 'ImportSpecifier' ? staticName(each.imported)! : unnamed)
    }
  }
  return names
}

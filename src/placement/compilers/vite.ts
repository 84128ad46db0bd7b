// What Vite and Vitest do to a module. Most of it comes with no source map.
import type { Node } from 'oxc-parser'
import { withoutMarkers } from '../../flow/markers.ts'
import { staticName } from '../../syntax/ast.ts'
import { type Compiler, type Rewrite, scriptHas } from '../rules.ts'
import { argumentsOf, calleeName, resultOf, variable } from './nodes.ts'

const MODULE = /^__vi(?:te_ssr)?_import_\d+__$/
const nameOf = (node: Node): string => (node.type === 'Identifier' ? node.name : '')

/** The module runner's imports and exports. */
const scaffolding: Rewrite = node => {
  if (node.type === 'VariableDeclarator') return MODULE.test(nameOf(node.id)) ? null : undefined
  if (node.type !== 'ExpressionStatement' || node.expression.type !== 'CallExpression') return undefined
  const name = calleeName(node.expression)
  const isExport = name === 'defineProperty' && nameOf(node.expression.arguments[0] ?? node) === '__vite_ssr_exports__'
  return isExport || name.startsWith('__vite_ssr_export') ? null : undefined
}

/** An imported `name` becomes `module.name`, and `(0, module.name)` where it is called. */
const importedVariable: Rewrite = node => {
  if (node.type === 'SequenceExpression') {
    const [first, second] = node.expressions
    return node.expressions.length === 2 && first.type === 'Literal' && first.value === 0 ? second : undefined
  }
  if (node.type === 'Identifier')
    return node.name === '__vite_ssr_import_meta__'
      ? ({ ...node, type: 'MetaProperty', property: { name: 'meta' } } as unknown as Node)
      : undefined
  const name =
    node.type === 'MemberExpression' && MODULE.test(nameOf(node.object)) && staticName(node.property, node.computed)
  return name ? variable(name, node) : undefined
}

const importOf = (source: Node, { start, end }: Node): Node =>
  ({ type: 'ImportExpression', source, start, end }) as Node

/** The path is resolved, so it is no evidence. */
const importedPath: Rewrite = node =>
  node.type === 'ImportExpression' && node.source?.type === 'Literal'
    ? ({ ...node, source: null } as unknown as Node)
    : undefined

const dynamicImport: Rewrite = node => {
  const name = calleeName(node)
  if (name === '') return undefined
  const [first, second] = argumentsOf(node)
  if (name === '__vite_ssr_dynamic_import__') return importOf(first, node)
  if (name === '__vite__injectQuery') return first
  if (/^(?:__vitePreload|wrapDynamicImport)$/.test(name)) return resultOf(first)
  // A path with variables is looked up in a table of the files that it may name.
  return /^(?:default|__variableDynamicImportRuntimeHelper)$/.test(name) && second && isTable(first)
    ? importOf(second, node)
    : undefined
}

function isTable(node: Node): boolean {
  const [table, more] = calleeName(node) === 'assign' ? argumentsOf(node) : []
  const isFile = (entry: Node): boolean => entry.type === 'Property' && /^\.{0,2}\//.test(staticName(entry.key) ?? '')
  return table?.type === 'ObjectExpression' && !more && table.properties.every(isFile)
}

const GLOB = 'import.meta.glob'
const globTable: Rewrite = node => (isTable(withoutMarkers(node)) ? variable(GLOB, node) : undefined)
const globCall: Rewrite = node =>
  node.type === 'CallExpression' &&
  calleeName(node) === 'glob' &&
  'object' in node.callee &&
  node.callee.object.type === 'MetaProperty'
    ? variable(GLOB, node)
    : undefined

const ENV = 'import.meta.env'
/** Vitest 4 reads the worker's copy first: `Object.assign(globalThis.__vitest_worker__?.metaEnv ?? import.meta.env)`. */
const metaEnv: Rewrite = (node, { code }) => {
  if (node.type === 'MemberExpression') {
    const isMeta = node.object.type === 'MetaProperty' || nameOf(node.object) === '__vite_ssr_import_meta__'
    return isMeta && staticName(node.property, node.computed) === 'env' ? variable(ENV, node) : undefined
  }
  const [only, more] = calleeName(node) === 'assign' ? argumentsOf(node) : []
  const isWorkers =
    only && !more && /^[\s(0?:]*globalThis\.__vitest_worker__\?\.metaEnv/.test(code.slice(only.start, only.start + 60))
  return isWorkers ? variable(ENV, node) : undefined
}

export const vite: Compiler = {
  made: () => true,
  inScript: [scaffolding, importedVariable, dynamicImport, importedPath, globTable, metaEnv],
  inSource: [importedPath, globCall, metaEnv],
}

/** For the other side of the network, a framework keeps such a file's exports and gives them bodies that call across. */
export const serverDirective: Compiler = {
  made: task => /^\s*(['"])use server\1/m.test(task.text) || scriptHas(task, /(?:create|register)ClientReference/),
  replacesBodies: true,
}

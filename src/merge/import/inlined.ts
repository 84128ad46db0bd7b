// A minifier may copy a module's constants and small functions into their users, and drop the module from the map.
// It then shows only in that code which ran uses what it exports.
import type { Location } from 'istanbul-lib-coverage'
import type { Node } from 'oxc-parser'
import type { Source } from '../../counting/sources.ts'
import { folderOf, resolvePath } from '../../paths.ts'
import { childrenOf } from '../../syntax/ast.ts'
import { lineStarts } from '../../syntax/lines.ts'
import { languageOf, parse } from '../../syntax/parse.ts'
import { isFile } from '../../syntax/source-map-names.ts'

const RELATIVE_IMPORT = /\bfrom\s*['"](\.[^'"\n]*)['"]/g
const ENDINGS = ['', '.ts', '.tsx', '.js', '.jsx', '.mts', '.mjs']
const NOT_A_USE = /^(?:Import|TSInterface|TSTypeAlias|TSClassImplements|ExportSpecifier)/

/** The files that `source` imports by a relative path and uses in a statement that ran, and that `isMissing`. */
export function missingImportsOf(
  source: Source,
  counts: ArrayLike<number>,
  isMissing: (path: string) => boolean,
): string[] {
  const { path, text, outline, isCompiled } = source
  const lang = languageOf(path, text)
  if (!lang || isCompiled || !outline) return []
  const missing = new Map<string, string>()
  for (const [, specifier] of text.matchAll(RELATIVE_IMPORT)) {
    const file = fileOfImport(resolvePath(folderOf(path), specifier))
    if (file && isMissing(file)) missing.set(specifier, file)
  }
  if (missing.size === 0) return []

  const { program } = parse(text, lang)
  const fileOfName = new Map<string, string | undefined>()
  for (const node of program.body) {
    if (node.type === 'ImportDeclaration')
      for (const { local } of node.specifiers) fileOfName.set(local.name, missing.get(node.source.value))
  }
  const lines = lineStarts(text)
  const offsetOf = ({ line, column }: Location): number => lines[line - 1] + column
  const countAt = new Map(
    Object.values(outline.statementMap).map(({ start }, index) => [offsetOf(start), counts[index]]),
  )
  const used = new Set<string>()
  const pending: [Node, number][] = [[program, 0]]
  for (let entry; (entry = pending.pop());) {
    const [node, around] = entry
    const count = countAt.get(node.start) ?? around
    const file = node.type === 'Identifier' && count > 0 && fileOfName.get(node.name)
    if (file) used.add(file)
    if (!NOT_A_USE.test(node.type)) for (const child of childrenOf(node)) pending.push([child, count])
  }
  return [...used]
}

function fileOfImport(path: string): string | undefined {
  const stems = [path, path.replace(/\.m?jsx?$/, ''), `${path}/index`]
  return stems.flatMap(stem => ENDINGS.map(ending => stem + ending)).find(isFile)
}

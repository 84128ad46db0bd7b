// Istanbul's JSON, from nyc, Jest, Cypress or an instrumented page. Its counts are moved onto truecov's own items.
import fs from 'node:fs'
import libCoverage, { type FileCoverageData, type Location } from 'istanbul-lib-coverage'
import { folderOf, normalizePath, resolvePath } from '../../paths.ts'
import type { Source } from '../../counting/sources.ts'
import { lineStarts, sameLines } from '../../syntax/lines.ts'
import type { Outline } from '../../outline/outline.ts'
import { flatCounts, type Pairing, pairItems } from '../../outline/pair.ts'
import { type SourceMap, sourcesOf } from '../../syntax/source-map.ts'
import type { ImportContext } from './context.ts'

type Entry = FileCoverageData & { inputSourceMap?: SourceMap }

export function isIstanbul(data: unknown): data is Record<string, Entry | { data: Entry }> {
  if (typeof data !== 'object' || data === null || Array.isArray(data)) return false
  return Object.values(data).every(value =>
    ['statementMap', 'fnMap', 'branchMap', 's', 'f', 'b'].every(key => (value?.data ?? value)?.[key]),
  )
}

export async function countIstanbul(
  data: Record<string, Entry | { data: Entry }>,
  context: ImportContext,
): Promise<void> {
  const { engine, name } = context
  for (const [key, value] of Object.entries(data)) {
    const entry = 'data' in value ? value.data : value
    const path = resolvePath(engine.root, entry.path ?? key)
    const mapped = entry.inputSourceMap ? sourcesOf({ map: entry.inputSourceMap, folder: folderOf(path) }) : []
    for (const file of entry.inputSourceMap ? await remapped({ ...entry, path }) : [{ ...entry, path }]) {
      const theirs = normalizePath(file.path)
      const local = localPath(theirs, engine.root)
      if (!local && !theirs.includes('/node_modules/')) {
        engine.notices.gap(
          `${name} has data for ${theirs}, which is not in this project, so it is left out.`,
          'Collect it again from the current code.',
        )
      }
      const source = local && engine.files.includes(local) ? engine.sources.current(local) : undefined
      if (source) await countFile(file, source, mapped.find(each => each.path === theirs)?.content, context)
    }
  }
}

async function remapped(entry: Entry): Promise<FileCoverageData[]> {
  const { default: libSourceMaps } = await import('istanbul-lib-source-maps')
  const map = await libSourceMaps
    .createSourceMapStore()
    .transformCoverage(libCoverage.createCoverageMap({ [entry.path]: entry }))
  return map.files().map(path => map.fileCoverageFor(path).data)
}

/** Data from another machine names the same files under another root. */
function localPath(path: string, root: string): string | undefined {
  if (fs.existsSync(path) && path.startsWith(root)) return path
  const names = path.split(/[\\/]/)
  const endings = names.map((_, index) => resolvePath(root, names.slice(index).join('/') || '.')).slice(1)
  return [...endings.slice(0, -1), path, ...endings.slice(-1)].find(each =>
    fs.statSync(each, { throwIfNoEntry: false })?.isFile(),
  )
}

/** `content` is the text that the data was made from, when a source map tells it. */
async function countFile(
  file: FileCoverageData,
  source: Source,
  content: string | undefined,
  { engine, add, name, otherVersion }: ImportContext,
): Promise<void> {
  const outline = await engine.sources.outline(source)
  if (!outline) return add(source, [])
  const theirs = flatCounts(file)
  if (!theirs.every(Number.isFinite)) throw new Error(`a count for ${file.path} is not a number`)
  const pairing = pairItems(outline, file)
  if (!(content === undefined ? fits(pairing, file, outline, source) : sameLines(content, source.text)))
    return otherVersion(source.path)
  add(
    source,
    Array.from(pairing.from, index => Math.max(0, theirs[index] ?? 0)),
  )
  const [uncounted] = pairing.oursOnly
  if (!uncounted) return
  engine.notices.warning(
    `${name} has no count for ${pairing.oursOnly.length} of the statements in ${engine.notices.name(source.path)}, the first on line ${uncounted.line}.`,
    'If the file has changed since, collect the data again.',
  )
}

/** Istanbul's data does not say which text it was made from, so its positions have to. */
function fits(
  { theirsOnly, oursOnly, samePlace, sameStart }: Pairing,
  file: FileCoverageData,
  outline: Outline,
  { text, isCompiled, path }: Source,
): boolean {
  const statements = Object.values(file.statementMap)
  const paired = statements.length - theirsOnly.length
  // A component's items differ from compiler to compiler.
  if (isCompiled || /\.(?:vue|svelte)$/.test(path))
    return paired >= Math.min(statements.length, Object.keys(outline.statementMap).length) / 2
  const lines = lineStarts(text)
  const isLeftOut = ({ line, column }: Location): boolean =>
    outline.uncounted.some(({ start, end }) => start <= lines[line - 1] + column && lines[line - 1] + column < end)
  if (!theirsOnly.every(isLeftOut)) return false
  // A source map leaves the ends of lines open, and moves some starts by a token.
  const cameThroughMap = statements.some(({ end }) => !Number.isFinite(end.column))
  return cameThroughMap ? sameStart >= paired * 0.6 : samePlace === paired && oursOnly.length === 0
}

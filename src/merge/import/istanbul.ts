// Istanbul's JSON, from nyc, c8, Jest, Vitest, Cypress or an instrumented page.
import type { FileCoverageData, Location } from 'istanbul-lib-coverage'
import type { Source } from '../../counting/sources.ts'
import type { Outline } from '../../outline/outline.ts'
import { flatCounts } from '../../outline/pair.ts'
import { folderOf, resolvePath } from '../../paths.ts'
import { sameLines } from '../../syntax/lines.ts'
import { asUnreadable, languageOf } from '../../syntax/parse.ts'
import { isFile } from '../../syntax/source-map-names.ts'
import { type SourceMap, sourcesOf } from '../../syntax/source-map.ts'
import type { ImportContext } from './context.ts'
import { itemsInSource } from './input-map.ts'
import { relocate } from './relocate.ts'
import { hasSeparators, transfer } from './transfer.ts'

type Entry = FileCoverageData & { inputSourceMap?: SourceMap }

/** The data for one source. */
interface Part {
  path: string
  items(): FileCoverageData
  /** The text that it was made from, when a source map tells it. */
  content?: string
}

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
  const { files, notices, root, sources } = engine
  const costsOnly = async <T>(path: string, step: () => T): Promise<T | undefined> => {
    try {
      return await step()
    } catch (error) {
      notices.gap(
        `the data for ${path} in ${name} ${asUnreadable(error).message}, so it is left out.`,
        'Collect it again.',
      )
      return undefined
    }
  }
  const parts: Part[] = []
  for (const [key, value] of Object.entries(data)) {
    const entry = 'data' in value ? value.data : value
    const found = await costsOnly(key, () => partsOf(entry, entry.path ?? key, root))
    for (const part of found ?? []) if (!/[\\/]node_modules[\\/]/.test(part.path)) parts.push(part)
  }
  const paths = relocate(
    parts.map(({ path }) => path),
    root,
  )
  for (const part of parts) {
    const path = paths.get(part.path)
    if (path && !files.includes(path)) continue
    if (!path || !isFile(path)) {
      notices.gap(
        `${name} has data for ${part.path}, which is not in this project, so it is left out.`,
        'Collect it again from the current code.',
      )
    }
    const source = path && sources.current(path)
    if (source) await costsOnly(notices.name(source.path), () => countPart(part, source, context))
  }
}

function partsOf(entry: Entry, path: string, root: string): Part[] {
  if (!entry.inputSourceMap) return [{ path, items: () => entry }]
  // A path from Windows is not one that this machine may be able to resolve against.
  const drive = /^[a-z]:[\\/]/i.test(path) && !isFile(path) ? path.slice(0, 2) : ''
  const folder = folderOf(resolvePath(root, drive ? path.slice(2).replaceAll('\\', '/') : path))
  const mapped = sourcesOf({ map: entry.inputSourceMap, folder })
  // A bundler's own code has sources too, which are no files.
  return mapped
    .filter(
      source =>
        mapped.length === 1 || languageOf(source.path) || isFile(source.path) || /\.(?:vue|svelte)$/.test(source.path),
    )
    .map(source => ({ path: source.path, content: source.content, items: () => itemsInSource(entry, source) }))
}

async function countPart(
  { items, content }: Part,
  source: Source,
  { engine, add, name, otherVersion }: ImportContext,
): Promise<void> {
  const { notices } = engine
  const outline = await engine.sources.outline(source)
  if (!outline) return add(source, [])
  const file = items()
  if (!flatCounts(file).every(Number.isFinite)) throw new Error('a count is not a number')
  if (content !== undefined && !sameLines(content, source.text)) return otherVersion(source.path)
  const counts = transfer(file, source, outline, content !== undefined)
  if (!counts && hasSeparators(source.text)) {
    notices.gap(
      `${name} has data for another version of ${notices.name(source.path)}, or its tool lost count of the lines at a U+2028 or U+2029 there. It is left out.`,
      'Write those characters as escapes, and collect it again.',
    )
  } else if (!counts) otherVersion(source.path)
  if (!counts) return

  add(
    source,
    counts.map(count => count ?? 0),
  )
  const lines = startsOf(outline)
    .filter((_, index) => counts[index] === undefined)
    .map(({ line }) => line)
  if (lines.length === 0) return
  notices.warning(
    `${name} has no count for ${lines.length} of the items in ${notices.name(source.path)}, the first on line ${lines.reduce((a, b) => Math.min(a, b))}, so it adds nothing to them.`,
    'If the file has changed since, collect the data again. Otherwise a compiler lost them: give it a newer target.',
  )
}

function startsOf({ statementMap, fnMap, branchMap }: Outline): Location[] {
  return [
    ...Object.values(statementMap).map(({ start }) => start),
    ...Object.values(fnMap).map(({ decl }) => decl.start),
    ...Object.values(branchMap).flatMap(({ loc, locations }) => locations.map(() => loc.start)),
  ]
}

import libCoverage, { type CoverageMap } from 'istanbul-lib-coverage'
import type { Items } from '../outline/items.ts'
import { pairItems } from '../outline/pair.ts'
import { toFileCoverage, wrapRecord } from '../outline/record.ts'
import { relativePath } from '../paths.ts'
import { fingerprint } from '../syntax/fingerprint.ts'
import { setsByLine } from './attribution/lines.ts'
import { AttributionTable } from './attribution/table.ts'
import type { Notice } from './notices.ts'
import type { Source } from './sources.ts'
import type { Sums } from './sums.ts'

export interface FileResult {
  items: Items
  /** Missing when nothing ran. Never changed in place, since the sums may still hold them. */
  counts?: ArrayLike<number>
  /** The indexes in `counts` of the items that show as not run only because nobody can tell, in rising order. */
  unknown?: number[]
}

/** By path. */
export type Results = Map<string, FileResult>

/** What a run, or the merge of several, has to report. */
export interface CoverageData {
  results: Results
  notices: Notice[]
  attribution?: AttributionTable
}

interface Run {
  sums: Sums
  root: string
}

/** A file that never ran has no counts in `report`. */
export function dataOfRun(
  report: Map<Source, Float64Array | undefined>,
  run: Run,
  attributes: boolean = false,
): Omit<CoverageData, 'notices'> {
  const results: Results = new Map()
  for (const [source, counts] of report) {
    const unknown = counts && stillUnknown(run.sums.unknown.get(source) ?? [], counts)
    results.set(source.path, { items: source.outline!, counts, unknown })
  }
  return { results, attribution: attributes ? attribute([...report.keys()], run) : undefined }
}

function attribute(sources: Source[], { sums, root }: Run): AttributionTable {
  const table = new AttributionTable()
  for (const source of sources) {
    const tests = sums
      .testsIn(source)
      .map(({ test, reached }) => ({ reached, test: { file: relativePath(root, test.path), project: test.project } }))
    const lines = setsByLine(source.outline!, source.text, table, index =>
      tests.filter(({ reached }) => reached(index)).map(({ test }) => test),
    )
    table.addFile(relativePath(root, source.path), fingerprint(source.text), lines)
  }
  return table
}

export function addResult(results: Results, path: string, added: FileResult): void {
  const known = results.get(path)
  if (!known) return void results.set(path, added)
  const { counts } = added
  if (!counts) return
  const from = known.items === added.items ? undefined : pairItems(known.items, added.items).from
  const sums = Array.from(
    { length: from?.length ?? counts.length },
    (_, index) => (known.counts?.[index] ?? 0) + (counts[from?.[index] ?? index] ?? 0),
  )
  const theirs = new Set(added.unknown)
  const unknown = theirs.size > 0 ? [...sums.keys()].filter(index => theirs.has(from?.[index] ?? index)) : []
  results.set(path, {
    items: known.items,
    counts: sums,
    unknown: stillUnknown([...(known.unknown ?? []), ...unknown], sums),
  })
}

/** An item that ran in one text is known, whatever another could not tell. */
export function stillUnknown(indexes: Iterable<number>, counts: ArrayLike<number> | undefined): FileResult['unknown'] {
  const left = [...new Set(indexes)].filter(index => !(counts && counts[index] > 0)).sort((a, b) => a - b)
  return left.length > 0 ? left : undefined
}

export function toCoverageMap(results: Results): CoverageMap {
  const map = libCoverage.createCoverageMap({})
  for (const path of [...results.keys()].sort()) {
    const { items, counts } = results.get(path)!
    map.data[path] = wrapRecord(toFileCoverage(path, items, counts))
  }
  return map
}

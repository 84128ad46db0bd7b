import libCoverage, { type CoverageMap } from 'istanbul-lib-coverage'
import type { Items } from '../remap/items.ts'
import { pairItems } from '../remap/pair.ts'
import { toFileCoverage, wrapRecord } from '../remap/record.ts'

export interface FileResult {
  items: Items
  /** Missing when nothing ran. Never changed in place, since the ledger may still hold them. */
  counts?: ArrayLike<number>
}

/** By path. */
export type Results = Map<string, FileResult>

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
  results.set(path, { items: known.items, counts: sums })
}

export function toCoverageMap(results: Results): CoverageMap {
  const map = libCoverage.createCoverageMap({})
  for (const path of [...results.keys()].sort()) {
    const { items, counts } = results.get(path)!
    map.data[path] = wrapRecord(toFileCoverage(path, items, counts))
  }
  return map
}

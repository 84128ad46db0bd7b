import type { CoverageMap, CoverageSummary, FileCoverage, FileCoverageData, Totals } from 'istanbul-lib-coverage'
import libCoverage from 'istanbul-lib-coverage'
import { countLines, readOnly, wrapRecord } from '../outline/record.ts'
import { overlay } from './istanbul.ts'

function totalsOf(counts: number[]): Totals {
  const total = counts.length
  let covered = 0
  for (let index = 0; index < total; index++) if (counts[index] > 0) covered++
  // Istanbul's order of operations, which decides the last digit.
  return { total, covered, skipped: 0, pct: total > 0 ? Math.floor((100_000 * covered) / total / 10) / 100 : 100 }
}

function summarize(file: FileCoverage): CoverageSummary {
  const { s, f, b, bT } = file.data as FileCoverageData & { bT?: FileCoverageData['b'] }
  return libCoverage.createCoverageSummary({
    lines: totalsOf(Object.values(file.getLineCoverage())),
    functions: totalsOf(Object.values(f)),
    statements: totalsOf(Object.values(s)),
    branches: totalsOf(Object.values(b).flat()),
    ...(bT && { branchesTrue: totalsOf(Object.values(bT).flat()) }),
  })
}

/** `file` with its line counts worked out once. Istanbul derives them anew each time that a reporter asks. */
export function viewOf(file: FileCoverage): FileCoverage {
  let lines: Record<number, number> | undefined
  const view = wrapRecord(readOnly(file.data))
  view.getLineCoverage = () => (lines ??= countLines(file.data))
  view.toSummary = () => summarize(view)
  return view
}

/** `map` for readers that change nothing. */
export function viewsOf(map: CoverageMap): CoverageMap {
  return overlay(map, { fileCoverageFor: path => viewOf(map.fileCoverageFor(path)) })
}

// Vitest checks thresholds and prints its verdicts. This file has the same figures as data.
import type { CoverageMap, CoverageSummary } from 'istanbul-lib-coverage'
import type { ThresholdUpdate } from './auto-update.ts'
import { type Metric, METRICS, type ThresholdResult } from './request.ts'

type Limits = Partial<Record<Metric, number>>

/** A set of thresholds as Vitest resolves it. */
export interface ThresholdSet {
  name: string
  coverageMap: CoverageMap
  thresholds: Limits
  /** Missing before Vitest 5, where the global setting holds for every set. */
  perFile?: boolean
  perFileThresholds?: Limits | null
}

const PER_FILE = 'per-file'

export function judgeThresholds(sets: ThresholdSet[], globalPerFile: boolean): ThresholdResult[] {
  return sets.flatMap(({ name, coverageMap: map, thresholds, perFile = globalPerFile, perFileThresholds }) => {
    const eachFile = (scope: string, limits: Limits): ThresholdResult[] =>
      map.files().flatMap(file => judge(scope, limits, map.fileCoverageFor(file).toSummary(), file))
    const own = perFile ? eachFile(name, thresholds) : judge(name, thresholds, map.getCoverageSummary())
    return perFileThresholds ? [...own, ...eachFile(PER_FILE, perFileThresholds)] : own
  })
}

function judge(scope: string, limits: Limits, summary: CoverageSummary, file?: string): ThresholdResult[] {
  return METRICS.flatMap(key => {
    const threshold = limits[key]
    const { pct, total, covered } = summary[key]
    // With no files, the percentage is the word "Unknown".
    if (threshold === undefined || typeof pct !== 'number') return []
    const actual = threshold < 0 ? total - covered : pct
    return [{ scope, file, key, threshold, actual, met: threshold < 0 ? actual <= -threshold : actual >= threshold }]
  })
}

/** The thresholds that the results would let rise. `format` is the user's `autoUpdate` function. */
export function raisedThresholds(
  results: ThresholdResult[],
  format: (value: number, previous: number) => number,
): ThresholdUpdate[] {
  const worst = new Map<string, ThresholdResult>()
  const margin = ({ threshold, actual }: ThresholdResult): number =>
    threshold < 0 ? -threshold - actual : actual - threshold
  for (const result of results.filter(({ scope }) => scope !== PER_FILE)) {
    const known = worst.get(`${result.key} ${result.scope}`)
    if (!known || margin(result) < margin(known)) worst.set(`${result.key} ${result.scope}`, result)
  }
  return [...worst.values()]
    .filter(result => margin(result) > 0)
    .map(({ scope, key, threshold, actual }) => {
      // "None uncovered" cannot be written as -0, which would mean 0%.
      const value = threshold >= 0 ? actual : actual === 0 ? 100 : -actual
      return { glob: scope === 'global' ? undefined : scope, key, from: threshold, to: format(value, threshold) }
    })
    .filter(({ from, to }) => from !== to)
}

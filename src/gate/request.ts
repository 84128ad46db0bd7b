import type { CoverageMap } from 'istanbul-lib-coverage'
import type { AttributionTable } from '../counting/attribution/table.ts'
import type { Results } from '../counting/results.ts'
import type { ExpectedItems } from './patch/absent.ts'

export const METRICS = ['lines', 'statements', 'functions', 'branches'] as const
export type Metric = (typeof METRICS)[number]

export interface ThresholdResult {
  /** `global`, a glob, or `per-file`. */
  scope: string
  /** The absolute path, for a per-file threshold. */
  file?: string
  key: Metric
  /** The lowest percentage allowed or, when negative, the most uncovered items. */
  threshold: number
  /** A percentage, or the number of uncovered items for a negative threshold. */
  actual: number
  met: boolean
}

type TestsByLine = ReturnType<AttributionTable['namesIn']>

/** How a result differs from an earlier one. */
export interface Comparison {
  /** Percentages. */
  totals: Record<Metric, { before: number; after: number }>
  /** Lines whose code ran in the earlier result and not in this one, though it was not edited. Paths are absolute. */
  lost: { path: string; lines: number[] }[]
}

export interface ReviewRequest {
  map: CoverageMap
  /** What the map was made from, which also says which items are unknown. */
  results?: Results
  /** With attribution, the names of the test files that ran each line of a file. */
  testsOf?(path: string): TestsByLine
  /** Set if there is a baseline. */
  comparison?: Comparison
  /** The messages that let a gate pass. The caller prints these. */
  warnings?: string[]
  /** Vitest's root. It may be a subfolder of the repository, and may be reached through a symlink. */
  root: string
  /** The reports folder, which may not exist yet. */
  directory: string
  /** `coverage.patch` as the user gave it. */
  patch?: unknown
  reporters: [name: 'markdown' | 'github' | 'explorer', options: Record<string, unknown>][]
  /** Coverage is low under the first percentage, and high from the second. */
  watermarks?: Partial<Record<Metric, [number, number]>>
  /** The ordinary thresholds, already judged. */
  thresholds: ThresholdResult[]
  /** Why the data is known to be incomplete. The caller prints these. */
  incomplete: string[]
  /** Whether the map also holds the files that no test loaded, as it does with `coverage.include`. */
  tracksUntested: boolean
  /** Whether the file would be in the map had a test loaded it. */
  isCandidate(path: string): boolean
  /** Whether `--changed` or `coverage.changed` keeps files out of the map. */
  isLimited?: boolean
  expectedItems: ExpectedItems
  sourceOf(path: string): string
  log(text: string): void
  error(text: string): void
}

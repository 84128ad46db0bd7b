import type { CoverageMap } from 'istanbul-lib-coverage'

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

export interface ReviewRequest {
  map: CoverageMap
  /** Vitest's root. It may be a subfolder of the repository, and may be reached through a symlink. */
  root: string
  /** The reports folder, which may not exist yet. */
  directory: string
  /** `coverage.patch` as the user gave it. */
  patch?: unknown
  reporters: [name: 'markdown' | 'github', options: Record<string, unknown>][]
  /** The ordinary thresholds, already judged. */
  thresholds: ThresholdResult[]
  /** Why the data is known to be incomplete. The caller prints these. */
  incomplete: string[]
  /** Whether the map also holds the files that no test loaded, as it does with `coverage.include`. */
  tracksUntested: boolean
  /** Whether the file would be in the map had a test loaded it. */
  isCandidate(path: string): boolean
  sourceOf(path: string): string
  log(text: string): void
  error(text: string): void
}

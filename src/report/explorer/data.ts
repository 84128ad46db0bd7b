// What the reporter hands to the page. Both ship in one file, so this is not a stored format.
// It imports nothing, so that the page's types do not take in Node's side.

export const METRICS = ['lines', 'statements', 'functions', 'branches'] as const
export type Metric = (typeof METRICS)[number]

export interface Tally {
  covered: number
  total: number
}

export type Tallies = Record<Metric, Tally>

/** Lines count from 1, and both ends are included. */
export type Stretch = [first: number, last: number]

/** The id of the element that holds the `Summary`, as JSON. It is deflated and then in base 64, as each part is. */
export const SUMMARY_ID = 'summary'

/** A part holds a few files: for each, its `Detail` as a line of JSON, and then its source. */
export const partId = (part: number): string => `part-${part}`

/** All that the page needs before a file is opened. */
export interface Summary {
  project: string
  files: FileSummary[]
  /** Files that lost their coverage and are not in the figures, because no test loads them any more. */
  unloaded: FileSummary[]
  gates: Gate[]
  incomplete: string[]
  warnings: string[]
  /** Coverage is low under the first percentage, and high from the second. */
  watermarks: Record<Metric, [number, number]>
  change?: { base: string; commit: string; tallies: Tallies }
  /** The baseline's percentages, and this result's. */
  baseline?: Record<Metric, { before: number; after: number }>
  /** With attribution, the names of the test files. */
  tests?: string[]
}

export interface FileSummary {
  /** From the root. */
  name: string
  tallies: Tallies
  /** How many items show as not run only because nobody can tell. */
  unknown?: number
  /** Set if coverable code changed. */
  change?: { tallies: Tallies; gaps: { lines: Stretch; reason: string }[] }
  /** The lines that ran in the baseline and no longer do. */
  lost?: Stretch[]
  /** Where its bytes are, once the part is inflated. */
  place: [part: number, start: number, end: number]
}

export interface Gate {
  /** What is judged, in words. */
  scope: string
  metric: Metric
  /** The lowest percentage allowed or, when negative, the most uncovered items. */
  threshold: number
  /** In the threshold's unit. For a gate on each file, that of the worst one. */
  actual: number
  /** A threshold that is met by incomplete data is unconfirmed. */
  verdict: 'met' | 'missed' | 'unconfirmed'
  /** Set for a gate on each file. */
  missedBy?: { name: string; actual: number }[]
}

/** One file's items, as in `PackedItems`, with their counts. */
export interface Detail {
  statements: number
  names: string[]
  types: string[]
  widths: number[]
  /**
   * The ranges, with each start line counted from the one before, and each end line from its start line.
   * An end column of -1 stands for the end of the line.
   */
  steps: number[]
  /** Statements, then functions, then the arms of each branch. */
  counts: number[]
  /** Indexes into `counts`. */
  unknown: number[]
  changed: Stretch[]
  /** `lines` has the first line, the last line and an index into `sets`, which have indexes into `Summary.tests`. */
  tests?: { sets: number[][]; lines: number[] }
  /** Why there is no source. */
  unreadable?: string
}

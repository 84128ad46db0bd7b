// truecov.json: a result that can be merged, judged and compared later, on any machine. docs/formats.md describes it.
import type { FileCoverageData, Range } from 'istanbul-lib-coverage'
import { compact } from '../../arrays/compact.ts'
import type { StoredAttribution } from '../../counting/attribution/table.ts'
import type { Notice } from '../../counting/notices.ts'
import type { FileResult } from '../../counting/results.ts'
import { LazyItems } from '../../outline/items.ts'
import { fingerprint, lineFingerprints } from '../../syntax/fingerprint.ts'
import type { ShardPosition } from '../shards.ts'

export const REPORT_FILE = 'truecov.json'
export const REPORT_VERSION = 1

/** Start line and column, end line and column. Four zeros stand for an arm that is not written. */
type StoredRange = [number, number, number, number]
type Counted = [...StoredRange, count: number]

export interface StoredFile {
  fingerprint: string
  lineFingerprints: string
  statements: Counted[]
  functions: [name: string, head: StoredRange, body: Counted][]
  branches: [type: string, whole: StoredRange, ...arms: Counted[]][]
  unknown?: number[]
}

/** The files that a run would have reported, had it met them. Globs are read from the root. */
export interface Scope {
  include?: string[]
  exclude: string[]
}

export interface StoredReport {
  truecovReport: number
  /** The root, from the folder that the file was written to, and from the top of the repository. */
  root: { fromReport: string; fromTop: string }
  /** A merged report has those of its inputs. `root` is relative to the report's own. */
  scopes: (Scope & { root: string })[]
  shard?: ShardPosition
  notices: Notice[]
  attribution?: StoredAttribution
  files: Record<string, StoredFile>
}

const storeRange = ({ start, end }: Range): StoredRange => [
  start.line ?? 0,
  start.column ?? 0,
  end.line ?? 0,
  Number.isFinite(end.column) ? end.column : start.line ? END_OF_LINE : 0,
]

/** Istanbul's tools write `null` or `Infinity` for it. */
const END_OF_LINE = 0x7fffffff

export function storeFile(data: FileCoverageData, text: string, unknown?: number[]): StoredFile {
  const { statementMap, fnMap, branchMap, s, f, b } = data
  const counted = (range: Range, count: number): Counted => [...storeRange(range), count]
  return {
    fingerprint: fingerprint(text),
    lineFingerprints: lineFingerprints(text),
    statements: Object.entries(statementMap).map(([id, range]) => counted(range, s[id])),
    functions: Object.entries(fnMap).map(([id, { name, decl, loc }]) => [name, storeRange(decl), counted(loc, f[id])]),
    branches: Object.entries(branchMap).map(([id, { type, loc, locations }]) => [
      type,
      storeRange(loc),
      ...locations.map((range, arm) => counted(range, b[id][arm])),
    ]),
    unknown: unknown?.length ? unknown : undefined,
  }
}

/** Throws if the record is malformed. */
export function openFile({
  fingerprint,
  lineFingerprints,
  statements,
  functions,
  branches,
  unknown,
}: StoredFile): FileResult {
  const ranges: number[] = []
  const counts: number[] = []
  function add(numbers: number[], length: number): void {
    if (numbers.length !== length || !numbers.every(each => Number.isInteger(each) && each >= 0))
      throw new Error('an item is malformed')
    ranges.push(numbers[0], numbers[1], numbers[2], numbers[3])
    if (length === 5) counts.push(numbers[4])
  }
  for (const statement of statements) add(statement, 5)
  for (const [, head, body] of functions) {
    add(head, 4)
    add(body, 5)
  }
  for (const [, whole, ...arms] of branches) {
    add(whole, 4)
    for (const arm of arms) add(arm, 5)
  }
  const [names, types] = [functions, branches].map(list => list.map(([word]) => word))
  if ([fingerprint, lineFingerprints, ...names, ...types].some(each => typeof each !== 'string'))
    throw new Error('a name or a fingerprint is missing')
  const widths = branches.map(branch => branch.length - 2)
  const items = new LazyItems({ statements: statements.length, names, types, widths, ranges: compact(ranges) })
  return { items, counts, unknown: unknown && [...unknown] }
}

// A file's items and counts as flat numbers. Unpacking them into Istanbul's objects would take most of the time.
import type { FileCoverageData, Range } from 'istanbul-lib-coverage'
import type { FileResult } from '../../counting/results.ts'
import type { PackedItems } from '../../outline/items.ts'
import { packedItemsOf } from '../../outline/record.ts'
import type { Detail, Tallies, Tally } from './data.ts'

export type CountedItems = PackedItems & Pick<Detail, 'counts' | 'unknown'>

/** The counts are the map's, like those of every other report, since a subclass of the provider may have changed them. */
export function itemsOf(data: FileCoverageData, result?: FileResult): CountedItems {
  const counts = Object.values(data.s).concat(Object.values(data.f))
  for (const arms of Object.values(data.b)) for (const count of arms) counts.push(count)
  const unknown = result?.unknown?.filter(index => counts[index] === 0) ?? []
  return { ...(packedItemsOf(data) ?? pack(data)), counts, unknown }
}

/** Small numbers are quicker to write and to deflate. See `Detail.steps`. */
export function stepsOf(ranges: PackedItems['ranges']): number[] {
  const steps: number[] = []
  for (let at = 0; at < ranges.length; at += 4) {
    steps.push(ranges[at] - (at > 0 ? ranges[at - 4] : 0), ranges[at + 1], ranges[at + 2] - ranges[at], ranges[at + 3])
  }
  return steps
}

function pack({ statementMap, fnMap, branchMap, s, f, b }: FileCoverageData): PackedItems {
  const ranges: number[] = []
  // Other tools leave out an `else` that nobody wrote, and end a range at `null` or `Infinity`.
  function add(range?: Range): void {
    const { start, end } = range ?? {}
    if (!start?.line) ranges.push(0, 0, 0, 0)
    else
      ranges.push(
        start.line,
        start.column ?? 0,
        end?.line ?? start.line,
        Number.isFinite(end?.column) ? end!.column : -1,
      )
  }
  const shape: PackedItems = { statements: Object.keys(s).length, names: [], types: [], widths: [], ranges }
  for (const id in s) add(statementMap[id])
  for (const id in f) {
    shape.names.push(fnMap[id]?.name ?? '')
    add(fnMap[id]?.decl ?? fnMap[id]?.loc)
    add(fnMap[id]?.loc)
  }
  for (const id in b) {
    shape.types.push(branchMap[id]?.type ?? '')
    shape.widths.push(b[id].length)
    add(branchMap[id]?.loc)
    for (const arm of b[id].keys()) add(branchMap[id]?.locations[arm])
  }
  return shape
}

export function talliesOf({ statements, names, ranges, counts }: CountedItems): Tallies {
  function tally(from: number, to: number): Tally {
    let covered = 0
    for (let index = from; index < to; index++) if (counts[index] > 0) covered++
    return { covered, total: to - from }
  }
  const lines = new Set<number>()
  const ran = new Set<number>()
  for (let id = 0; id < statements; id++) {
    const line = ranges[id * 4]
    if (line === 0) continue
    lines.add(line)
    if (counts[id] > 0) ran.add(line)
  }
  const arms = statements + names.length
  return {
    lines: { covered: ran.size, total: lines.size },
    statements: tally(0, statements),
    functions: tally(statements, arms),
    branches: tally(arms, counts.length),
  }
}

import type { Range } from 'istanbul-lib-coverage'
import type { LineRange } from '../git/diff.ts'

/** Offsets in the source. `end` is excluded. */
export interface Span {
  start: number
  end: number
}

export interface Line extends Span {
  number: number
  /** Differs from `number` after a lone `\r`, which does not end a line for git. */
  gitNumber: number
}

export function linesOf(source: string): Line[] {
  const lines: Line[] = []
  let start = 0
  let gitNumber = 1
  for (const { 0: ending, index } of source.matchAll(/\r\n?|\n|$/g)) {
    lines.push({ start, end: index, number: lines.length + 1, gitNumber })
    start = index + ending.length
    if (ending !== '\r') gitNumber++
  }
  return lines
}

/** `ranges` are in order and do not overlap. */
export function linesIn(lines: Line[], ranges: LineRange[]): Line[] {
  let next = 0
  return lines.filter(({ gitNumber }) => {
    while (next < ranges.length && ranges[next][1] < gitNumber) next++
    return next < ranges.length && ranges[next][0] <= gitNumber
  })
}

/** An implicit `else` has no span. Imported data may have `null` or `Infinity` for the end of a line. */
export function spanOf(lines: Line[], { start, end }: Range): Span | undefined {
  const first = lines[start.line - 1]
  if (!first) return undefined
  const last = lines[end.line - 1] ?? lines.at(-1)!
  return {
    start: Math.min(first.start + (start.column ?? 0), first.end),
    end: Math.min(last.start + (end.column ?? Infinity), last.end),
  }
}

/** The index of the first item that starts at `offset` or later, in a list sorted by start. */
export function firstFrom(spans: Span[], offset: number): number {
  let [low, high] = [0, spans.length]
  while (low < high) {
    const middle = (low + high) >>> 1
    if (spans[middle].start < offset) low = middle + 1
    else high = middle
  }
  return low
}

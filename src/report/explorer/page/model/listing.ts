// One file, line by line: what ran, what did not, and what to say about it.
import { append, lastAtMost } from '../../../../arrays/search.ts'
import { lineStarts } from '../../../../syntax/lines.ts'
import type { Detail, FileSummary, Stretch } from '../../data.ts'
import { Colours, COLOURS } from './colours.ts'
import { type Gap, gapsOf, type Place } from './gaps.ts'
import { type Item, itemsOf, type State } from './items.ts'

export interface Piece {
  text: string
  colour: string
  /** Set for code that did not run. */
  state?: State
}

export interface Line {
  number: number
  pieces: Piece[]
  /** How many characters at its end are left out. */
  cut: number
  /** Missing for a line with nothing to count. */
  state?: State | 'partial'
  /** The highest count of the statements that start on it. */
  count?: number
  /** The items that start on it. */
  items: Item[]
  /** Those of them that begin a gap. */
  causes: Item[]
  /** What the changed-line gate holds against a line that has no gap of its own. */
  fault?: string
  isChanged: boolean
  isLost: boolean
}

/** Only minified code is longer, and a browser takes seconds to lay that out. */
export const LONGEST_LINE = 2000
const PAINTS = [undefined, 'missed', 'unknown'] as const

function flagsOf(stretches: Stretch[], lines: number): Uint8Array {
  const flags = new Uint8Array(lines + 1)
  for (const [first, last] of stretches) flags.fill(1, first, last + 1)
  return flags
}

export class Listing {
  readonly file: FileSummary
  readonly detail: Detail
  readonly text: string
  readonly length: number
  readonly items: Item[]
  readonly gaps: Gap[]
  /** The lines that the changed-line gate finds uncovered. A changed condition is among them if any of its arms is. */
  readonly changedGaps: Place[]
  readonly colours: Colours
  #starts: number[]
  #items = new Map<number, Item[]>()
  #gapStarts: number[]
  #changedGapsByLine: Map<number, Place>
  /** For each offset, the innermost item's index in `PAINTS`. */
  #paints: Uint8Array
  #changed: Uint8Array
  #lost: Uint8Array

  constructor(file: FileSummary, detail: Detail, text: string) {
    this.file = file
    this.detail = detail
    this.text = text
    const starts = (this.#starts = lineStarts(text))
    this.length = starts.length - Number(starts.length > 1 && starts.at(-1) === text.length)
    this.colours = new Colours(file.name, text)
    this.#changed = flagsOf(detail.changed, this.length)
    this.#lost = flagsOf(file.lost ?? [], this.length)
    this.#paints = new Uint8Array(text.length)
    const items = (this.items = detail.unreadable === undefined ? itemsOf(detail, text, starts) : [])
    for (const item of items) {
      append(this.#items, item.line, item)
      this.#paints.fill(item.state === 'ran' ? 0 : PAINTS.indexOf(item.state), item.start, item.end)
    }
    this.gaps = gapsOf(items, offset => lastAtMost(starts, offset) + 1)

    this.#gapStarts = this.gaps.map(gap => gap.lines[0])
    this.changedGaps = (file.change?.gaps ?? []).map(({ lines, reason }) => {
      const { state = 'missed', words = reason } = this.gapAt(lines[0]) ?? {}
      return { lines, state, words }
    })
    this.#changedGapsByLine = new Map(this.changedGaps.map(gap => [gap.lines[0], gap]))
  }

  /** Without its line break. */
  textOf(number: number): string {
    const text = this.text.slice(this.#starts[number - 1], this.#starts[number])
    return text.slice(0, text.length - (text.endsWith('\r\n') ? 2 : Number(text.endsWith('\n') || text.endsWith('\r'))))
  }

  line(number: number): Line {
    const start = this.#starts[number - 1]
    const text = this.textOf(number)
    const shown = text.slice(0, LONGEST_LINE)
    const colours = this.colours.upTo(start + shown.length)
    const [codeStart, codeEnd] = [text.length - text.trimStart().length, text.trimEnd().length]
    const isComment = (at: number): boolean => COLOURS[colours[start + at]] === 'comment'
    const hasCode = codeStart < codeEnd && !(isComment(codeStart) && isComment(codeEnd - 1))
    const paintAt = (at: number): number => (hasCode && at >= codeStart && at < codeEnd ? this.#paints[start + at] : 0)

    const pieces: Piece[] = []
    for (let from = 0, to = 1; from < shown.length; to++) {
      if (to < shown.length && colours[start + to] === colours[start + from] && paintAt(to) === paintAt(from)) continue
      pieces.push({ text: shown.slice(from, to), colour: COLOURS[colours[start + from]], state: PAINTS[paintAt(from)] })
      from = to
    }

    const items = this.#items.get(number) ?? []
    let count: number | undefined
    for (const item of items) if (item.kind === 'statement') count = Math.max(count ?? 0, item.count)
    const state = stateOf(items, pieces, count)
    return {
      number,
      pieces,
      cut: text.length - shown.length,
      state,
      count,
      items,
      causes: this.gapAt(number)?.causes.filter(cause => cause.line === number) ?? [],
      fault: state === 'ran' || !state ? this.#changedGapsByLine.get(number)?.words : undefined,
      isChanged: this.#changed[number] === 1,
      isLost: this.#lost[number] === 1,
    }
  }

  gapAt(line: number): Gap | undefined {
    const gap = this.gaps[lastAtMost(this.#gapStarts, line)]
    return gap && line <= gap.lines[1] ? gap : undefined
  }

  isChanged([first, last]: Stretch): boolean {
    return this.#changed.subarray(first, last + 1).includes(1)
  }

  /** Indexes into `Summary.tests`. Missing without attribution, and for a line with no code. */
  testsOn(number: number): number[] | undefined {
    const { sets = [], lines = [] } = this.detail.tests ?? {}
    for (let at = 0; at < lines.length && lines[at] <= number; at += 3) {
      if (number <= lines[at + 1]) return sets[lines[at + 2]]
    }
    return undefined
  }
}

function stateOf(items: Item[], pieces: Piece[], count: number | undefined): Line['state'] {
  const has = (state: State): boolean => [...items, ...pieces].some(each => each.state === state)
  // Where statements start, they decide, as they do for the figure of lines.
  const ran = count === undefined ? has('ran') : count > 0
  if (has('missed')) return ran ? 'partial' : 'missed'
  return has('unknown') ? 'unknown' : ran ? 'ran' : undefined
}

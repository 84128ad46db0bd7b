// Pairs the items that another tool, or another compilation, found in a file with those of the file's outline.
import type { FileCoverageData, Range } from 'istanbul-lib-coverage'
import { append } from '../arrays/search.ts'
import type { Items } from './items.ts'

interface Item {
  /** Items pair only within a family: statements, functions, or branches of one type. */
  family: string
  range: Range
  /** Where its counts are in the flat list. */
  slot: number
  width: number
}

export interface Pairing {
  /** For each count of the outline, the index of the other side's count, or -1. */
  from: Int32Array
}

function itemsOf({ statementMap, fnMap, branchMap }: Items): Item[] {
  let slot = 0
  const item = (family: string, range: Range, width: number): Item => ({
    family,
    range,
    width,
    slot: (slot += width) - width,
  })
  return [
    ...Object.values(statementMap).map(range => item('statement', range, 1)),
    ...Object.values(fnMap).map(({ loc }) => item('function', loc, 1)),
    ...Object.values(branchMap).map(({ type, loc, locations }) =>
      item(`${type} of ${locations.length}`, loc, locations.length),
    ),
  ]
}

export function flatCounts({ statementMap, fnMap, branchMap, s, f, b }: FileCoverageData): number[] {
  return [
    ...Object.keys(statementMap).map(id => s[id]),
    ...Object.keys(fnMap).map(id => f[id]),
    ...Object.keys(branchMap).flatMap(id => branchMap[id].locations.map((_, arm) => b[id]?.[arm])),
  ]
}

/** From strict to loose. Items that came through a source map have the right line, but often not the right column. */
const KEYS: ((item: Item) => string)[] = [
  ({ family, range: { start, end } }) => `${family} ${start.line}:${start.column} ${end.line}:${end.column}`,
  ({ family, range: { start } }) => `${family} ${start.line}:${start.column}`,
  ({ family, range: { start } }) => `${family} ${start.line}`,
  ({ family, range: { end } }) => `${family} ${end.line}`,
]

export function pairItems(outline: Items, other: Items): Pairing {
  const inOrder = (items: Item[]): Item[] =>
    items.sort((a, b) => a.range.start.line - b.range.start.line || a.range.start.column - b.range.start.column)
  let ours = inOrder(itemsOf(outline))
  let theirs = inOrder(itemsOf(other))
  const from = new Int32Array(ours.reduce((size, { width }) => size + width, 0)).fill(-1)
  for (const keyOf of KEYS) {
    const waiting = new Map<string, Item[]>()
    for (const item of ours.toReversed()) append(waiting, keyOf(item), item)
    theirs = theirs.filter(item => {
      const partner = waiting.get(keyOf(item))?.pop()
      for (let arm = 0; partner && arm < item.width; arm++) from[partner.slot + arm] = item.slot + arm
      return !partner
    })
    ours = ours.filter(({ slot }) => from[slot] < 0)
  }
  return { from }
}

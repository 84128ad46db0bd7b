// A file's statements, functions and branches. A large project has millions of locations, which as Istanbul's objects
// would be most of the provider's memory. So they are kept as numbers, and unpacked for one file at a time.
import type { FileCoverageData, Range } from 'istanbul-lib-coverage'
import type { Compact } from '../arrays/compact.ts'

export type Items = Pick<FileCoverageData, 'statementMap' | 'fnMap' | 'branchMap'>

export interface PackedItems {
  statements: number
  /** One for each function. */
  names: string[]
  /** One for each branch. */
  types: string[]
  widths: number[]
  /**
   * Four numbers for each range: those of the statements, each function's name and body, then each branch and its
   * arms. A line of zero stands for an arm that is not written.
   */
  ranges: Compact
}

/** `rangeAt` gives the object in which to write the range of that index. */
function unpack({ statements, names, types, widths, ranges }: PackedItems, rangeAt: (index: number) => Range): Items {
  const items: Items = { statementMap: {}, fnMap: {}, branchMap: {} }
  let at = -4
  function next(): Range {
    at += 4
    if (ranges[at] === 0) return { start: {}, end: {} } as Range
    const range = rangeAt(at / 4)
    range.start.line = ranges[at]
    range.start.column = ranges[at + 1]
    range.end.line = ranges[at + 2]
    range.end.column = ranges[at + 3]
    return range
  }
  for (let id = 0; id < statements; id++) items.statementMap[id] = next()
  for (let id = 0; id < names.length; id++) {
    const decl = next()
    const loc = next()
    items.fnMap[id] = { name: names[id], decl, loc, line: loc.start.line }
  }
  for (let id = 0; id < types.length; id++) {
    const loc = next()
    items.branchMap[id] = { loc, type: types[id], locations: listOf(widths[id], next), line: loc.start.line }
  }
  return items
}

/** A list that grows by `push` takes room for 17 entries, and most branches have two arms. */
export function listOf<T>(length: number, next: () => T): T[] {
  return length === 2 ? [next(), next()] : length === 1 ? [next()] : Array.from({ length }, next)
}

/** Unpacks a file, and keeps it until another is asked for. */
class Unpacker {
  #packed?: PackedItems
  #items?: Items
  #rangeAt: (index: number) => Range

  constructor(rangeAt: (index: number) => Range) {
    this.#rangeAt = rangeAt
  }

  of(packed: PackedItems): Items {
    if (packed !== this.#packed) this.#items = unpack((this.#packed = packed), this.#rangeAt)
    return this.#items!
  }
}

const newRange = (): Range => ({ start: { line: 0, column: 0 }, end: { line: 0, column: 0 } })
const fresh = new Unpacker(newRange)
const spareRanges: Range[] = []
const recycled = new Unpacker(index => (spareRanges[index] ??= newRange()))

/** Items that are unpacked when they are read. */
export class LazyItems implements Items {
  readonly packed: PackedItems

  constructor(packed: PackedItems) {
    this.packed = packed
  }

  get statementMap(): Items['statementMap'] {
    return fresh.of(this.packed).statementMap
  }

  get fnMap(): Items['fnMap'] {
    return fresh.of(this.packed).fnMap
  }

  get branchMap(): Items['branchMap'] {
    return fresh.of(this.packed).branchMap
  }
}

/** Maps that belong to the caller. */
export function ownItems(packed: PackedItems): Items {
  return unpack(packed, newRange)
}

/** Maps that must not be changed, and that hold only until those of another file are borrowed. */
export function borrowItems(packed: PackedItems): Items {
  return recycled.of(packed)
}

export function lineOfStatement({ statements, ranges }: PackedItems, id: number): number | undefined {
  return id < statements ? ranges[id * 4] : undefined
}

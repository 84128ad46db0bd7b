// A file's statements, functions and branches. A large project has millions of locations, which as Istanbul's objects
// would be most of the provider's memory. So they are kept as numbers, and unpacked for one file at a time.
import type { FileCoverageData, Range } from 'istanbul-lib-coverage'

export type Items = Pick<FileCoverageData, 'statementMap' | 'fnMap' | 'branchMap'>

const ITEM_MAPS = ['statementMap', 'fnMap', 'branchMap'] as const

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
  ranges: Int32Array
}

let latest: { packed: PackedItems; items: Items } | undefined

function unpack(packed: PackedItems): Items {
  if (latest?.packed === packed) return latest.items
  const { statements, names, types, widths, ranges } = packed
  const items: Items = { statementMap: {}, fnMap: {}, branchMap: {} }
  let at = -4
  function next(): Range {
    at += 4
    if (ranges[at] === 0) return { start: {}, end: {} } as Range
    return {
      start: { line: ranges[at], column: ranges[at + 1] },
      end: { line: ranges[at + 2], column: ranges[at + 3] },
    }
  }
  for (let id = 0; id < statements; id++) items.statementMap[id] = next()
  for (let id = 0; id < names.length; id++) {
    const decl = next()
    const loc = next()
    items.fnMap[id] = { name: names[id], decl, loc, line: loc.start.line }
  }
  for (let id = 0; id < types.length; id++) {
    const loc = next()
    const locations: Range[] = []
    while (locations.length < widths[id]) locations.push(next())
    items.branchMap[id] = { loc, type: types[id], locations, line: loc.start.line }
  }
  latest = { packed, items }
  return items
}

/** Items that are unpacked when they are read. */
export class LazyItems implements Items {
  readonly packed: PackedItems

  constructor(packed: PackedItems) {
    this.packed = packed
  }

  get statementMap(): Items['statementMap'] {
    return unpack(this.packed).statementMap
  }

  get fnMap(): Items['fnMap'] {
    return unpack(this.packed).fnMap
  }

  get branchMap(): Items['branchMap'] {
    return unpack(this.packed).branchMap
  }
}

const untouched = new WeakMap<FileCoverageData, Items>()

/** Lets go of a record's maps until someone asks for one. They then become plain properties, which may be changed. */
export function deferItems(data: FileCoverageData, items: Items): void {
  function settle(): FileCoverageData {
    untouched.delete(data)
    for (const name of ITEM_MAPS) Object.defineProperty(data, name, { value: items[name], writable: true })
    // They now belong to the record.
    latest = undefined
    return data
  }
  untouched.set(data, items)
  for (const name of ITEM_MAPS) {
    Object.defineProperty(data, name, {
      get: () => settle()[name],
      set(value) {
        settle()[name] = value
      },
    })
  }
}

/** The record for a reader that changes nothing, and so need not make it keep its maps. */
export function readOnly(data: FileCoverageData): FileCoverageData {
  if (!untouched.has(data)) return data
  const getters = ITEM_MAPS.map(name => [name, { enumerable: true, get: () => (untouched.get(data) ?? data)[name] }])
  return Object.defineProperties(
    {},
    { ...Object.getOwnPropertyDescriptors(data), ...Object.fromEntries(getters) },
  ) as never
}

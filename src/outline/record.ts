// Istanbul's record of a file, whose items stay packed for as long as nobody may change them.
import libCoverage, { type FileCoverage, type FileCoverageData } from 'istanbul-lib-coverage'
import { borrowItems, type Items, LazyItems, lineOfStatement, listOf, ownItems, type PackedItems } from './items.ts'

const ITEM_MAPS = ['statementMap', 'fnMap', 'branchMap'] as const

const untouched = new WeakMap<FileCoverageData, PackedItems>()

/** `counts` is the flat list that an outline describes. */
export function toFileCoverage(path: string, items: Items, counts?: ArrayLike<number>): FileCoverageData {
  const data: FileCoverageData = { path, statementMap: {}, fnMap: {}, branchMap: {}, s: {}, f: {}, b: {} }
  let index = 0
  // A count found by subtraction falls below zero when a throw that V8 could not see came between its two terms.
  const next = (): number => (counts ? Math.max(0, counts[index++]) : 0)
  if (items instanceof LazyItems) {
    const { statements, names, widths } = items.packed
    for (let id = 0; id < statements; id++) data.s[id] = next()
    for (let id = 0; id < names.length; id++) data.f[id] = next()
    for (let id = 0; id < widths.length; id++) data.b[id] = listOf(widths[id], next)
    return withDeferredItems(data, items.packed)
  }
  const { statementMap, fnMap, branchMap } = items
  for (const id in statementMap) data.s[id] = next()
  for (const id in fnMap) data.f[id] = next()
  for (const id in branchMap) data.b[id] = branchMap[id].locations.map(next)
  return Object.assign(data, { statementMap, fnMap, branchMap })
}

/** The maps become plain properties when someone asks for one. */
function withDeferredItems(data: FileCoverageData, packed: PackedItems): FileCoverageData {
  function settle(): FileCoverageData {
    untouched.delete(data)
    const items = ownItems(packed)
    for (const name of ITEM_MAPS) Object.defineProperty(data, name, { value: items[name], writable: true })
    return data
  }
  untouched.set(data, packed)
  for (const name of ITEM_MAPS) {
    Object.defineProperty(data, name, {
      get: () => settle()[name],
      set(value) {
        settle()[name] = value
      },
    })
  }
  return data
}

/** The record's items, unless someone has asked for its maps and so may have changed them. */
export function packedItemsOf(data: FileCoverageData): PackedItems | undefined {
  return untouched.get(data)
}

/** The record for a reader that changes nothing, and is done with one file's maps before it reads another's. */
export function readOnly(data: FileCoverageData): FileCoverageData {
  const packed = untouched.get(data)
  if (!packed) return data
  const items = (): Items => (untouched.has(data) ? borrowItems(packed) : data)
  const getters = ITEM_MAPS.map(name => [name, { enumerable: true, get: () => items()[name] }])
  return Object.defineProperties(
    {},
    { ...Object.getOwnPropertyDescriptors(data), ...Object.fromEntries(getters) },
  ) as never
}

/** For each line on which a statement starts, the highest count of those statements. Nothing is unpacked for it. */
export function countLines(data: FileCoverageData): Record<number, number> {
  const { s } = data
  const packed = untouched.get(data)
  const counts: Record<number, number> = {}
  for (const id in s) {
    const line = packed ? lineOfStatement(packed, Number(id)) : data.statementMap[id]?.start.line
    if (line !== undefined && !(counts[line] >= s[id])) counts[line] = s[id]
  }
  return counts
}

/** Istanbul's constructor would read the maps, to check that they are there. */
export function wrapRecord(data: FileCoverageData): FileCoverage {
  return Object.assign(libCoverage.createFileCoverage(data.path), { data })
}

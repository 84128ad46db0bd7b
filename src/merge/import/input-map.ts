// Raw Istanbul data for compiled code, as in `.nyc_output` and `window.__coverage__`, still has the code's source map.
import type { FileCoverageData, Location, Range } from 'istanbul-lib-coverage'
import { lastAtMost } from '../../arrays/search.ts'
import type { MappedSource } from '../../syntax/source-map.ts'

const COLUMNS = 2 ** 28
const NOWHERE = { start: {}, end: {} } as Range

/** The items of `file` that begin in `source`, with their places there. */
export function itemsInSource(file: FileCoverageData, { path, segments }: MappedSource): FileCoverageData {
  const keys = Float64Array.from(
    { length: segments.length / 4 },
    (_, index) => segments[index * 4] * COLUMNS + segments[index * 4 + 1],
  )
  const keyOf = ({ line, column }: Location): number => (line - 1) * COLUMNS + column
  const isOwn = (index: number): boolean => segments[index * 4 + 2] >= 0
  const locationOf = (index: number, step: number): Location => ({
    line: segments[index * 4 + 2] + 1,
    column: segments[index * 4 + 3] + step,
  })

  function rangeOf(range: Range | undefined): Range | undefined {
    if (!range?.start.line) return undefined
    const [from, to] = [keyOf(range.start), keyOf(range.end) - 1]
    let first = lastAtMost(keys, from)
    // A segment holds only to the end of its line.
    if (first < 0 || (isOwn(first) && segments[first * 4] !== range.start.line - 1)) first++
    if (!isOwn(first) || segments[first * 4] !== range.start.line - 1 || keys[first] > to) return undefined
    const last = lastAtMost(keys, to)
    return { start: locationOf(first, 0), end: locationOf(isOwn(last) ? last : first, 1) }
  }

  const own: FileCoverageData = { path, statementMap: {}, fnMap: {}, branchMap: {}, s: file.s, f: file.f, b: file.b }
  for (const [id, range] of Object.entries(file.statementMap)) {
    const found = rangeOf(range)
    if (found) own.statementMap[id] = found
  }
  for (const [id, { name, decl, loc }] of Object.entries(file.fnMap)) {
    const found = rangeOf(loc)
    if (found) own.fnMap[id] = { name, decl: rangeOf(decl) ?? found, loc: found, line: 0 }
  }
  for (const [id, { type, loc, locations }] of Object.entries(file.branchMap)) {
    const found = rangeOf(loc)
    if (found)
      own.branchMap[id] = { type, loc: found, locations: locations.map(each => rangeOf(each) ?? NOWHERE), line: 0 }
  }
  return own
}

// Ties the items of Istanbul's instrumenter to the sites of a source. It may have seen the source itself, or compiled
// code, whose items came back through a source map: a little moved, with some lost and some that nobody wrote.
import type { FileCoverageData, Range } from 'istanbul-lib-coverage'
import { lastAtMost } from '../../arrays/search.ts'
import type { Span } from '../../syntax/ast.ts'
import type { Edges, Reading } from './readings.ts'
import type { Site, Sites, Stretch } from './sites.ts'

interface Counted extends Span {
  count: number
}

/** How many sites beside an item's start are tried for it. */
const NEIGHBOURS = 8
const RANGES_PER_STRAY_END = 50

/** Whether the instrumenter saw the source itself. Its output has these fields, and a remapped copy has open ends. */
export function isOfSourceItself(file: FileCoverageData): boolean {
  const isAsWritten =
    'hash' in file || [file.fnMap, file.branchMap].some(map => Object.values(map).some(({ line }) => line))
  return isAsWritten && rangesOf(file).every(({ end }) => Number.isFinite(end.column))
}

function rangesOf({ statementMap, fnMap, branchMap }: FileCoverageData): Range[] {
  const others = [...Object.values(fnMap), ...Object.values(branchMap)].map(({ loc }) => loc)
  return [...Object.values(statementMap), ...others].filter(range => range?.start.line)
}

/** Above zero if the positions cannot belong to the text, and the higher the more of them cannot. */
export function misfitOf(file: FileCoverageData, reading: Reading, edges: Edges): number {
  const ranges = rangesOf(file)
  if (isOfSourceItself(file))
    return ranges.filter(
      ({ start, end }) => !edges.isNode({ start: reading.offsetOf(start), end: reading.offsetOf(end) }),
    ).length
  // The end of an item is only estimated from a map, and some come out as nonsense.
  const endsAstray = ranges.filter(range => {
    const { start, end } = reading.spanOf(range)
    if (!range.end.line || end < start) return false
    return Number.isFinite(range.end.column) ? ![end, end + 1, end - 1].some(edges.isBetweenTokens) : Number.isNaN(end)
  })
  const startsAstray = ranges.filter(({ start }) => !edges.isBetweenTokens(reading.offsetOf(start)))
  return startsAstray.length + Math.max(0, endsAstray.length - Math.floor(ranges.length / RANGES_PER_STRAY_END))
}

/** `leftOut` says whether a hint takes out the code at an offset. */
export function countSites(
  file: FileCoverageData,
  sites: Sites,
  reading: Reading,
  leftOut: (offset: number) => boolean,
): void {
  const counted = (range: Range, count: number): Counted => ({ ...reading.spanOf(range), count: Math.max(0, count) })
  const statements = [...sites.statements.values()]
  assign(
    statements,
    Object.entries(file.statementMap).map(([id, range]) => counted(range, file.s[id])),
  )
  assign(
    [...sites.functions.values()],
    Object.entries(file.fnMap).map(([id, { loc }]) => counted(loc, file.f[id])),
  )

  const branches = Object.entries(file.branchMap).map(([id, { type, loc, locations }]) => ({
    type,
    start: reading.offsetOf((loc ?? locations[0]).start),
    arms: locations.map((range, index) => counted(range, file.b[id][index])),
  }))
  const defaults = new Map(
    [...sites.arms.values()].filter(({ head, start }) => head < start).map(site => [site.head, site]),
  )
  for (const { start, arms } of branches.filter(({ type }) => type === 'if')) {
    const own = sites.ifs.get(start)
    // A default value may have been lowered to an `if`.
    const kept = !own ? [defaults.get(start)] : arms.length === 2 ? own : [own[leftOut(own[0].start) ? 1 : 0]]
    for (const [index, site] of kept.entries()) if (site) site.count ??= arms[index].count
  }
  assignArms(
    sites,
    branches.filter(({ type }) => type !== 'if'),
  )
  if (!isOfSourceItself(file)) undoSums(statements)
}

function assignArms(sites: Sites, branches: { type: string; arms: Counted[] }[]): void {
  const choices = sites.choices.toSorted((a, b) => a.arms.at(-1)!.inner - b.arms.at(-1)!.inner)
  const lasts = choices.map(({ arms }) => arms.at(-1)!.inner)
  const unpaired = branches.filter(({ type, arms }) => {
    // An arm that has no segment of its own begins somewhere in the arm before it.
    const fits = (site: Site, index: number, all: Site[]): boolean =>
      arms[index].start <= site.inner &&
      arms[index].end > site.start &&
      arms[index].start >= (all[index - 1]?.start ?? 0)
    const at = lastAtMost(lasts, (arms.at(-1)?.start ?? 0) - 1) + 1
    const own = choices
      .slice(at, at + NEIGHBOURS)
      .find(
        each =>
          each.type === type &&
          each.arms.length === arms.length &&
          each.arms.at(-1)!.count === undefined &&
          each.arms.every(fits),
      )
    for (const [index, site] of own?.arms.entries() ?? []) site.count = arms[index].count
    return !own
  })

  // What is left has no such choice, or was lowered, or lost an arm to a hint. Its arms are taken one by one.
  const byStart = indexOf([...sites.arms.values()].filter(site => site.count === undefined))
  for (const { type, arms } of unpaired) {
    for (const [index, { start, count }] of arms.entries()) {
      const site = byStart.get(start)
      if (!site || arms[index - 1]?.start === start) continue
      // The branches that `?.` and `??` are lowered to begin where their first operand does.
      if (site === site.stretch.sites[0] || (type === 'binary-expr' && index === 0))
        site.count = Math.max(site.count ?? 0, count)
    }
  }
}

/** Istanbul adds up the items that map to one range, as the steps of a lowered pattern do. No count rises along a stretch. */
function undoSums(statements: Site[]): void {
  const latest = new Map<Stretch, number>()
  for (const site of statements) {
    if (!site.count) continue
    const before = latest.get(site.stretch) ?? site.stretch.sites[0].count
    if (before && site.count % before === 0) site.count = before
    latest.set(site.stretch, site.count)
  }
}

function indexOf(sites: Site[]): Map<number, Site> {
  return new Map([...sites.map(site => [site.inner, site] as const), ...sites.map(site => [site.start, site] as const)])
}

/** Gives each site the count of the item that fits it best, if there is one that fits. */
function assign(sites: Site[], items: Counted[]): void {
  const byStart = indexOf(sites)
  const byHead = sites.toSorted((a, b) => a.head - b.head)
  const heads = byHead.map(({ head }) => head)
  const misfits = new Map<Site, number>()
  for (const item of items) {
    let site = byStart.get(item.start)
    // Where a map has no segment for a site, the item begins at an earlier token of its head. So does the getter that a
    // compiler writes for an export, which ends there too.
    for (let index = lastAtMost(heads, item.start), tries = NEIGHBOURS; !site && index >= 0 && tries-- > 0; index--) {
      if (item.start < byHead[index].start && item.end > byHead[index].start) site = byHead[index]
    }
    // That getter may have no end. At the top of a module it shows by not having run.
    if (!site || (item.start < site.start && item.count === 0 && !site.owner)) continue
    const misfit = Math.abs(item.end - site.end) + (item.start < site.start ? 2 ** 32 : 0)
    if (misfit >= (misfits.get(site) ?? Infinity)) continue
    misfits.set(site, misfit)
    site.count = item.count
  }
}

/** The offsets at which the data has anything, in order. */
export function offsetsOf(file: FileCoverageData, reading: Reading): number[] {
  return rangesOf(file)
    .flatMap(range => Object.values(reading.spanOf(range)))
    .filter(offset => offset >= 0)
    .sort((a, b) => a - b)
}

// Moves the counts of one file in Istanbul's JSON onto truecov's own items.
import type { FileCoverageData, Location } from 'istanbul-lib-coverage'
import { lastAtMost } from '../../arrays/search.ts'
import type { Source } from '../../counting/sources.ts'
import type { Outline } from '../../outline/outline.ts'
import { flatCounts, pairItems } from '../../outline/pair.ts'
import { lineStarts } from '../../syntax/lines.ts'
import { languageOf, parse, withinStack } from '../../syntax/parse.ts'
import { inference } from './infer.ts'
import { countSites, isOfSourceItself, misfitOf, offsetsOf } from './instrumented.ts'
import { type Edges, edgesOf, type Reading, readingsOf } from './readings.ts'
import { type Site, type Sites, sitesOf, type StatementSite } from './sites.ts'
import { countSitesByBlocks, isByLine, linesFit } from './v8-blocks.ts'

/**
 * A count for each item of the outline, where the data gives one. Nothing if the data is for another text: it does not
 * say which text it was made from, so its positions have to, unless `isCurrent` settles that.
 */
export function transfer(
  file: FileCoverageData,
  source: Source,
  outline: Outline,
  isCurrent: boolean,
): (number | undefined)[] | undefined {
  const lang = source.isCompiled ? undefined : languageOf(source.path, source.text)
  if (!lang) return transferToComponent(file, outline, isCurrent)
  const parsed = parse(source.text, lang)
  const sites = withinStack(() => sitesOf(parsed.program))
  const ours = sitesOfItems(outline, sites, source.text)
  const statements = ours.slice(0, Object.keys(outline.statementMap).length) as StatementSite[]
  sites.top.otherwise = flatCounts(file).some(count => count > 0) ? 1 : 0
  // A compiler and the reader of its map may disagree on whether these end a line. What they write then is nonsense.
  const isRisky = hasSeparators(source.text)
  let doubted = new Set<Site>()
  if (isByLine(file)) {
    const reading = readingsOf(source).find(each => linesFit(file, sites, each))
    if (!reading || (!countSitesByBlocks(file, sites, reading, source.hadBom) && isRisky)) return undefined
  } else {
    const { reading, misfit } = bestReading(file, source, sites, edgesOf(source.text, parsed))
    countSites(file, sites, reading, offset => isLeftOut(outline, offset))
    const uncounted = statements.filter(({ count }) => count === undefined)
    if (isRisky && uncounted.length > statements.length / 3) return undefined
    if (!isCurrent) {
      const offsets = offsetsOf(file, reading)
      const added = parsed.program.body.find(({ start }) => start >= (offsets.at(-1) ?? 0))?.start ?? Infinity
      const isNew = isOfSourceItself(file) ? ({ field }: StatementSite) => !field : ({ start }: Site) => start >= added
      if (misfit > 0 || uncounted.some(isNew) || hasNewBranch(sites, new Set(ours), isOfSourceItself(file)))
        return undefined
      doubted = new Set(uncounted.filter(site => mayBeNew(site, offsets)))
    }
  }
  const countOf = inference()
  return withinStack(() =>
    ours.map(site => {
      const count = site && countOf(site)
      return doubted.has(site!) && sites.top.otherwise ? undefined : count
    }),
  )
}

export const hasSeparators = (text: string): boolean => /[\u2028\u2029]/.test(text)

function bestReading(
  file: FileCoverageData,
  source: Source,
  sites: Sites,
  edges: Edges,
): { reading: Reading; misfit: number } {
  const hits = (reading: Reading): number =>
    Object.values(file.statementMap).filter(({ start }) => sites.statements.has(reading.offsetOf(start))).length
  return readingsOf(source)
    .map(reading => ({ reading, misfit: misfitOf(file, reading, edges) }))
    .sort((a, b) => a.misfit - b.misfit || hits(b.reading) - hits(a.reading))[0]
}

/** Whether the data has a statement, but no trace of a branch that the source has in it. */
function hasNewBranch({ statements, ifs, choices }: Sites, kept: Set<Site | undefined>, isExact: boolean): boolean {
  const isMissing = (arms: Site[]): boolean =>
    arms.every(arm => kept.has(arm) && arm.count === undefined && (isExact || !arm.owner?.pauses))
  const inOrder = [...statements.values()].sort((a, b) => a.start - b.start)
  const starts = inOrder.map(({ start }) => start)
  function isInCounted(offset: number): boolean {
    const statement = inOrder[lastAtMost(starts, offset)]
    return statement?.count !== undefined && offset < statement.end
  }
  return (
    [...ifs].some(([start, arms]) => isMissing(arms) && isInCounted(start)) ||
    choices.some(({ arms }) => isMissing(arms) && isInCounted(arms[0].start))
  )
}

/** A statement of which the data has no trace may stand where a blank line was. A state machine leaves few traces. */
function mayBeNew({ head, end, owner, field }: StatementSite, offsets: number[]): boolean {
  return !field && !owner?.pauses && !(offsets[lastAtMost(offsets, end - 1)] >= head)
}

const isLeftOut = ({ uncounted }: Outline, offset: number): boolean =>
  uncounted.some(({ start, end }) => start <= offset && offset < end)

/** The site of each count in the outline. */
function sitesOfItems(outline: Outline, sites: Sites, text: string): (Site | undefined)[] {
  const lines = lineStarts(text)
  const offsetOf = ({ line, column }: Location): number => lines[line - 1] + column
  const arms = Object.values(outline.branchMap).flatMap(({ type, loc, locations }) => {
    if (type !== 'if') return locations.map(({ start }) => sites.arms.get(offsetOf(start)))
    const both = sites.ifs.get(offsetOf(loc.start))!
    return locations.length === 2 ? both : both[isLeftOut(outline, both[0].start) ? 1 : 0]
  })
  return [
    ...Object.values(outline.statementMap).map(({ start }) => sites.statements.get(offsetOf(start))),
    ...Object.values(outline.fnMap).map(({ loc }) => sites.functions.get(offsetOf(loc.start))),
    ...arms,
  ]
}

/** A component's items differ from compiler to compiler, so only half of them have to pair up. */
function transferToComponent(
  file: FileCoverageData,
  outline: Outline,
  isCurrent: boolean,
): (number | undefined)[] | undefined {
  const theirs = flatCounts(file)
  const { from } = pairItems(outline, file)
  const statements = Object.keys(outline.statementMap).length
  const paired = from.subarray(0, statements).filter(index => index >= 0).length
  if (!isCurrent && paired < Math.min(Object.keys(file.statementMap).length, statements) / 2) return undefined
  return Array.from(from, index => (index < 0 ? undefined : Math.max(0, theirs[index])))
}

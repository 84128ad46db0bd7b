// Istanbul's JSON as c8 and Jest's V8 provider write it. Its "statements" are the lines of the file, and its "branches"
// are V8's ranges: one for each function that was called, and one for each block in it whose count differs.
import type { FileCoverageData, Range } from 'istanbul-lib-coverage'
import { lastAtMost } from '../../arrays/search.ts'
import type { Span } from '../../syntax/ast.ts'
import type { Reading } from './readings.ts'
import type { FunctionSite, Site, Sites, StatementSite } from './sites.ts'

interface Block extends Span {
  count: number
  name?: string
}

/** How far a map may move the ends of a function: its start to that of its declaration, its end past a few tokens. */
const START_SLACK = 40
const END_SLACK = 12

export function isByLine(file: FileCoverageData): boolean {
  const lines = Object.values(file.statementMap)
  const hasBlocks = 'all' in file || Object.values(file.branchMap).some(({ type }) => type === 'branch')
  return hasBlocks && lines.every(({ start, end }) => start.column === 0 && start.line === end.line)
}

/** Whether each line has the length that the data gives, and each statement is on one of them. */
export function linesFit({ statementMap }: FileCoverageData, sites: Sites, reading: Reading): boolean {
  const lines = Object.values(statementMap)
  const isWhole = ({ end }: Range): boolean => reading.offsetOf(end) === reading.offsetOf({ ...end, column: Infinity })
  const last = lines.length > 0 ? reading.offsetOf(lines.at(-1)!.end) : 0
  return lines.every(isWhole) && [...sites.statements.keys()].every(start => start < last)
}

/** Returns whether each function that was called has been found. */
export function countSitesByBlocks(file: FileCoverageData, sites: Sites, reading: Reading, hadBom: boolean): boolean {
  const spanOf = hadBom ? spansAfterBom(sites, reading) : (range: Range) => reading.spanOf(range)
  const names = new Map<string, Block>()
  for (const [id, { name, loc }] of Object.entries(file.fnMap)) {
    const { start, end } = spanOf(loc)
    names.set(`${start} ${end}`, { start, end, name, count: file.f[id] })
  }
  const ranges = Object.entries(file.branchMap)
    .map(([id, { loc }]): Block => ({ ...spanOf(loc), count: file.b[id][0] }))
    .filter(({ start, end }) => start < end)
  const functions = [...sites.functions.values()].sort((a, b) => a.head - b.head)
  const heads = functions.map(({ head }) => head)
  const all: Site[] = [...functions, ...sites.statements.values(), ...sites.arms.values()]
  for (const arms of sites.ifs.values()) all.push(...arms.filter(({ start, end }) => start < end))
  const first = all.reduce((least, { head }) => Math.min(least, head), Infinity)
  const last = all.reduce((most, { end }) => Math.max(most, end), 0)

  // A function comes before its blocks, and the script before all else.
  let loads = sites.top.otherwise!
  let isAllFound = true
  const initialisers = [...names.values()].filter(({ name }) => /^<\w+_initializer>$/.test(name!))
  const blocks: Block[] = []
  for (const [index, range] of ranges.entries()) {
    const { name } = names.get(`${range.start} ${range.end}`) ?? {}
    if (name?.startsWith('<')) continue
    const own = range.count > 0 ? functionAt(range, functions, heads) : undefined
    if (index === 0 && !name && range.start <= first && range.end >= last && !(own && range.start > 0))
      loads = range.count
    else if (own) own.count = range.count
    else if (!name) blocks.push(range)
    else isAllFound = false
  }
  for (const site of functions) site.count ??= 0

  blocks.sort((a, b) => a.start - b.start || b.end - a.end)
  const starts = blocks.map(({ start }) => start)
  function countAt({ inner, owner }: Site): number {
    const [from, calls] = owner ? [owner.head, owner.count!] : [0, loads]
    for (let index = lastAtMost(starts, inner); calls > 0 && index >= 0 && starts[index] > from; index--) {
      if (inner < blocks[index].end) return blocks[index].count
    }
    return calls
  }
  for (const site of all.slice(functions.length)) {
    const { field } = site as StatementSite
    const holds = ({ start, end, name }: Block): boolean =>
      name!.startsWith('<instance') && start <= site.start && site.start < end
    if (field === 'instance') site.count = initialisers.findLast(holds)?.count
    // V8 has a range only where a stretch begins. Further on, one may run over code that it does not count.
    else if (site === site.stretch.sites[0] || site.stretch.sites[0].count === undefined) site.count = countAt(site)
  }
  return isAllFound
}

/** c8 counts a byte-order mark when it turns offsets into columns, although Node drops it from a module. */
function spansAfterBom({ functions, arms, statements }: Sites, reading: Reading): (range: Range) => Span {
  const ends = new Set([...functions.values(), ...arms.values(), ...statements.values()].map(({ end }) => end))
  return range => {
    const { start, end } = reading.spanOf(range)
    return !ends.has(end) && ends.has(end + 1) ? { start: start + 1, end: end + 1 } : { start, end }
  }
}

/** The function of which `range` is the whole. */
function functionAt(range: Span, functions: FunctionSite[], heads: number[]): FunctionSite | undefined {
  const at = lastAtMost(heads, range.start)
  const misfit = ({ head, end }: FunctionSite): number => Math.abs(head - range.start) + Math.abs(end - range.end)
  return functions
    .slice(Math.max(0, at - 2), at + 3)
    .filter(
      ({ head, start, end, count }) =>
        count === undefined &&
        range.start <= start &&
        range.end > start &&
        head - range.start < START_SLACK &&
        Math.abs(end - range.end) < END_SLACK,
    )
    .sort((a, b) => misfit(a) - misfit(b))[0]
}

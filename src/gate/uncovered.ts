// What a file's tests left out, in as few entries as say it all: nothing is listed inside code that is listed itself.
import type { Location, Range } from 'istanbul-lib-coverage'
import type { FileResult } from '../counting/results.ts'
import { armWords } from './arm-words.ts'

export interface Uncovered extends Range {
  kind: 'statement' | 'function' | 'branch'
  /** What is missing, in words. */
  missing: string
  /** Whether it may have run all the same. */
  unknown: boolean
}

interface Item extends Uncovered {
  ran: boolean
  /** For the first arm of an `if`, which has no range of its own: where the whole statement ends. */
  reach?: Location
}

const order = (a: Location, b: Location): number => a.line - b.line || a.column - b.column

function itemsOf({ items: { statementMap, fnMap, branchMap }, counts, unknown }: FileResult): Item[] {
  const unknowns = new Set(unknown)
  const items: Item[] = []
  function add(kind: Item['kind'], { start, end }: Range, missing: string, reach?: Location): void {
    const index = items.length
    items.push({ kind, start, end, missing, reach, unknown: unknowns.has(index), ran: (counts?.[index] ?? 0) > 0 })
  }
  for (const range of Object.values(statementMap)) add('statement', range, 'not run')
  for (const { name, decl, loc } of Object.values(fnMap)) {
    const what = name.startsWith('(anonymous') ? 'function' : `function ${name}`
    add('function', { start: decl.start, end: loc.end }, `${what} never called`)
  }
  for (const { type, loc, locations } of Object.values(branchMap)) {
    const head = { start: loc.start, end: loc.start }
    for (const [arm, range] of locations.entries()) {
      const missing = armWords(type, arm, locations.length).join(' never ')
      if (range.start.line === undefined) add('branch', head, missing)
      else if (type === 'if' && order(range.start, loc.start) === 0) add('branch', head, missing, loc.end)
      else add('branch', range, missing)
    }
  }
  return items.sort((a, b) => order(a.start, b.start) || order(b.end, a.end))
}

export function uncoveredIn(result: FileResult): Uncovered[] {
  const listed: Item[] = []
  let hiddenTo: Location | undefined
  /** The latest entry, for as long as no statement has run since. */
  let open: Item | undefined
  for (const item of itemsOf(result)) {
    if (item.ran && item.kind === 'statement') open = undefined
    if (item.ran || (hiddenTo && order(item.start, hiddenTo) < 0)) continue
    if (!item.unknown) hiddenTo = item.end
    if (open && continues(open, item)) open.end = item.end
    else listed.push((open = item))
  }
  return listed.map(({ kind, start, end, missing, unknown }) => ({ kind, start, end, missing, unknown }))
}

function continues(gap: Item, next: Item): boolean {
  if (next.kind !== 'statement' || next.unknown || gap.unknown) return false
  return gap.reach ? order(next.start, gap.reach) < 0 : gap.kind === 'statement' && next.start.line <= gap.end.line + 1
}

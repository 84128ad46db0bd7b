// What a file's tests left out, as few entries as say it all: nothing is listed inside code that is listed itself.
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

const order = (a: Location, b: Location): number => a.line - b.line || a.column - b.column

export function uncoveredIn({ items: { statementMap, fnMap, branchMap }, counts, unknown }: FileResult): Uncovered[] {
  const unknowns = new Set(unknown)
  const all: (Uncovered & { hides: boolean })[] = []
  const covered: Location[] = []
  let index = 0
  function add(kind: Uncovered['kind'], { start, end }: Range, missing: string, hides: boolean = true): void {
    const isUnknown = unknowns.has(index)
    const count = counts?.[index] ?? 0
    index++
    if (count > 0) covered.push(start)
    else all.push({ kind, start, end, missing, unknown: isUnknown, hides: hides && !isUnknown })
  }
  for (const range of Object.values(statementMap)) add('statement', range, 'not run')
  for (const { name, decl, loc } of Object.values(fnMap)) {
    const what = name.startsWith('(anonymous') ? 'function' : `function ${name}`
    add('function', { start: decl.start, end: loc.end }, `${what} never called`)
  }
  for (const branch of Object.values(branchMap)) {
    for (const [arm, range] of branch.locations.entries()) {
      // The first arm of an `if` is located on the whole statement, and an `else` that nobody wrote has no place.
      const isOnHead =
        range.start.line === undefined || (order(range.start, branch.loc.start) === 0 && branch.type === 'if')
      add(
        'branch',
        isOnHead ? { start: branch.loc.start, end: branch.loc.start } : range,
        armWords(branch.type, arm, branch.locations.length).join(' never '),
        !isOnHead,
      )
    }
  }

  covered.sort(order)
  all.sort((a, b) => order(a.start, b.start) || order(b.end, a.end))
  const listed: Uncovered[] = []
  let hiddenTo: Location | undefined
  let nextCovered = 0
  for (const { hides, ...entry } of all) {
    if (hiddenTo && order(entry.start, hiddenTo) < 0) continue
    if (hides) hiddenTo = entry.end
    const last = listed.at(-1)
    while (last && nextCovered < covered.length && order(covered[nextCovered], last.end) < 0) nextCovered++
    const isNext =
      last &&
      entry.start.line <= last.end.line + 1 &&
      !(nextCovered < covered.length && order(covered[nextCovered], entry.start) < 0)
    if (isNext && hides && !last.unknown && last.kind === 'statement' && entry.kind === 'statement')
      last.end = entry.end
    else listed.push(entry)
  }
  return listed
}

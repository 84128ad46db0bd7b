// Compares a result with an earlier one. The changed-line gate cannot see code that lost its test but was not edited.
import fs from 'node:fs'
import diffModule from 'diff-sequences'
import type { FileCoverageData } from 'istanbul-lib-coverage'
import type { FileResult, Results } from '../counting/results.ts'
import type { OpenedFile } from '../merge/stored/read.ts'
import { countLines, readOnly, toFileCoverage } from '../outline/record.ts'
import { fingerprint, LETTERS_PER_LINE, lineFingerprints } from '../syntax/fingerprint.ts'
import { percentOf } from './patch/file.ts'
import { type Comparison, type Metric, METRICS } from './request.ts'

const diff = (diffModule.default ?? diffModule) as typeof diffModule.default

/** By path in this checkout. */
export type Baseline = Map<string, OpenedFile>

export interface Current {
  results: Results
  textOf(path: string): string
  /** Whether a file that is not in the results would be, had a test loaded it. */
  isCandidate(path: string): boolean
}

export function compare(baseline: Baseline, { results, textOf, isCandidate }: Current): Comparison {
  const missing = [...baseline.keys()].filter(path => !results.has(path))
  const vanished = new Set(missing.filter(path => !fs.existsSync(path)))
  const unloaded = missing.filter(path => !vanished.has(path) && isCandidate(path))
  const lost = [...results.keys(), ...unloaded].sort().flatMap(path => {
    const text = textOf(path)
    const earlier = baseline.get(path) ?? renamedFrom(text, vanished, baseline)
    const lines = earlier ? lostLines(earlier, results.get(path), text) : []
    return lines.length > 0 ? [{ path, lines }] : []
  })
  const [before, after] = [baseline, results].map(totalsOf)
  const totals = METRICS.map(key => [key, { before: before[key], after: after[key] }])
  return { totals: Object.fromEntries(totals), lost }
}

const recordOf = ({ items, counts }: FileResult): FileCoverageData => toFileCoverage('', items, counts)

function totalsOf(results: Results): Record<Metric, number> {
  const sums = METRICS.map(() => ({ covered: 0, total: 0 }))
  for (const result of results.values()) {
    const data = recordOf(result)
    const lists = { lines: countLines(data), statements: data.s, functions: data.f, branches: data.b }
    for (const [index, key] of METRICS.entries()) {
      const counts: number[] = Object.values(lists[key]).flat()
      sums[index].total += counts.length
      sums[index].covered += counts.filter(count => count > 0).length
    }
  }
  return Object.fromEntries(METRICS.map((key, index) => [key, percentOf(sums[index])])) as Record<Metric, number>
}

const split = (hashes: string): string[] => hashes.match(new RegExp(`.{${LETTERS_PER_LINE}}`, 'g')) ?? []

/** The file that is gone and shares most of its distinct lines with `text`, if that is more than half. */
function renamedFrom(text: string, vanished: Set<string>, baseline: Baseline): OpenedFile | undefined {
  if (vanished.size === 0) return undefined
  const lines = new Set(split(lineFingerprints(text)))
  let best: { path?: string; share: number } = { share: 0.5 }
  for (const path of vanished) {
    const theirs = [...new Set(split(baseline.get(path)!.lineFingerprints))]
    const share = theirs.filter(line => lines.has(line)).length / Math.max(theirs.length, lines.size)
    if (share > best.share) best = { path, share }
  }
  return best.path !== undefined && vanished.delete(best.path) ? baseline.get(best.path) : undefined
}

/** For each line of the old text that was not edited, its number now. */
function keptLines(before: string[], after: string[]): Map<number, number> {
  const kept = new Map<number, number>()
  let [lastBefore, lastAfter] = [-1, -1]
  diff(
    before.length,
    after.length,
    (a, b) => before[a] === after[b],
    (length, a, b) => {
      for (let step = 0; step < length; step++) {
        // Where added code ends as its neighbour does, either copy would do for a diff. The one that goes on is the old one.
        const goesOn = a + step === lastBefore + 1 && before[a + step] === after[lastAfter + 1]
        ;[lastBefore, lastAfter] = [a + step, goesOn ? lastAfter + 1 : b + step]
        kept.set(lastBefore + 1, lastAfter + 1)
      }
    },
  )
  return kept
}

/** Each item's line, and a name that tells it from the others on that line. In the order of the counts. */
function itemsOf(result: FileResult): { line: number; name: string }[] {
  const { statementMap, fnMap, branchMap } = readOnly(recordOf(result))
  const seen = new Map<string, number>()
  function item(kind: string, line: number): { line: number; name: string } {
    const rank = seen.get(`${line} ${kind}`) ?? 0
    seen.set(`${line} ${kind}`, rank + 1)
    return { line, name: `${kind} ${rank}` }
  }
  return [
    ...Object.values(statementMap).map(({ start }) => item('statement', start.line)),
    ...Object.values(fnMap).map(({ decl }) => item('function', decl.start.line)),
    ...Object.values(branchMap).flatMap(({ type, loc, locations }) =>
      locations.map(({ start }, arm) => item(type === 'if' ? `if ${arm}` : type, start.line ?? loc.start.line)),
    ),
  ]
}

/** Without `current`, no test loads the file any more. */
function lostLines(earlier: OpenedFile, current: FileResult | undefined, text: string): number[] {
  const isSame = earlier.fingerprint === fingerprint(text)
  const kept = isSame ? undefined : keptLines(split(earlier.lineFingerprints), split(lineFingerprints(text)))
  const unknown = new Set(current?.unknown)
  const notRun =
    current &&
    new Set(
      itemsOf(current).flatMap(({ line, name }, index) =>
        (current.counts?.[index] ?? 0) > 0 || unknown.has(index) ? [] : `${line} ${name}`,
      ),
    )
  const lines = itemsOf(earlier).flatMap(({ line, name }, index) => {
    const now = kept ? kept.get(line) : line
    return now !== undefined && earlier.counts![index] > 0 && (notRun?.has(`${now} ${name}`) ?? true) ? now : []
  })
  return [...new Set(lines)].sort((a, b) => a - b)
}

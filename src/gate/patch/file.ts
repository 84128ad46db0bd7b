import type { FileCoverageData } from 'istanbul-lib-coverage'
import type { LineRange } from '../git/diff.ts'
import type { Metric } from '../request.ts'
import { type Line, linesIn, linesOf } from './lines.ts'
import { type Item, regionsOf, sweep, type Touched } from './regions.ts'
import { firstCode, shapeOf } from './shape.ts'

export interface Tally {
  covered: number
  total: number
}

export type Tallies = Record<Metric, Tally>

/** Neighbouring changed lines that lack coverage for the same reason. */
export interface Spot {
  first: Line
  last: Line
  reason: string
}

export interface FileChange {
  tallies: Tallies
  spots: Spot[]
}

export const NOT_RUN = 'not run'

type LineItems = Record<Exclude<Metric, 'lines'>, Item[]>

export function changeOf(file: FileCoverageData, source: string, added: LineRange[]): FileChange {
  const lines = linesOf(source)
  const shape = shapeOf(file.path, source)
  const regions = regionsOf(file, lines, shape)
  const [statementsAt, functionsAt, armsAt, conditionsAt] = [
    regions.statements,
    regions.functions,
    regions.arms,
    regions.conditions,
  ].map(sweep)

  const changed: LineItems[] = []
  const spots: Spot[] = []
  let open: Spot | undefined
  let previous = 0
  for (const line of linesIn(lines, added)) {
    if (line.number !== previous + 1) open = undefined
    previous = line.number
    const code = firstCode(shape, line)
    if (code === undefined) continue
    const items: LineItems = {
      statements: itemsOf(innermost(statementsAt(line, code))),
      functions: itemsOf(functionsAt(line, code)),
      branches: [...itemsOf(armsAt(line, code)), ...itemsOf(conditionsAt(line, code))],
    }
    changed.push(items)
    const reason = reasonFor(items)
    if (!reason) open = undefined
    else if (open?.reason === reason) open.last = line
    else spots.push((open = { first: line, last: line, reason }))
  }

  const withStatements = changed.filter(({ statements }) => statements.length > 0)
  const distinct = (key: keyof LineItems): Tally => tally([...new Set(changed.flatMap(items => items[key]))])
  return {
    tallies: {
      lines: tally(withStatements.map(({ statements }) => ({ covered: statements.some(isCovered) }))),
      statements: distinct('statements'),
      functions: distinct('functions'),
      branches: distinct('branches'),
    },
    spots,
  }
}

const isCovered = (item: Item): boolean => item.covered
const tally = (items: Item[]): Tally => ({ covered: items.filter(isCovered).length, total: items.length })

function innermost({ starting, holder }: Touched): Touched {
  return holder && starting.some(({ start }) => start < holder.end) ? { starting } : { starting, holder }
}

function itemsOf({ starting, holder }: Touched): Item[] {
  return [...(holder?.items ?? []), ...starting.flatMap(({ items }) => items)]
}

function reasonFor({ statements, functions, branches }: LineItems): string {
  const evidence = statements.length > 0 ? statements : functions
  if (evidence.length > 0 && !evidence.some(isCovered)) return NOT_RUN
  const reasons: string[] = []
  if (!functions.every(isCovered)) reasons.push('function not called')
  if (!branches.every(isCovered)) reasons.push('branch not taken')
  if (!statements.every(isCovered)) reasons.push('statement not run')
  return reasons.join(', ')
}

export function linesLabel({ first, last }: Spot): string {
  return first === last ? `${first.number}` : `${first.number}-${last.number}`
}

/** Rounds down as Istanbul does, so that 89.999 never passes for 90. */
export function percentOf({ covered, total }: Tally): number {
  return total === 0 ? 100 : Math.floor((100_000 * covered) / total / 10) / 100
}

export function figureOf(count: Tally): string {
  return count.total === 0 ? 'none' : `${percentOf(count)}% (${count.covered}/${count.total})`
}

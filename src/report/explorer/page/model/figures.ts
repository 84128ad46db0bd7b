import { type Metric, METRICS, type Stretch, type Tallies, type Tally } from '../../data.ts'

export type Level = 'none' | 'low' | 'medium' | 'high'

export const uncovered = ({ covered, total }: Tally): number => total - covered

/** Rounds down as Istanbul does, so that the page agrees with the terminal. */
export const percentOf = ({ covered, total }: Tally): number => Math.floor((100_000 * covered) / total / 10) / 100

export const percentText = (tally: Tally): string => (tally.total === 0 ? '–' : `${percentOf(tally)}%`)

/** `toLocaleString` takes tens of milliseconds to start, and the page is in English anyway. */
export const numberText = (number: number): string => String(number).replace(/\B(?=(?:\d{3})+$)/g, ',')

export function countText(count: number, one: string, many = `${one}s`): string {
  return `${numberText(count)} ${count === 1 ? one : many}`
}

export function itemsText(count: number, metric: Metric): string {
  return countText(count, metric === 'branches' ? 'branch' : metric.slice(0, -1), metric)
}

export const stretchText = ([first, last]: Stretch): string => (first === last ? `${first}` : `${first}–${last}`)

export const capital = (word: string): string => word[0].toUpperCase() + word.slice(1)

export function levelOf(tally: Tally, [low, high]: [number, number]): Level {
  if (tally.total === 0) return 'none'
  const percent = percentOf(tally)
  return percent < low ? 'low' : percent < high ? 'medium' : 'high'
}

export function sumOf(holders: { tallies: Tallies }[]): Tallies {
  const sums = METRICS.map(metric => {
    const sum = { covered: 0, total: 0 }
    for (const { tallies } of holders) {
      sum.covered += tallies[metric].covered
      sum.total += tallies[metric].total
    }
    return [metric, sum]
  })
  return Object.fromEntries(sums)
}

/** Every line's statements are among the statements, so lines add nothing here. */
export function uncoveredItems({ statements, functions, branches }: Tallies): number {
  return uncovered(statements) + uncovered(functions) + uncovered(branches)
}

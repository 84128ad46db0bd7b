// The comparison with a baseline, in the words that the terminal, Markdown and GitHub share.
import { type Comparison, METRICS } from '../../gate/request.ts'
import { printable } from '../../gate/text.ts'
import { relativePath } from '../../paths.ts'

export type Stretch = [first: number, last: number]

/** `lines` are in rising order. */
export function stretchesOf(lines: number[]): Stretch[] {
  const stretches: Stretch[] = []
  for (const line of lines) {
    if (stretches.at(-1)?.[1] === line - 1) stretches.at(-1)![1] = line
    else stretches.push([line, line])
  }
  return stretches
}

export const labelOf = ([first, last]: Stretch): string => (first === last ? `${first}` : `${first}-${last}`)

export function changeOfTotal({ before, after }: Comparison['totals']['lines']): string {
  const points = Math.round((after - before) * 100) / 100
  return points === 0 ? 'no change' : `${points > 0 ? '+' : ''}${points}`
}

export function describeComparison({ totals, lost }: Comparison, root: string): string {
  const figures = METRICS.map(
    key => `  ${key.padEnd(12)}${totals[key].before}% -> ${totals[key].after}% (${changeOfTotal(totals[key])})`,
  )
  const places = lost.flatMap(({ path, lines }) =>
    stretchesOf(lines).map(stretch => `  ${printable(relativePath(root, path))}:${labelOf(stretch)}`),
  )
  const heading = places.length > 0 ? 'Lost coverage without being edited:' : 'No unedited code lost its coverage.'
  return ['Compared with the baseline', ...figures, heading, ...places].join('\n')
}

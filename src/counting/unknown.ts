// Items that show as not run because nobody can tell, and the message that names them.
import type { Items } from '../outline/items.ts'
import { someOf } from '../problem.ts'
import type { Notices } from './notices.ts'
import type { Results } from './results.ts'

const MAX_LINES = 8

export function reportUnknown(results: Results, notices: Notices): void {
  for (const [path, { items, unknown }] of results) {
    if (!unknown) continue
    const lineOf = linesOf(items)
    const lines = [...new Set(unknown.map(index => lineOf[index]))].sort((a, b) => a - b)
    const others = lines.length > 1 ? ` (lines ${someOf(lines, MAX_LINES)})` : ''
    const [what, shows] = unknown.length === 1 ? ['an item', 'it shows'] : [`${unknown.length} items`, 'they show']
    notices.unknown(
      `${notices.name(path)}:${lines[0]} has ${what} whose count cannot be told from the code that ran${others}, so ${shows} as not run.`,
      'Run that code unminified, for a newer target, and with a full source map from each plugin that changes it.',
    )
  }
}

/** The line of each count. */
function linesOf({ statementMap, fnMap, branchMap }: Items): number[] {
  return [
    ...Object.values(statementMap).map(({ start }) => start.line),
    ...Object.values(fnMap).map(({ decl }) => decl.start.line),
    ...Object.values(branchMap).flatMap(({ loc, locations }) =>
      locations.map(({ start }) => start.line ?? loc.start.line),
    ),
  ]
}

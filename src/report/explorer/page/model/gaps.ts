// Groups the items that did not run into the places that a reader would go to, one by one.
import type { Stretch } from '../../data.ts'
import { type Item, wordsOf } from './items.ts'

const MOST_CAUSES = 4

/** A place to go to, and why. */
export interface Place {
  lines: Stretch
  state: 'missed' | 'unknown'
  words: string
}

export interface Gap extends Place {
  /** The outermost items that begin it, all on its first line. */
  causes: Item[]
}

/** `items` are in order of start, outer items first. */
export function gapsOf(items: Item[], lineAt: (offset: number) => number): Gap[] {
  const gaps: Pick<Gap, 'lines' | 'causes'>[] = []
  let outer: Item | undefined
  /** The item whose gap the next statement joins, unless one that ran comes first. */
  let leader: Item | undefined
  for (const item of items) {
    if (item.state === 'ran') {
      if (item.kind !== 'arm') leader = undefined
      continue
    }
    if (outer && item.start < outer.end && (outer.state === 'missed' || item.state === 'unknown')) continue
    if (!outer || item.end > outer.end || item.state !== outer.state) outer = item
    const last = lineAt(Math.max(item.start, item.end - 1))
    const open = gaps.at(-1)
    const joins = item.kind === 'statement' && leader?.state === item.state
    if (open && (joins || open.lines[0] === item.line)) {
      open.lines[1] = Math.max(open.lines[1], last)
      if (!joins) open.causes.push(item)
    } else gaps.push({ lines: [item.line, last], causes: [item] })
    if (item.leads) leader = item
  }
  return gaps.map(({ lines, causes }) => {
    const state = causes.some(cause => cause.state === 'missed') ? 'missed' : 'unknown'
    const isPlain = lines[0] < lines[1] && causes.every(({ kind }) => kind === 'statement')
    const plain = state === 'missed' ? 'never run' : 'unknown whether it was run'
    return {
      lines,
      causes,
      state,
      words: isPlain ? plain : [...new Set(causes.slice(0, MOST_CAUSES).map(wordsOf))].join(', '),
    }
  })
}

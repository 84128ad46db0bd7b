// Finds the counter of each probe of an outline in the flow of one script.
import { type Compact, compact } from '../arrays/compact.ts'
import { lastAtMost } from '../arrays/search.ts'
import { type Counter, LOADS, NEVER } from '../flow/counters.ts'
import { type Outline, probesOf } from '../outline/outline.ts'
import { languageOf, parse } from '../syntax/parse.ts'
import { Matcher } from './changed-shape.ts'
import { COMPILERS } from './compilers/index.ts'
import { type Division, type Task, UNKNOWN } from './rules.ts'
import { placeInSameShape } from './same-shape.ts'

export interface Placement {
  /** The counter of each probe. One that is unknown has `NEVER`. */
  counters: Compact
  /** For each unknown probe, a counter that stays at zero if the probe cannot have been reached. */
  unknown?: Map<number, Counter>
  hasSameShape: boolean
}

export function place(outline: Outline, given: Omit<Task, 'probes'>): Placement {
  const task = { ...given, probes: probesOf(outline) }
  const { probes, program, flow } = task
  // A bundle may hold equal statements from several sources.
  const inOrder = outline.skeleton && !task.isBuilt && placeInSameShape(outline.skeleton, probes, program, flow)
  if (inOrder) return { counters: compact(inOrder), hasSameShape: true }

  const compilers = COMPILERS.filter(compiler => compiler.made(task))
  const division = compilers.find(({ divide }) => divide)?.divide!(task) ?? whole(outline, task)
  const matcher = new Matcher(task, compilers, division)
  const counters: (Counter | undefined)[] = probes.map(() => undefined)
  const bounds = new Map<number, Counter>()
  const order = [...probes.keys()].sort((a, b) => probes[a].start - probes[b].start)
  const starts = order.map(index => probes[index].start)
  for (const { source, script, entered } of division.pieces) {
    const [first, last] = [lastAtMost(starts, source.start - 1) + 1, lastAtMost(starts, source.end)]
    if (first > last) continue
    const find = matcher.place({ source, script, entered })
    for (const index of order.slice(first, last + 1)) {
      const found = find(probes[index])
      if (!found) continue
      if (found.bound !== undefined) bounds.set(index, flow.counters.plus(bounds.get(index) ?? NEVER, found.bound))
      counters[index] = flow.counters.plus(counters[index] ?? NEVER, found.counter)
    }
  }
  for (const [index, counter] of division.counters ?? []) {
    counters[index] = counter === UNKNOWN ? undefined : counter
    bounds.delete(index)
  }
  for (const [index, counter] of counters.entries()) if (counter === undefined) bounds.set(index, LOADS)
  const unknown = bounds.size > 0 ? bounds : undefined
  return { counters: compact(counters.map(counter => counter ?? NEVER)), unknown, hasSameShape: false }
}

function whole({ skeleton }: Outline, { path, text, program }: Task): Division {
  return {
    pieces: skeleton
      ? [{ source: { ...parse(text, languageOf(path, text)!).program, start: 0 }, script: program }]
      : [],
  }
}

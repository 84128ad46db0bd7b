import type { BranchMapping, FileCoverageData } from 'istanbul-lib-coverage'
import { firstFrom, type Line, type Span, spanOf } from './lines.ts'
import { conditionEnd, operatorBefore, type Shape } from './shape.ts'

/** A statement, a function or one arm of a branch. */
export interface Item {
  covered: boolean
}

/** Source whose change counts for `items`. One without items keeps what is in it from counting for those around it. */
export interface Region extends Span {
  items: Item[]
}

/** Each list is sorted by start, outer regions first. */
export interface Regions {
  statements: Region[]
  functions: Region[]
  arms: Region[]
  conditions: Region[]
}

const barrier = (span: Span): Region => ({ ...span, items: [] })
const sorted = (regions: Region[]): Region[] => regions.sort((a, b) => a.start - b.start || b.end - a.end)

export function regionsOf(file: FileCoverageData, lines: Line[], shape: Shape): Regions {
  const statements: Region[] = []
  const statementEnds = new Map<number, number>()
  for (const [id, location] of Object.entries(file.statementMap)) {
    const span = spanOf(lines, location)
    if (!span) continue
    const start = shape.declarations.get(span.start) ?? span.start
    statements.push({ start, end: span.end, items: [{ covered: file.s[id] > 0 }] })
    statementEnds.set(span.start, Math.max(span.end, statementEnds.get(span.start) ?? 0))
  }

  const functions: Region[] = []
  const bodies: Region[] = []
  for (const [id, { decl, loc }] of Object.entries(file.fnMap)) {
    const body = spanOf(lines, loc)
    if (!body) continue
    const start = Math.min(body.start, spanOf(lines, decl ?? loc)?.start ?? Infinity)
    functions.push({ start, end: body.end, items: [{ covered: file.f[id] > 0 }] })
    bodies.push(barrier(body))
  }

  const arms: Region[] = []
  const conditions: Region[] = []
  for (const [id, branch] of Object.entries(file.branchMap)) {
    const whole = spanOf(lines, branch.loc)
    if (!whole) continue
    const items = file.b[id].map(count => ({ covered: count > 0 }))
    const spans = branch.locations.map(location => spanOf(lines, location))
    const decided = decisionEnd(branch, whole, spans)
    if (decided > whole.start) conditions.push({ start: whole.start, end: decided, items })
    for (const [index, span] of spans.entries()) {
      if (!span || !items[index]) continue
      const isThen = branch.type === 'if' && span.start === whole.start
      arms.push({ ...(isThen ? thenArm(decided, spans[index + 1]?.start ?? whole.end) : span), items: [items[index]] })
    }
  }

  function decisionEnd({ type }: BranchMapping, whole: Span, spans: (Span | undefined)[]): number {
    if (type === 'binary-expr') return whole.start
    const parenthesized = type === 'if' || type === 'switch' ? conditionEnd(shape, whole.start) : undefined
    if (parenthesized !== undefined) return Math.min(parenthesized, whole.end)
    const firstArm = spans[0]?.start ?? whole.start
    if (firstArm > whole.start) return operatorBefore(shape, firstArm)
    // An `if` that a compiler made of a template has no parentheses, so its first line stands for the condition.
    return Math.min(whole.end, lines[firstFrom(lines, whole.start + 1) - 1].end)
  }

  // The map gives the whole `if` for this arm, and nothing for an `else` that a hint took out.
  function thenArm(decided: number, limit: number): Span {
    const start = shape.tokens[firstFrom(shape.tokens, decided)]?.start ?? decided
    return { start, end: Math.min(limit, shape.closings.get(start) ?? statementEnds.get(start) ?? limit) }
  }

  // Barriers come first so that, of two regions with one span, the one with items is the inner one.
  return {
    statements: sorted([...shape.blocks.map(barrier), ...bodies, ...statements]),
    functions: sorted(functions),
    arms: sorted([...bodies, ...arms]),
    conditions: sorted([...bodies, ...conditions]),
  }
}

export interface Touched {
  /** The regions with items that start on the line. */
  starting: Region[]
  /** The innermost region from an earlier line that holds the line's first code. */
  holder?: Region
}

/** Returns a function to call for lines in rising order, with the offset of the first code of each. */
export function sweep(regions: Region[]): (line: Span, code: number) => Touched {
  const open: Region[] = []
  let next = 0
  return (line, code) => {
    while (next < regions.length && regions[next].start < line.start) open.push(regions[next++])
    while (open.length > 0 && open.at(-1)!.end <= code) open.pop()
    const onLine = regions.slice(next, firstFrom(regions, line.end))
    const isEnclosed = onLine.some(({ start, end }) => start <= code && code < end)
    return { starting: onLine.filter(({ items }) => items.length > 0), holder: isEnclosed ? undefined : open.at(-1) }
  }
}

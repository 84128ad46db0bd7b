// A clause is reached by being chosen, or by falling out of the one before. A compiler may change who falls where.
import type { Flow } from '../../flow/flow.ts'
import { roleOf } from '../pairing/functions.ts'
import type { Match } from '../pairing/match.ts'
import { bodyOf, isJump, type Part } from '../trees/part.ts'
import { bypassOf, entryOf } from './places.ts'
import type { Solver } from './solver.ts'

/** How many clauses show what kind a `switch` is. */
const SAMPLE = 64

const isCut = (clause: Part): boolean => bodyOf(clause).children.some(isJump)

export function readClause(match: Match, part: Part, flow: Flow, solver: Solver): void {
  const { parent, slot, children } = part as Part & { parent: Part }
  const mate = part.mate ?? (parent.mate ? undefined : children[0].mate?.parent)
  if (mate?.kind !== 'SwitchCase' || (parent.mate && mate.parent !== parent.mate)) return
  const clauses = mate.parent!.children
  const before = mate.slot > 1 ? clauses[mate.slot - 1] : undefined
  const reached = flow.counterAt(mate.start)
  const isFallenInto = before !== undefined && !isCut(before)
  const isEmpty = isFallenInto && bodyOf(before).children.length === 0
  const chosen = isEmpty
    ? flow.counters.minus(reached, flow.counterAt(before.start))
    : isFallenInto
      ? undefined
      : reached

  // A state machine's `switch` only chooses a state.
  const isDispatch =
    roleOf(match, mate.owner) === 'step' &&
    clauses.slice(1, SAMPLE).some(each => bodyOf(each).children.some(({ kind }) => /^(?:Return|Break)/.test(kind))) &&
    clauses.slice(1, SAMPLE).every(each => bodyOf(each).paired === 0)
  // A minifier joins clauses with equal bodies.
  const isJoined = isFallenInto && before.mate && parent.children.slice(before.mate.slot, slot).some(isCut)
  if (!isDispatch && !isJoined) return parent.mate && solver.know(entryOf(part), reached)
  // It also drops a clause that goes where the default does.
  const standsForOthers = children[0].kind === 'Nothing' && clauses.length < parent.children.length
  if (chosen !== undefined && !standsForOthers) solver.know(bypassOf(part), chosen)
}

// Reads from the script's flow the counts that the pairs vouch for. The first reading of a place holds.
import type { Counter } from '../../flow/counters.ts'
import type { Flow } from '../../flow/flow.ts'
import type { AnyFunction } from '../../syntax/ast.ts'
import { roleOf } from '../pairing/functions.ts'
import type { Match } from '../pairing/match.ts'
import { bodyOf, isDecision, isJump, type Part, partsIn } from '../trees/part.ts'
import { isOptional } from '../trees/steps.ts'
import { hasPlainParameters } from '../trees/summary.ts'
import { readClause } from './clauses.ts'
import { outcomesOf, valuesOf } from './decisions.ts'
import { Fate, type Fates } from './fates.ts'
import { leadsOf } from './leads.ts'
import { markersOn } from './marked.ts'
import { bypassOf, entryOf, exitOf, falsyOf, spareOf, truthyOf } from './places.ts'
import type { Solver } from './solver.ts'

export interface Script {
  flow: Flow
  /** Whether it has exact mode's markers, so that a count which a throw would spoil is not good enough. */
  isExact: boolean
  hasMarkersAfterCalls: boolean
}

/** Returns the decisions whose arms were read from one branch of the script. */
export function read(match: Match, { fates, inlined }: Fates, script: Script, solver: Solver): Set<Part> {
  const { flow } = script
  const kept = match.source.filter(({ index }) => fates[index] === Fate.kept)
  const decided = new Set<Part>()
  for (const part of kept) {
    if (inlined.has(part) && part.mate) solver.know(spareOf(part), flow.calledOf(part.mate.node as AnyFunction))
    else if (part.kind === 'Function' && part.mate) readCalls(match, part, flow, solver)
    const outcomes = isDecision(part) ? outcomesOf(match, part, flow) : undefined
    if (!outcomes) continue
    const [, first, second] = part.children
    const places = second ? [entryOf(first), entryOf(second)] : [entryOf(first), bypassOf(part)]
    if (part.word === '||') places.reverse()
    for (const [side, counter] of outcomes.entries()) if (counter !== undefined) solver.know(places[side], counter)
    decided.add(part)
  }

  const leads = leadsOf(match, fates)
  const caches = match.compilers.some(compiler => compiler.caches)
  const at = (other: Part): Counter => flow.counterAt(other.start)
  for (const part of kept) {
    if (!isUnit(part)) continue
    const lead = leads[part.index]
    const mate = headOf(part)
    if (part.kind === 'SwitchCase') readClause(match, part, flow, solver)
    const own = lead && afterInlined(match, part, lead, flow)
    if (own !== undefined) solver.know(entryOf(part), own)
    else if (lead && mate && caches) solver.know(entryOf(part), flow.counters.most(at(lead), at(mate)))
    else if (lead && isCounted(lead, script)) solver.know(entryOf(part), at(lead))
    else if (mate && isCounted(mate, script)) solver.know(entryOf(part), at(mate))
    else if (lead || mate) solver.knowRoughly(entryOf(part), at((lead ?? mate)!))
  }
  for (const part of kept) {
    const next = part.works && part.mate ? afterOf(match, part, part.mate) : undefined
    if (next !== undefined) solver.know(exitOf(part), flow.counterAt(next))
  }
  return decided
}

/** Reads the values of the simplest pieces of conditions, where the script tests or marks them. */
export function readValues(pieces: Part[], { flow }: Script, solver: Solver): void {
  for (const part of pieces) {
    const { mate, kind } = part
    const isSame = mate?.kind === kind && mate.word === part.word && kind !== 'Word' && !isDecision(part)
    const [truthy, falsy] = (isSame && part.covers(mate) && valuesOf(mate, flow)) || []
    if (truthy !== undefined) solver.know(truthyOf(part), truthy)
    // What is left of a lowered chain runs only if the chain is not cut short.
    if (falsy !== undefined && isOptional(part) === isOptional(mate!)) solver.know(falsyOf(part), falsy)
  }
}

/** The parts at whose start exact mode has a counter. */
function isUnit({ parent, kind, slot }: Part): boolean {
  if (!parent || kind === 'Block' || kind === 'SwitchCase' || kind === 'VariableDeclarator') return true
  if (/^(?:VariableDeclarator|Field|AssignmentPattern)$/.test(parent.kind)) return slot === 1
  if (parent.kind === 'Loop' || parent.kind === 'DoWhileStatement') return true
  return parent.kind === 'Block' || parent.kind === 'SequenceExpression' || isDecision(parent)
}

function readCalls(match: Match, part: Part, flow: Flow, solver: Solver): void {
  const mate = part.mate!
  const calls = flow.calledOf(mate.node as AnyFunction)
  const place = entryOf(bodyOf(part))
  // A lowered default is worked out in the body, and a lowered generator is called before it is started.
  const keepsHead =
    hasPlainParameters(part) ||
    part.children.slice(1, -1).every(child => child.kind === 'Word' || child.mate?.parent === mate)
  const step =
    part.word === mate.word
      ? undefined
      : [...partsIn(match.script, mate)].find(
          each => each.kind === 'Function' && each.owner === mate && roleOf(match, each) === 'step',
        )
  const firstState =
    step && [...partsIn(match.script, step)].find(each => each.kind === 'StaticBlock' && each.owner === step)
  const steps = step && (firstState ? flow.counterAt(firstState.start) : flow.calledOf(step.node as AnyFunction))
  const started = steps === undefined ? calls : flow.counters.least(calls, steps)
  const mayNotStart = part.word.endsWith('*') && !mate.word.endsWith('*') && !step
  const mayThrow = !keepsHead && part.children.slice(1, -1).some(child => child.works)
  // The first thing in a body may come from a cache, so there the calls say more.
  const isCached = match.compilers.some(({ caches }) => caches)
  if (mayNotStart || (mayThrow && !isCached)) solver.knowRoughly(place, started)
  else solver.know(place, started)
}

/** In `f(g())`, made of `const a = g(); f(a)`, the second statement begins after `g()`, although `f` is read before. */
function afterInlined({ script, folds }: Match, part: Part, lead: Part, flow: Flow): Counter | undefined {
  const before = folds && part.isStatement ? part.parent!.children[part.slot - 1] : undefined
  if (before?.kind !== 'VariableDeclaration' || !before.works || before.high < lead.index) return undefined
  let value = script[before.high]
  while (!value.parent!.holds(lead)) value = value.parent!
  return /^(?:Call|New)Expression$/.test(value.parent!.kind) ? flow.counterAt(value.written.end) : undefined
}

/** The partner of a statement or a body, if it begins where that does. */
function headOf(part: Part): Part | undefined {
  const { mate, kind, parent } = part
  if (!mate || !part.covers(mate) || /^(?:Function|Word|SwitchCase)$/.test(kind)) return undefined
  if (kind !== 'Block') return part.isStatement || isDecision(part) ? mate : undefined
  // Calls, arms and clauses are read in their own ways, and a lowered `for…of` unpacks its variable in the body.
  const isOwnWay = !parent || /^(?:Function|IfStatement|SwitchCase)$/.test(parent.kind)
  return isOwnWay || (parent.kind === 'Each' && parent.children[0].works) ? undefined : mate
}

/** Whether none of the author's code that may throw lies between a counter and `part`. */
function isCounted(part: Part, { isExact, hasMarkersAfterCalls }: Script): boolean {
  if (!isExact || hasMarkersAfterCalls) return true
  for (let inner = part; inner.parent && inner.kind !== 'Block'; inner = inner.parent) {
    const { parent, slot } = inner
    const isInHead =
      (parent.kind === 'Loop' && slot > 0) || parent.kind === 'DoWhileStatement' || parent.kind === 'SwitchCase'
    if (isInHead) return false
    const isTest = slot === 0 && isDecision(parent) && parent.kind !== 'LogicalExpression'
    if (isUnit(inner) && !isTest && parent.kind !== 'Loop' && !(parent.kind === 'SequenceExpression' && slot === 0))
      return true
    for (let at = Math.max(0, slot - 64); at < slot; at++)
      if (parent.children[at].works && parent.children[at].paired > 0) return false
  }
  return true
}

/** An offset that is reached as often as `mate` runs to its end. */
function afterOf(match: Match, part: Part, mate: Part): number | undefined {
  if (!part.covers(mate) || isJump(part) || mate.kind === 'Block' || mate.kind === 'SwitchCase') return undefined
  const { after } = markersOn(mate)
  if (after !== undefined) return after
  // A minifier or a state machine makes an arm of what follows an `if`.
  const isRewoven = match.folds || (part.kind === 'IfStatement' && roleOf(match, mate.owner) === 'step')
  if (isRewoven && part.isStatement && part.kind !== 'ExpressionStatement') return undefined
  const step = mate.parent!.kind === 'ExpressionStatement' ? mate.parent! : mate
  const isInList = step.isStatement || step.parent!.kind === 'SequenceExpression'
  const next = isInList ? step.parent!.children[step.slot + 1] : undefined
  return next && next.node.type !== 'FunctionDeclaration' ? next.start : undefined
}

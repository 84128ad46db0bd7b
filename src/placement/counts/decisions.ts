// Finds the branch of the script that a decision of the source became, whichever of `if`, `?:`, `&&` and `||` it is now.
import type { IfStatement, LogicalExpression } from 'oxc-parser'
import type { Counter } from '../../flow/counters.ts'
import type { Flow } from '../../flow/flow.ts'
import { roleOf } from '../pairing/functions.ts'
import { imageOf } from '../pairing/holders.ts'
import type { Match } from '../pairing/match.ts'
import { isDecision, isJump, type Part } from '../trees/part.ts'
import { markersOn } from './marked.ts'

/** How often the condition held, and how often it did not. For `??`: whether it was null. */
export type Outcomes = [Counter | undefined, Counter | undefined]

/** The arm for each outcome. A logical operator has one. */
function armsOf({ kind, word, children }: Part): (Part | undefined)[] {
  if (kind !== 'LogicalExpression') return children.slice(1)
  return word === '||' ? [undefined, children[1]] : [children[1], undefined]
}

function countsOf(decision: Part, flow: Flow): Outcomes {
  if (decision.kind !== 'LogicalExpression') return flow.armsOf(decision.node as IfStatement) ?? [undefined, undefined]
  const taken = flow.counterAt((decision.node as LogicalExpression).right.start)
  return decision.word === '||' ? [undefined, taken] : [taken, undefined]
}

const turned = ([a, b]: Outcomes, isTurned: boolean): Outcomes => (isTurned ? [b, a] : [a, b])

export function outcomesOf(match: Match, decision: Part, flow: Flow): Outcomes | undefined {
  const [test] = decision.children
  if (decision.mate?.hash === decision.hash && !match.folds) return countsOf(decision.mate, flow)
  if (test.high < 0) {
    const isKept = decision.mate && !match.folds && sideByArms(decision, decision.mate) !== true
    return isKept ? countsOf(decision.mate!, flow) : undefined
  }
  return byCondition(match, decision, flow) ?? byArms(match, decision, flow) ?? byJump(match, decision, flow)
}

/** Follows the condition itself, through any `!` that was added or taken away. */
function byCondition(match: Match, decision: Part, flow: Flow): Outcomes | undefined {
  let isTurned = false
  let [core] = decision.children
  while ((core.kind === 'UnaryExpression' && core.word === '!') || core.kind === 'SequenceExpression') {
    if (decision.word === '??') break
    if (core.word === '!') isTurned = !isTurned
    core = core.children.at(-1)!
  }
  let other = core.mate
  if (!other && core.kind === 'BinaryExpression' && core.high >= 0) {
    other = imageOf(match, core)
    while (other?.mate) other = other.parent
    if (!other || other.kind !== core.kind || OPPOSITES[core.word] !== other.word.slice(0, 2) || !core.covers(other))
      return undefined
    isTurned = !isTurned
  }
  // With a child missing, as in `a && DEBUG`, the rest is another condition.
  if (isDecision(core) && core.children.some(child => !child.mate && child.paired === 0)) return undefined
  for (; other?.parent; other = other.parent) {
    const { parent, slot } = other
    const { truth: marker, isUnused } = markersOn(other)
    // A minifier takes out of an unused condition whatever only decides its value.
    if (isUnused && isDecision(core) && core.hash !== other.hash) return undefined
    if (marker && decision.word !== '??') return turned(flow.armsOf(marker)!, isTurned)
    if (isDecision(parent) && slot === 0) {
      const isSameQuestion = (parent.word === '??') === (decision.word === '??')
      const agrees = isSameQuestion && sideByArms(decision, parent) !== !isTurned
      return agrees ? turned(countsOf(parent, flow), isTurned) : undefined
    }
    if (parent.word === '!' && decision.word !== '??') isTurned = !isTurned
    else if (parent.kind !== 'SequenceExpression' || parent.children.at(-1) !== other) break
  }
  return undefined
}

const OPPOSITES: Record<string, string | undefined> = { '===': '!=', '==': '!=', '!==': '==', '!=': '==' }

/** How often a part of the script was truthy and falsy, if it is tested or has a marker. */
export function valuesOf(part: Part, flow: Flow): Outcomes | undefined {
  for (let other = part, isTurned = false; other.parent; other = other.parent) {
    const { parent, slot } = other
    const { truth } = markersOn(other)
    if (truth) return turned(flow.armsOf(truth)!, isTurned)
    if (isDecision(parent) && slot === 0 && parent.word !== '??') return turned(countsOf(parent, flow), isTurned)
    if (parent.word === '!') isTurned = !isTurned
    else if (parent.kind !== 'SequenceExpression' || parent.children.at(-1) !== other) break
  }
  return undefined
}

/** For a condition that was lowered: the branch that tests all of it, and has an arm's code in one of its own. */
function byArms(match: Match, decision: Part, flow: Flow): Outcomes | undefined {
  const [test] = decision.children
  let image = imageOf(match, test)
  // Where only a function in the condition is paired, the search begins outside that function.
  const isNested = match.script[test.low].mate!.owner !== decision.owner
  const isInTest = ({ kind, mate }: Part): boolean => isNested && kind === 'Function' && (!mate || test.holds(mate))
  while (image && isInTest(image.owner) && test.covers(image.owner) && roleOf(match, image.owner) !== 'step')
    image = image.owner
  for (let other = image; other?.parent && !other.isStatement; other = other.parent) {
    const { parent, slot } = other
    if (parent.kind === 'SequenceExpression' && parent.children.at(-1) === other) continue
    const own = other.kind === 'SequenceExpression' ? other.children.at(-1)! : other
    if (!test.covers(other) && !test.covers(own)) return undefined
    if (!isDecision(parent) || slot > 0) continue
    const isTurned = sideByArms(decision, parent) ?? (decision.mate === parent && !match.folds ? false : undefined)
    if (isTurned !== undefined) return turned(countsOf(parent, flow), isTurned)
  }
  return undefined
}

/** A state machine tests the condition, jumps if it fails, and goes on with the first arm. */
function byJump(match: Match, decision: Part, flow: Flow): Outcomes | undefined {
  const [test, arm] = decision.children
  let statement: Part | undefined = match.script[arm.low]
  while (statement && !statement.isStatement) statement = statement.parent
  if (decision.kind === 'LogicalExpression' || !statement || roleOf(match, statement.owner) !== 'step') return undefined
  const before = statement.parent!.children.slice(Math.max(0, statement.slot - 4), statement.slot)
  const guard = before.findLast(each => each.paired > 0 || each.kind === 'IfStatement')
  if (guard?.kind !== 'IfStatement' || !test.covers(guard) || guard.index < (guard.paired > 0 ? -1 : test.high))
    return undefined
  const [, jump, otherwise] = guard.children
  const isGuard = jump.paired === 0 && jump.children.some(isJump) && otherwise.children.length === 0
  const opensArm =
    !arm.children[0] ||
    (arm.children[0].paired > 0 && !(isDecision(arm.children[0]) && arm.children[0].children[0].paired === 0))
  return isGuard && opensArm ? turned(countsOf(guard, flow), true) : undefined
}

/** Whether the arms lie the other way round in `other`. Nothing if they do not show it. */
function sideByArms(decision: Part, other: Part): boolean | undefined {
  const theirs = armsOf(other)
  let isTurned: boolean | undefined
  for (const [side, arm] of armsOf(decision).entries()) {
    const at = arm && arm.high >= 0 ? theirs.findIndex(each => each?.covers(arm)) : -1
    if (at < 0) continue
    if (isTurned === (at === side)) return undefined
    isTurned = at !== side
  }
  return isTurned
}

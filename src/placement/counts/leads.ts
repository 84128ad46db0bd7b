// A part is begun as often as the first thing in it runs. Its lead is that thing's partner, if nothing speaks against it.
import { DISTINCT } from '../pairing/leaves.ts'
import type { Match } from '../pairing/match.ts'
import { isDecision, isJump, isLifted, type Part, partsIn } from '../trees/part.ts'
import { stepsOf } from '../trees/steps.ts'
import { Fate } from './fates.ts'

/** How far the search for a condition climbs. */
const MAX_STEPS = 12

/** For each part of the source, by index, the part of the script at whose start it is counted. */
export function leadsOf(match: Match, fates: Uint8Array): (Part | undefined)[] {
  const { source } = match
  const floors = floorsOf(match)
  const leads: (Part | undefined)[] = Array.from(source, () => undefined)
  /** Whether control may leave a part, or be held up in it, so that what follows says nothing about its start. */
  const stops = new Uint8Array(source.length)
  for (let index = source.length - 1; index >= 0; index--) {
    const part = source[index]
    if (fates[index] !== Fate.kept) {
      stops[index] = Number(fates[index] === Fate.unknown || fates[index] === Fate.shared)
      continue
    }
    const mayLeave = part.kind !== 'Function' && part.children.some(child => stops[child.index])
    stops[index] = Number(part.works || isJump(part) || mayLeave || /^(?:Loop|DoWhile)/.test(part.kind))
    let lead = (part.isLeaf && !part.isStatement) || part.kind === 'Function' ? ownLead(match, part) : undefined
    for (const step of firstStepsOf(part)) {
      const inner = leads[step.index]
      // A compiler may put off reading a constant or a variable, but it keeps statements in order.
      if (inner && (!lead || (part.kind !== 'Block' && inner.start < lead.start))) lead = inner
      if (stops[step.index] || (lead && part.kind === 'Block')) break
    }
    // The target of `a ||= b` is written again after `b`.
    if (/^(?:&&|\|\||\?\?)=$/.test(part.word) && !part.mate && (!lead || isWrittenAgain(match, part, lead))) {
      lead = undefined
      stops[index] = 1
    }
    if (lead && !match.folds && part.mate?.holds(lead)) lead = outsideGuards(lead, part.mate)
    if (!lead || isPutOff(part, lead) || isInlined(match, part, lead)) lead = holderLead(part)
    leads[index] = lead && lead.index > floors[index] ? lead : undefined
  }
  return leads
}

const isWrittenAgain = ({ script }: Match, { children }: Part, lead: Part): boolean =>
  (lead.parent!.word === '=' && lead.slot === 0) || script[children[1].low]?.start < lead.start

/** A plugin may put the author's first word behind a condition of its own, as in `override ?? word`. */
function outsideGuards(lead: Part, holder: Part): Part {
  let outermost = lead
  for (let inner = lead, steps = 0; inner !== holder && steps < MAX_STEPS; inner = inner.parent!, steps++) {
    const { parent, slot } = inner as Part & { parent: Part }
    if (inner.isStatement) break
    if (slot > 0 && isDecision(parent) && !parent.mate && parent.children[0].paired === 0) outermost = parent
  }
  return outermost
}

function firstStepsOf(part: Part): Part[] {
  const { kind, children } = part
  if (isDecision(part) || /^(?:Loop|SwitchStatement|TryStatement|WithStatement)$/.test(kind)) return [children[0]]
  if (kind === 'Each') return [children[1]]
  if (kind === 'DoWhileStatement' || kind === 'Class' || kind.endsWith('Pattern')) return []
  return kind === 'Property' && children[0].role === 'name' ? children.toReversed() : stepsOf(part)
}

function ownLead(match: Match, part: Part): Part | undefined {
  const { mate, role } = part
  if (!mate || role === 'binding' || role === 'text' || mate.role === 'binding' || part.word[0] === '#')
    return undefined
  if (part.kind === 'Function') return creationOf(part, mate)
  // Without a map, a short name in minified code may be any of its copies.
  if (
    match.folds &&
    !match.hints.isSound &&
    role === 'variable' &&
    part.weight < DISTINCT &&
    !match.confirmed.has(part) &&
    !part.parent!.mate
  )
    return undefined
  if (mate.slot === 0 && /^(?:Field|MethodDefinition)$/.test(mate.parent!.kind)) return undefined
  return match.folds && standsForCondition(match, part) ? undefined : firstCopyOf(match, mate)
}

/** For an old target `a?.b` becomes `a == null ? void 0 : a.b`, and the map may name only the second `a`. */
function firstCopyOf({ script }: Match, word: Part): Part {
  const { parent, slot } = word.mate!
  const isCopied = word.role === 'variable' || word.word === 'this' || (parent!.word === '??' && slot === 0)
  let first = word
  for (
    let inner = word, steps = 0;
    isCopied && steps < MAX_STEPS && !inner.isStatement;
    inner = inner.parent!, steps++
  ) {
    const test = inner.slot > 0 && isDecision(inner.parent!) ? inner.parent!.children[0] : undefined
    if (test?.paired === 0 && test.leaves < MAX_STEPS && !inner.parent!.mate)
      first = [...partsIn(script, test)].find(each => each.word === word.word && each.role === word.role) ?? first
  }
  return first
}

/** Where a function's value is made: outside the functions that a compiler has put around it. */
function creationOf(part: Part, mate: Part): Part | undefined {
  let outermost = mate
  const isWrapper = (each: Part): boolean => each.kind === 'Function' && !each.mate && part.covers(each)
  while (part.word !== mate.word && isWrapper(outermost.owner)) outermost = outermost.owner
  const isMoved = outermost.node.type === 'FunctionDeclaration' || outermost.parent!.kind === 'MethodDefinition'
  return isMoved || isLifted(part) || part.node.type === 'FunctionDeclaration' ? undefined : outermost
}

/** In `a == null ? b : a`, made `a ?? b`, the one `a` that is left is the condition's. */
function standsForCondition({ source }: Match, word: Part): boolean {
  let arm = word
  for (let steps = 0; steps < MAX_STEPS && arm.parent && !(isDecision(arm.parent) && arm.slot > 0); steps++)
    arm = arm.parent
  const test = arm.parent && isDecision(arm.parent) && arm.slot > 0 ? arm.parent.children[0] : undefined
  return (
    test?.paired === 0 &&
    [...partsIn(source, test)].some(each => each.role === 'variable' && !each.mate && each.alias === word.alias)
  )
}

/** Compilers of JSX put an expression into a function, to run it later, often or never. */
const isPutOff = (part: Part, lead: Part): boolean =>
  part.kind.startsWith('JSX') &&
  lead.owner.parent !== undefined &&
  lead.owner.mate !== part.owner &&
  part.owner.mate !== undefined &&
  lead.owner.mate === undefined

/** A value that does no work may have been moved to where its variable is read. Reading a property may throw. */
function isInlined({ folds }: Match, part: Part, lead: Part): boolean {
  if (part.kind === 'MemberExpression' && part.mate) return false
  const declarator = part.slot === 1 && part.parent!.kind === 'VariableDeclarator' ? part.parent! : undefined
  return folds && declarator !== undefined && !part.works && !declarator.children[0].mate?.parent!.holds(lead)
}

/** For a value of which nothing is paired: the value that its variable or field has now. */
function holderLead({ parent, slot, works, paired }: Part): Part | undefined {
  if (slot !== 1 || !/^(?:VariableDeclarator|Field|AssignmentPattern)$/.test(parent!.kind)) return undefined
  if (parent!.kind === 'AssignmentPattern') return parent!.mate?.children[1]
  if (works && paired > 0 && parent!.kind === 'Field') return undefined
  const label = parent!.children[0].mate
  const holder = label?.parent!.kind === 'MemberExpression' ? label.parent! : label
  const isAssigned =
    holder?.slot === 0 && /^(?:VariableDeclarator|Field|AssignmentExpression)$/.test(holder.parent!.kind)
  if (label?.word[0] === '_' && parent!.kind === 'Field' && label.role !== 'name') return undefined
  if (isAssigned) return holder!.parent!.children[1]
  return parent!.kind === 'Field' && label?.role === 'literal' ? label : undefined
}

/**
 * A minifier takes what two arms share out of them, as in `f(a ? 1 : 2)`. So a lead must come after the conditions that
 * control has passed on its way to the part. This gives the index of the last one.
 */
function floorsOf({ source, folds }: Match): Float64Array {
  const floors = new Float64Array(source.length).fill(-1)
  for (const part of folds ? source : []) {
    const { parent, slot, index } = part
    if (!parent || parent.kind === 'Function' || parent.kind === 'Field') continue
    const before = part.isStatement ? parent.children[slot - 1] : undefined
    const decision = before?.kind === 'IfStatement' ? before : slot > 0 && isDecision(parent) ? parent : undefined
    const test = decision?.children[0]
    floors[index] = Math.max(
      floors[(before ?? parent).index],
      test && test.high >= 0 && test.kind !== 'Function' ? test.low : -1,
    )
  }
  return floors
}

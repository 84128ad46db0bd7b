// Finds the counter of each item of an outline in the flow of one script.
import { type Compact, compact } from '../arrays/compact.ts'
import { pairUnmapped } from './compilers/svelte.ts'
import { partByCopy } from './compilers/vue.ts'
import { type Counter, NEVER } from '../flow/counters.ts'
import type { Decision, Flow } from '../flow/flow.ts'
import { type Outline, type Probe, ProbeKind, probesOf } from '../outline/outline.ts'
import type { Positions } from './positions.ts'
import { append } from '../arrays/search.ts'
import { spotsOf } from './spots.ts'

export interface Placement {
  /** The counter of each of the outline's counts. */
  counters: Compact
  /** The offset of the first item that the map left without a place. */
  lostAt?: number
}

/** `text` is the source that the outline was made from. */
export function place(outline: Outline, text: string, positions: Positions, flow: Flow): Placement {
  positions.hide?.(outline.typeSpans)
  const probes = probesOf(outline)
  const copies =
    outline.hasTemplate && flow.twofoldSlots.length > 0 ? partByCopy(positions, flow.twofoldSlots) : [positions]
  const placed = copies.map(copy => placeProbes(probes, text, copy, flow))
  const counters: Counter[] = []
  for (let index = 0; index < outline.size; index++) {
    let sum = NEVER
    for (const { found } of placed) sum = flow.counters.plus(sum, found[outline.probeOf[index]] ?? NEVER)
    counters.push(sum)
  }
  return { counters: compact(counters), lostAt: placed[0].lostAt }
}

function placeProbes(
  probes: Probe[],
  text: string,
  positions: Positions,
  flow: Flow,
): { found: (Counter | undefined)[]; lostAt?: number } {
  const spots = spotsOf(probes, text, positions, flow)
  const found = spots.map(spot => spot?.counter)

  const armsOf = new Map<number, number[]>()
  for (let index = 0; index < probes.length; index++) {
    if (probes[index].branch >= 0) append(armsOf, probes[index].branch, index)
  }
  function settle(index: number, decision: Decision): void {
    for (const [position, arm] of armsOf.get(index)!.entries()) {
      if (!spots[arm] || spots[arm].isGuess) found[arm] = decision.arms[position]
    }
    if (probes[index].kind === ProbeKind.condition)
      found[index] = flow.counters.plus(decision.arms[0], decision.arms[1])
  }
  const unplaced = new Map<Probe, number>()
  for (const [index, arms] of armsOf) {
    const branch = probes[index]
    const known = arms.map(arm => (spots[arm]?.isGuess ? undefined : found[arm]))
    if (!known.includes(undefined)) continue
    if (branch.kind === ProbeKind.default) {
      found[arms[0]] = checkForUndefined(branch, positions, flow)?.arms[0] ?? found[arms[0]]
      continue
    }
    const headEnd =
      branch.kind === ProbeKind.choice
        ? probes[arms[0]].start
        : branch.kind === ProbeKind.logical
          ? probes[arms[0]].end
          : branch.end
    const decision =
      positions.find(branch.start, headEnd, at => decisionFor(branch, known, flow, flow.codeAt(at))) ??
      choiceAtStart(branch, positions, flow)
    if (decision) settle(index, decision)
    else if (branch.kind === ProbeKind.condition && branch.arm >= 0) unplaced.set(branch, index)
  }
  const unmapped = unplaced.size > 0 ? pairUnmapped([...unplaced.keys()], text, flow) : undefined
  for (const [probe, decision] of unmapped?.paired ?? []) settle(unplaced.get(probe)!, decision)

  inheritWithinRuns(probes, found)
  for (const [index, arms] of armsOf) {
    if (probes[index].kind === ProbeKind.logical) fillFoldedOperands(index, arms, probes, found, text)
  }
  const isLost = (probe: Probe, index: number): boolean =>
    probe.kind === ProbeKind.reach && probe.start < probe.end && found[index] === undefined
  const lostAt = positions.isCoarse ? probes.find(isLost)?.start : unmapped?.lost[0]?.start
  for (const [branch, [first, second]] of armsOf) {
    const isUnwrittenElse = probes[branch].kind === ProbeKind.choice && probes[second].start === probes[second].end
    if (isUnwrittenElse) found[second] ??= flow.counters.minus(found[branch] ?? NEVER, found[first] ?? NEVER)
  }
  return { found, lostAt }
}

/** The branch in the script that `branch` was compiled to. `known` holds the counters of the arms found so far. */
function decisionFor(branch: Probe, known: (Counter | undefined)[], flow: Flow, offset: number): Decision | undefined {
  const isLogical = branch.kind === ProbeKind.logical
  // A marker gives a first operand a counter other than that of the whole expression.
  const agrees = (arms: Counter[]): boolean =>
    arms.length === known.length &&
    known.every((counter, index) => counter === undefined || counter === arms[index] || (isLogical && index === 0))
  const fitting = flow.decisionsAt(offset).filter(decision => decision.isLogical === isLogical && agrees(decision.arms))
  // A template's condition may hold branches of its own, which lie inside the one that it became.
  return branch.kind === ProbeKind.condition ? fitting.at(-1) : fitting[0]
}

/** A `?:` that the map names by its first letter. Solid wraps an arm in a function, so the arms need not agree. */
function choiceAtStart({ kind, start }: Probe, positions: Positions, flow: Flow): Decision | undefined {
  if (kind !== ProbeKind.choice) return undefined
  return positions.find(start, start + 1, (inScript, _, isPaired) => {
    const at = flow.codeAt(inScript)
    return flow
      .decisionsAt(at)
      .findLast(decision => !isPaired && !decision.isLogical && !decision.firstArmEnd && decision.start === at)
  })
}

/** React Compiler turns a default value into `given === undefined ? value : given`, and does not map a literal. */
function checkForUndefined({ start }: Probe, positions: Positions, flow: Flow): Decision | undefined {
  return positions.find(start, start + 1, inScript => {
    const at = flow.codeAt(inScript)
    return flow
      .decisionsAt(at)
      .find(each => each.start === at && !each.isLogical && flow.text.endsWith(' === undefined', each.headEnd))
  })
}

/** esbuild turns `true && a` into `a`. A constant that it drops was reached as often as what it let through. */
function fillFoldedOperands(
  whole: number,
  arms: number[],
  probes: Probe[],
  found: (Counter | undefined)[],
  text: string,
): void {
  const operatorAfter = (arm: number): string => text.slice(probes[arms[arm]].end, probes[arms[arm + 1]].start).trim()
  for (let arm = arms.length - 2; arm > 0; arm--) {
    if (found[arms[arm]] === undefined && operatorAfter(arm) === operatorAfter(arm - 1))
      found[arms[arm]] = found[arms[arm + 1]]
  }
  found[arms[0]] ??= found[whole]
}

/** Code that a compiler folded away ran as often as the code beside it. Code with nothing beside it never ran. */
function inheritWithinRuns(probes: Probe[], found: (Counter | undefined)[]): void {
  if (!found.includes(undefined)) return
  const indexes = [...probes.keys()]
  for (const order of [indexes, indexes.toReversed()]) {
    const latest = new Map<number, Counter>()
    for (const index of order) {
      const { run } = probes[index]
      const counter = (found[index] ??= latest.get(run))
      if (counter !== undefined) latest.set(run, counter)
    }
  }
}

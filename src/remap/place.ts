// Finds the counter of each item of an outline in the flow of one script.
import { type Counter, NEVER } from './counters.ts'
import type { Decision, Flow } from './flow.ts'
import { type Outline, type Probe, ProbeKind, probesOf } from './outline.ts'
import type { Positions } from './positions.ts'

export interface Placement {
  /** The counter of each of the outline's counts. */
  counters: Int32Array
  /** The offset of the first item that a coarse map left without a place. */
  lostAt?: number
}

export function place(outline: Outline, positions: Positions, flow: Flow): Placement {
  const probes = probesOf(outline)
  const offsets = probes.map(({ start, end }) => positions.find(start, end, inScript => inScript))
  const found = probes.map((probe, index): Counter | undefined => {
    if (probe.kind === ProbeKind.call) return positions.find(probe.start, probe.end, at => flow.functionAt(at)?.entered)
    if (probe.kind === ProbeKind.component) return flow.owners.findLast(owner => owner.isTopLevelDeclaration)?.entered
    const offset = offsets[index]
    return offset === undefined ? undefined : flow.counterAt(offset)
  })

  const armsOf = new Map<number, number[]>()
  for (const [index, { branch }] of probes.entries()) {
    if (branch >= 0) armsOf.get(branch)?.push(index) ?? armsOf.set(branch, [index])
  }
  for (const [branch, arms] of armsOf) {
    const offset = offsets[branch]
    if (offset === undefined || arms.every(arm => found[arm] !== undefined)) continue
    const decision = decisionFor(
      probes[branch],
      arms.map(arm => found[arm]),
      flow,
      offset,
    )
    if (!decision) continue
    for (const arm of arms) found[arm] = decision.arms[probes[arm].arm]
    if (probes[branch].kind === ProbeKind.condition)
      found[branch] = flow.counters.plus(...(decision.arms as [Counter, Counter]))
  }

  const lost = positions.isCoarse
    ? probes.find((probe, index) => probe.start < probe.end && offsets[index] === undefined)
    : undefined
  inheritWithinRuns(probes, found)
  for (const [branch, [first, second]] of armsOf) {
    const isUnwrittenElse = probes[branch].kind === ProbeKind.choice && probes[second].start === probes[second].end
    if (isUnwrittenElse) found[second] ??= flow.counters.minus(found[branch] ?? NEVER, found[first] ?? NEVER)
  }
  return { counters: outline.probeOf.map(probe => found[probe] ?? NEVER), lostAt: lost?.start }
}

/** The branch in the script that `branch` was compiled to. `known` holds the counters of the arms found so far. */
function decisionFor(branch: Probe, known: (Counter | undefined)[], flow: Flow, offset: number): Decision | undefined {
  const fitting = flow
    .decisionsAt(offset)
    .filter(({ isLogical, arms }) => isLogical === (branch.kind === ProbeKind.logical) && arms.length === known.length)
    .filter(({ arms }) => known.every((counter, index) => counter === undefined || counter === arms[index]))
  // A template's condition may hold branches of its own, which lie inside the one that it became.
  return branch.kind === ProbeKind.condition ? fitting.at(-1) : fitting[0]
}

/** Code that a compiler folded away ran as often as the code beside it. Code with nothing beside it never ran. */
function inheritWithinRuns(probes: Probe[], found: (Counter | undefined)[]): void {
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

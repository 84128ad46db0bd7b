// The self-check: counts that cannot all be true show that a placement is wrong, whatever led to it.
import { type Probe, ProbeKind } from '../outline/outline.ts'

/**
 * The probes whose counts contradict each other, with all that is in them. A value is NaN if it is unknown already. A
 * function that was made in an earlier batch can run in this one, so `isFirst` says whether there was none.
 */
export function contradictions(probes: Probe[], values: ArrayLike<number>, isFirst: boolean): Set<number> {
  const found = new Set<number>()
  const holders = holdersOf(probes)
  /** For a choice: what its arms have left of its count. */
  const left = new Float64Array(values)
  for (let index = 0; index < probes.length; index++) {
    const { kind, branch } = probes[index]
    const holder = holders[index]
    if (values[index] < 0) found.add(index)
    if (values[index] > 0 && holder >= 0 && values[holder] === 0 && (isFirst || kind !== ProbeKind.call))
      found.add(holder)
    if (branch >= 0 && values[index] > 0) left[branch] -= values[index]
  }
  for (let index = 0; index < probes.length; index++) {
    const { branch } = probes[index]
    const isOneOf =
      branch >= 0 && (probes[branch].kind === ProbeKind.choice || probes[branch].kind === ProbeKind.condition)
    if ((isOneOf && left[branch] < 0) || (found.size > 0 && found.has(holders[index]))) found.add(index)
  }
  return found
}

/** For each probe, that of the innermost function or arm around it, or -1. */
function holdersOf(probes: Probe[]): Int32Array {
  const holders = new Int32Array(probes.length)
  const open: number[] = []
  for (let index = 0; index < probes.length; index++) {
    const { kind, start, end, branch } = probes[index]
    while (open.length > 0 && probes[open[open.length - 1]].end <= start) open.pop()
    // A function's parameters come after its probe and before its body. An unwritten `else` has no place of its own.
    let at = start === end ? -1 : open.length - 1
    while (at >= 0 && !(probes[open[at]].start <= start && end <= probes[open[at]].end)) at--
    holders[index] = at < 0 ? -1 : open[at]
    if ((kind === ProbeKind.call || branch >= 0) && start < end) open.push(index)
  }
  return holders
}

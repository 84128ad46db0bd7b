// The self-check: counts that cannot all be true show that a placement is wrong, whatever led to it.
import { type Outline, ProbeKind, probesOf } from '../outline/outline.ts'

/**
 * The probes whose counts contradict each other. `valueOf` gives nothing for one that is unknown already. A function
 * made in an earlier batch can run in this one, so `isFirst` says whether there was none.
 */
export function contradictions(
  outline: Outline,
  valueOf: (probe: number) => number | undefined,
  isFirst: boolean,
): Set<number> {
  const probes = probesOf(outline)
  const found = new Set<number>()
  const left = new Map<number, number>()
  /** The functions and arms around the probe. */
  const holders: number[] = []
  for (let index = 0; index < probes.length; index++) {
    const { kind, start, end, branch } = probes[index]
    const value = valueOf(index)
    const holds = (holder: number): boolean => probes[holder].start <= start && end <= probes[holder].end
    // A function's parameters come between its probe and its body, and an unwritten `else` has no place of its own.
    while (holders.length > 0 && probes[holders.at(-1)!].end <= start) holders.pop()
    const holder = start === end ? undefined : holders.findLast(holds)
    if (value !== undefined) {
      if (value < 0) found.add(index)
      if (value > 0 && holder !== undefined && valueOf(holder) === 0 && (isFirst || kind !== ProbeKind.call))
        found.add(index).add(holder)
      if (kind === ProbeKind.choice || kind === ProbeKind.condition) left.set(index, value)
      else if (left.has(branch)) left.set(branch, left.get(branch)! - value)
    }
    if ((kind === ProbeKind.call || branch >= 0) && start < end) holders.push(index)
  }
  for (let index = 0; index < probes.length; index++) if (left.get(probes[index].branch)! < 0) found.add(index)
  return found
}

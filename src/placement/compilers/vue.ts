import { lastAtMost } from '../../arrays/search.ts'
import type { TwofoldSlot } from '../../flow/vue-server.ts'
import type { Positions } from '../positions.ts'

/** Parts the positions so that each part has at most one copy of any expression. `slots` are in order of their start. */
export function partByCopy(positions: Positions, slots: TwofoldSlot[]): Positions[] {
  const open: TwofoldSlot[] = []
  const copies = slots
    .map(slot => {
      while (open.length > 0 && open.at(-1)!.end <= slot.start) open.pop()
      return { start: slot.elseStart, end: slot.end, depth: open.push(slot) }
    })
    .sort((a, b) => a.start - b.start)
  const starts = copies.map(({ start }) => start)
  function depthAt(offset: number): number {
    const copy = copies[lastAtMost(starts, offset)]
    return copy && offset < copy.end ? copy.depth : 0
  }

  return [...new Set([0, ...copies.map(({ depth }) => depth)])].map(depth => ({
    isCoarse: positions.isCoarse && depth === 0,
    find: (start, end, accept) =>
      positions.find(start, end, (inScript, inSource, isPaired) =>
        depthAt(inScript) === depth && !(isPaired && depth > 0) ? accept(inScript, inSource, isPaired) : undefined,
      ),
  }))
}

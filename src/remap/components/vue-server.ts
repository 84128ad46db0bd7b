// For the server, Vue compiles a slot twice: `if (_push) { …text… } else { return […nodes…] }`. Which copy runs depends
// on the component that renders the slot. The second copy holds the slots below it once more.
import type { IfStatement } from 'oxc-parser'
import type { Span } from '../ast.ts'
import type { Positions } from '../positions.ts'
import { lastAtMost } from '../search.ts'

export interface TwofoldSlot extends Span {
  /** Where the second copy begins. */
  elseStart: number
}

export function isTwofoldSlot({ test, alternate }: IfStatement): boolean {
  if (test.type !== 'Identifier' || !/^_push\d*$/.test(test.name) || alternate?.type !== 'BlockStatement') return false
  const [first] = alternate.body
  return first?.type === 'ReturnStatement' && first.argument?.type === 'ArrayExpression'
}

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

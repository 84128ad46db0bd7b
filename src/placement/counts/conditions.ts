import type { Constants } from '../trees/constants.ts'
// A compiler may drop a decision whose arms do nothing, and keep its condition. The condition's value then says which
// arm was taken, and that follows from the values of its pieces.
import { isDecision, type Part, type Tree } from '../trees/part.ts'
import { Fate } from './fates.ts'
import { bypassOf, entryOf, exitOf, falsyOf, truthyOf } from './places.ts'
import type { Solver } from './solver.ts'

/** Relates the value of each condition to its arms and its pieces. Returns the pieces that are not made of others. */
export function relateConditions(source: Tree, fates: Uint8Array, constants: Constants, solver: Solver): Part[] {
  const isLive = ({ index }: Part): boolean => fates[index] === Fate.kept || fates[index] === Fate.shared
  const pieces: Part[] = []
  const tested = new Set<Part>()
  for (const part of source) {
    const { kind, word, children } = part
    const [first, second, third] = children
    if (isDecision(part) && word !== '??' && isLive(part)) {
      const sides = [entryOf(second), third ? entryOf(third) : bypassOf(part)]
      if (word === '||') sides.reverse()
      solver.sum(truthyOf(first), sides[0])
      solver.sum(falsyOf(first), sides[1])
      tested.add(first)
    }
    if (!tested.has(part)) continue
    const [truthy, falsy] = [truthyOf(part), falsyOf(part)]
    solver.sum(exitOf(part), truthy, falsy)
    const known = constants.isTruthy(part)
    if (known !== undefined) solver.sum(known ? falsy : truthy, solver.nowhere)
    else if (!isLive(part)) continue
    else if (kind === 'ConditionalExpression') {
      solver.sum(truthy, truthyOf(second), truthyOf(third))
      solver.sum(falsy, falsyOf(second), falsyOf(third))
      tested.add(second).add(third)
    } else if (kind === 'LogicalExpression' && word !== '??') {
      const side = word === '&&' ? truthyOf : falsyOf
      solver.sum(side(part), side(second))
      tested.add(second)
    } else if (kind === 'SequenceExpression' || (kind === 'UnaryExpression' && word === '!')) {
      const value = children.at(-1)!
      solver.sum(word === '!' ? falsy : truthy, truthyOf(value))
      solver.sum(word === '!' ? truthy : falsy, falsyOf(value))
      tested.add(value)
    } else pieces.push(part)
  }
  return pieces
}

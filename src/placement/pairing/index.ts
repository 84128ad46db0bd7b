// Pairs the parts of a source with those of a script, from the surest evidence to the least sure.
import type { Part } from '../trees/part.ts'
import { pairFunctions, unpairOverwritten } from './functions.ts'
import { pairEmptied, pairInBodies, pairInGaps } from './gaps.ts'
import { pairHolders, pairPlaces } from './holders.ts'
import { DISTINCT, pairByMap, pairUnique, pairUnmapped } from './leaves.ts'
import { type Match, remeasure } from './match.ts'
import { pairByKeyword, pairReturns, unpairIntruders, unpairStrays } from './statements.ts'
import { suspectsIn } from './suspects.ts'
import { pairSwitches } from './switches.ts'

/** Each round narrows the gaps. Few are ever needed. */
const ROUNDS = 6

export function pairTrees(match: Match): void {
  const { source } = match
  const step = <T>(pairing: (match: Match) => T): T => {
    const result = pairing(match)
    remeasure(match)
    return result
  }
  const waiting = pairUnique(match)
  pairByMap(match)
  pairUnmapped(match, waiting)
  remeasure(match)
  const suspects = suspectsIn(match)
  const isUnsuspected = (part: Part): boolean => !suspects[part.index]
  const isBelievable = (part: Part): boolean => part.weight >= DISTINCT || suspects[part.index]?.paired !== 0
  for (const isOpen of [isUnsuspected, isBelievable, isBelievable]) {
    for (let round = 0; round < ROUNDS; round++)
      if (!pairInGaps(match, isOpen, false) && !pairInGaps(match, isOpen, true)) break
    remeasure(match)
    if (!source.some(part => part.isLeaf && !part.mate && suspects[part.index])) break
  }
  step(unpairIntruders)
  step(unpairStrays)
  step(pairByKeyword)
  step(pairFunctions)
  pairHolders(match)
  step(pairPlaces)
  pairReturns(match)
  step(() => pairInBodies(match, isBelievable))
  step(unpairStrays)
  pairHolders(match)
  step(pairFunctions)
  step(pairPlaces)
  pairSwitches(match)
  step(pairEmptied)
  step(unpairOverwritten)
}

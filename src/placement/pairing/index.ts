// Pairs the parts of a source with those of a script, from the surest evidence to the least sure.
import { pairFunctions, unpairOverwritten } from './functions.ts'
import { pairInBodies, pairInGaps } from './gaps.ts'
import { pairHolders, pairPlaces } from './holders.ts'
import { pairByMap, pairUnique, pairUnmapped } from './leaves.ts'
import { type Match, remeasure } from './match.ts'
import { pairByKeyword, pairReturns, unpairIntruders, unpairStrays } from './statements.ts'

/** Each round narrows the gaps. Few are ever needed. */
const ROUNDS = 6

export function pairTrees(match: Match): void {
  const step = <T>(pairing: (match: Match) => T): T => {
    const result = pairing(match)
    remeasure(match)
    return result
  }
  const waiting = pairUnique(match)
  pairByMap(match)
  pairUnmapped(match, waiting)
  for (let round = 0; round < ROUNDS; round++) {
    if (!pairInGaps(match, false) && !pairInGaps(match, true)) break
  }
  step(unpairIntruders)
  step(unpairStrays)
  step(pairByKeyword)
  step(pairFunctions)
  pairHolders(match)
  step(pairPlaces)
  pairReturns(match)
  step(pairInBodies)
  step(unpairStrays)
  pairHolders(match)
  step(pairFunctions)
  step(pairPlaces)
  step(unpairOverwritten)
}

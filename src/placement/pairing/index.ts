// Pairs the parts of a source with those of a script, from the surest evidence to the least sure.
import { pairFunctions } from './functions.ts'
import { pairInGaps } from './gaps.ts'
import { pairHolders, pairPlaces } from './holders.ts'
import { pairByMap, pairUnique } from './leaves.ts'
import { type Match, remeasure } from './match.ts'
import { pairByKeyword, unpairStrays } from './statements.ts'

/** Each round narrows the gaps. Few are ever needed. */
const ROUNDS = 6

export function pairTrees(match: Match): void {
  const step = <T>(pairing: (match: Match) => T): T => {
    const result = pairing(match)
    remeasure(match)
    return result
  }
  pairUnique(match)
  step(pairByMap)
  for (let round = 0; round < ROUNDS; round++) {
    if (!pairInGaps(match, false) && !pairInGaps(match, true)) break
  }
  remeasure(match)
  step(unpairStrays)
  step(pairByKeyword)
  for (let round = 0; round < 2; round++) {
    pairHolders(match)
    step(pairFunctions)
    const hasPaired = step(pairPlaces)
    if (!hasPaired && round > 0) break
  }
}

// Pairs what holds the paired leaves, from the inside out, and then what stands in the same place in two such holders.
import { bodyOf, isJump, type Part } from '../trees/part.ts'
import { isRenamed, isSame, type Match, pair, pairWhole } from './match.ts'

/** How far a search for a holder climbs. */
const MAX_STEPS = 200

const COMPOUND = /^(?:Loop|Each|(?:If|DoWhile|Switch|Try|Labeled)Statement)$/

/** The smallest part of the script that holds all that is paired in `part`. */
export function imageOf({ script }: Match, part: Part): Part | undefined {
  let image: Part | undefined = part.children.find(child => child.mate && child.high >= 0)?.mate ?? script[part.low]
  for (let steps = 0; image && !image.covers(part); image = image.parent) if (steps++ > MAX_STEPS) return undefined
  return image
}

export function pairHolders(match: Match): void {
  const { source } = match
  for (let index = source.length - 1; index > 0; index--) {
    const part = source[index]
    if (part.mate || part.high < 0 || part.kind === 'Block' || part.kind === 'Function') continue
    const isCompound = COMPOUND.test(part.kind)
    let other = imageOf(match, part)
    for (let steps = 0; other && steps < MAX_STEPS && part.covers(other); other = other.parent, steps++) {
      if (!other.mate && isSame(part, other) && fits(part, other)) pair(part, other)
      const isPassed = other.mate || other.kind === 'Block' || (part.isStatement && (isCompound || !other.isStatement))
      if (part.mate || !isPassed) break
    }
  }
}

/** Each of the statement's fixed places must hold what it held. */
function fits(part: Part, other: Part): boolean {
  if (part.kind === 'IfStatement') return other.children[0].covers(part.children[0])
  if (part.kind !== 'TryStatement') return true
  return part.children.every(
    (child, slot) => slot === 1 || (child.kind === other.children[slot].kind && other.children[slot].covers(child)),
  )
}

export function pairPlaces(match: Match): void {
  for (const part of match.source) {
    const { mate, children, kind } = part
    if (!mate || mate.kind !== kind || children.every(child => child.mate)) continue
    if (kind === 'Function') {
      if (part.word === mate.word && !bodyOf(part).mate && !bodyOf(mate).mate) pair(bodyOf(part), bodyOf(mate))
    }
    if (children.length !== mate.children.length) continue
    // A minifier swaps arms, and makes one list of another's statements.
    const mayBeSwapped = match.folds && /^(?:If|Conditional|Block|Sequence|Binary)/.test(kind)
    if (
      mayBeSwapped ||
      children.some(child => child.mate && child.mate.parent === mate && child.mate.slot !== child.slot)
    )
      continue
    for (const [slot, child] of children.entries()) {
      const other = mate.children[slot]
      if (child.mate || other.mate || child.kind === 'Nothing' || !other.covers(child) || !child.covers(other)) continue
      if (child.kind === 'Block' || other.kind === 'Block') {
        if (other.kind === child.kind && kind !== 'Function') pair(child, other)
      } else if (child.paired === 0 && other.paired === 0) pairAlike(match, child, other)
      else if (child.kind === 'SwitchCase' && other.kind === child.kind) pair(child, other)
    }
  }
}

function pairAlike(match: Match, part: Part, other: Part): void {
  if (part.hash === other.hash) return void pairWhole(match, part, other)
  // A statement in the place of another is that one only if no more than a value was changed, as `define` does.
  const mayBeOther = part.isStatement && (part.works || !(isJump(part) || part.kind === 'IfStatement'))
  const isLowered = part.kind === 'Function' && part.word !== other.word
  if ((isSame(part, other) || isRenamed(part, other)) && !mayBeOther && !isLowered) pair(part, other)
}

// Without a sound map, a statement that has only common words may have taken them from its neighbour.
import { DISTINCT } from '../pairing/leaves.ts'
import type { Match } from '../pairing/match.ts'
import { isJump, type Part, partsIn } from '../trees/part.ts'

/** How many statements on each side of a missing one are looked at. */
const REACH = 3

/** The statements of which nobody can tell whether they or their neighbours are gone. */
export function ambiguousIn({ source, script, folds }: Match, isMissing: (part: Part) => boolean): Set<Part> {
  const uses = new Map<string, number>()
  for (const { kind, word } of source) if (kind === 'Word') uses.set(word, (uses.get(word) ?? 0) + 1)
  /** By index: whether a part holds a word that is found, and that no other part has. */
  const isAnchored = new Uint8Array(source.length)
  for (let index = source.length - 1; index > 0; index--) {
    const { kind, word, mate, weight, parent } = source[index]
    if (kind === 'Word' && mate && weight >= DISTINCT && uses.get(word) === 1) isAnchored[index] = 1
    isAnchored[parent!.index] |= isAnchored[index]
  }
  const statements: Part[] = []
  for (let index = 1; index < source.length; index++) {
    const part = source[index]
    if (!part.isStatement || part.kind === 'Function') continue
    statements.push(part)
    if (isMissing(part)) index = part.last
  }

  const found = new Set<Part>()
  const statementAt = (index: number): Part => {
    let part = script[index]
    while (part.parent && !part.isStatement) part = part.parent
    return part
  }
  for (const [at, part] of statements.entries()) {
    if (!isMissing(part)) {
      // Only a minifier makes one statement of two.
      const next = folds || part.kind !== 'ExpressionStatement' ? undefined : part.parent!.children[part.slot + 1]
      const isJoined = next && next.paired > 0 && part.paired > 0 && statementAt(part.high) === statementAt(next.low)
      for (const each of isJoined ? [part, next] : []) if (!isAnchored[each.index]) found.add(each)
      continue
    }
    const own = [...partsIn(source, part)]
    if (!part.works && !own.some(isJump)) continue
    const hashes = new Set(own.filter(each => each.isStatement).map(({ hash }) => hash))
    const words = new Set(own.map(({ word }) => word))
    for (const step of [-1, 1]) {
      for (let distance = 1; distance <= REACH; distance++) {
        const other = statements[at + step * distance]
        if (!other || (isAnchored[other.index] && !other.holds(part))) break
        if (other.holds(part) || isMissing(other) || other.owner !== part.owner) continue
        const taken = [...partsIn(source, other)].filter(each => each.kind === 'Word' && each.mate)
        const isWhole = other.mate && other.paired === other.leaves && other.mate.leaves === other.leaves
        const mayBeOther = hashes.has(other.hash) || (!isWhole && taken.every(({ word }) => words.has(word)))
        if (mayBeOther && (other.mate || other.paired > 0)) found.add(other).add(part)
      }
    }
  }
  return found
}

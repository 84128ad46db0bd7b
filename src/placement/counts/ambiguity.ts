// Without a sound map, a statement that has only common words may have taken them from other code.
import { DISTINCT } from '../pairing/leaves.ts'
import type { Match } from '../pairing/match.ts'
import { isJump, type Part, partsIn, type Tree } from '../trees/part.ts'

/** How many statements on each side of a missing one are looked at. */
const REACH = 3

type Test = (part: Part) => boolean

/** The statements of which nobody can tell whether they are gone, or where they are. */
export function ambiguousIn(match: Match, isMissing: Test): Part[] {
  const { source } = match
  const isAnchored = anchorsIn(source)
  const statements: Part[] = []
  for (let index = 1; index < source.length; index++) {
    const part = source[index]
    if (!part.isStatement || part.kind === 'Function') continue
    statements.push(part)
    if (isMissing(part)) index = part.last
  }
  // A minifier joins statements and folds literals, so there neither says anything.
  const doubted = match.folds ? [] : statements.filter(part => !isAnchored(part)).filter(doubtsOf(match))
  // What was taken to be cut off by a jump is in doubt with it.
  const cutOff = doubted
    .filter(isJump)
    .flatMap(({ parent, slot }) => parent!.children.slice(slot + 1).filter(isMissing))
  return [...doubted, ...cutOff, ...mistakable(source, statements, isAnchored, isMissing)]
}

/** Says whether a part holds a word that is found, and that no other part has. */
function anchorsIn(source: Tree): Test {
  const uses = new Map<string, number>()
  for (const { kind, word } of source) if (kind === 'Word') uses.set(word, (uses.get(word) ?? 0) + 1)
  const anchors = new Uint8Array(source.length)
  for (let index = source.length - 1; index > 0; index--) {
    const { kind, word, mate, weight, parent } = source[index]
    if (kind === 'Word' && mate && weight >= DISTINCT && uses.get(word) === 1) anchors[index] = 1
    anchors[parent!.index] |= anchors[index]
  }
  return ({ index }) => anchors[index] === 1
}

const isSimple = ({ children }: Part): boolean => children.every(({ kind }) => !/^(?:Block|SwitchCase)$/.test(kind))

/** Without those of the statements in it. */
function ownPartsOf(source: Tree, { index, last }: Part): Part[] {
  const own: Part[] = []
  for (; index <= last; index++) {
    if (source[index].kind === 'Block') index = source[index].last
    else own.push(source[index])
  }
  return own
}

/** Says whether too little speaks for what was found of a statement that has no word of its own. */
function doubtsOf({ source, script }: Match): Test {
  const words = new Set(script.map(({ word }) => word))
  const isLost = ({ role, weight, word }: Part): boolean => role === 'literal' && weight >= DISTINCT && !words.has(word)
  const statementAt = (index: number): Part => {
    let part = script[index]
    while (part.parent && !part.isStatement) part = part.parent
    return part
  }
  const areJoined = (first?: Part, second?: Part): boolean =>
    [first, second].every(each => each && each.high >= 0) &&
    first!.kind === 'ExpressionStatement' &&
    statementAt(first!.high) === statementAt(second!.low)
  return part => {
    if (part.paired === 0) return false
    const leaves = ownPartsOf(source, part).filter(({ isLeaf }) => isLeaf)
    if (leaves.filter(({ mate }) => mate).length * 2 < leaves.length && [...partsIn(source, part)].some(isLost))
      return true
    const siblings = part.parent!.children
    return areJoined(part, siblings[part.slot + 1]) || areJoined(siblings[part.slot - 1], part)
  }
}

/** Each missing statement that a neighbour may have been mistaken for, and that neighbour. */
function* mistakable(source: Tree, statements: Part[], isAnchored: Test, isMissing: Test): Generator<Part> {
  for (const [at, part] of statements.entries()) {
    const own = isMissing(part) ? [...partsIn(source, part)] : []
    if (!own.some(each => each.works || isJump(each))) continue
    const hashes = new Set(own.filter(each => each.isStatement).map(({ hash }) => hash))
    const words = new Set(own.map(({ word }) => word))
    for (const step of [-1, 1]) {
      for (let distance = 1; distance <= REACH; distance++) {
        const other = statements[at + step * distance]
        if (!other || (isAnchored(other) && !other.holds(part))) break
        if (!isSimple(other) || other.holds(part) || isMissing(other) || other.owner !== part.owner) continue
        const taken = [...partsIn(source, other)].filter(each => each.kind === 'Word' && each.mate)
        const isWhole = other.mate && other.paired === other.leaves && other.mate.leaves === other.leaves
        const mayBeOther = hashes.has(other.hash) || (!isWhole && taken.every(({ word }) => words.has(word)))
        if (mayBeOther && (other.mate || other.paired > 0)) yield* [other, part]
      }
    }
  }
}

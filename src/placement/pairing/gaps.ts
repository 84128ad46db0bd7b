// Between two pairs lies a gap in each text. Equal code in the two gaps is paired, if there is no doubt which is which.
import { append } from '../../arrays/search.ts'
import { bodyOf, isJump, type Part, type Tree } from '../trees/part.ts'
import { labelsOf, roleOf } from './functions.ts'
import { DISTINCT } from './leaves.ts'
import { isTarget, type Match, pair, pairWhole } from './match.ts'

/** The indexes of the paired leaves on both sides, which may lie outside the tree. */
export type Gap = [after: number, before: number]

/** Which parts of the source may be paired yet. */
type Filter = (part: Part) => boolean

/** For each part, the gap that it lies in. For a paired leaf: its neighbours. */
export function gapsOf(tree: Tree): (index: number) => Gap {
  const after = new Int32Array(tree.length)
  const before = new Int32Array(tree.length)
  for (let index = 0, latest = -1; index < tree.length; index++) {
    after[index] = latest
    if (tree[index].isLeaf && tree[index].mate) latest = index
  }
  for (let index = tree.length - 1, next = tree.length; index >= 0; index--) {
    before[index] = next
    if (tree[index].isLeaf && tree[index].mate) next = index
  }
  return index => [after[index], before[index]]
}

/** The script's gaps that answer to one of the source: that after its left neighbour, and that before its right one. */
export function counterparts({ source, script }: Match): (gap: Gap) => [Gap, Gap] {
  const gapAt = gapsOf(script)
  const last = script.findLastIndex(part => part.isLeaf && part.mate)
  return ([after, before]) => {
    const [left, right] = [source[after]?.mate?.index, source[before]?.mate?.index]
    return [
      left === undefined ? [-1, gapAt(0)[1]] : [left, gapAt(left)[1]],
      right === undefined ? [last, script.length] : [gapAt(right)[0], right],
    ]
  }
}

/** With `inOrder`, code that occurs equally often in both gaps is paired too. Returns whether anything was paired. */
export function pairInGaps(match: Match, isOpen: Filter, inOrder: boolean): boolean {
  const { source } = match
  const gapAt = gapsOf(source)
  const counterpartsOf = counterparts(match)
  let hasPaired = false
  for (let index = 0; index < source.length; index++) {
    if (!source[index].isLeaf || source[index].mate) continue
    const gap = gapAt(index)
    const [left, right] = counterpartsOf(gap)
    if (left[0] === right[0]) hasPaired = pairEqual(match, gap, left, isOpen, inOrder) || hasPaired
    else {
      // Code was moved here, and a neighbour says something only about the function that it is in.
      const [first, second] = [source[gap[0]]?.owner, source[gap[1]]?.owner]
      const [end, start] = [Math.min(gap[1], (first?.last ?? Infinity) + 1), Math.max(gap[0], second?.index ?? -1)]
      hasPaired = pairEqual(match, [gap[0], end], left, isOpen, inOrder) || hasPaired
      hasPaired = pairEqual(match, [start, gap[1]], right, isOpen, inOrder) || hasPaired
    }
    index = gap[1]
  }
  return hasPaired
}

/** Where code was moved and the map is no help, what is left of two paired bodies is compared. */
export function pairInBodies(match: Match, isOpen: Filter): void {
  for (const part of match.hints.isSound ? [] : match.source.toReversed()) {
    const [body, other] = part.kind === 'Function' && part.mate ? [bodyOf(part), bodyOf(part.mate)] : []
    if (body && other && body.paired < body.leaves)
      pairEqual(match, [body.index, body.last + 1], [other.index, other.last + 1], isOpen, true)
  }
}

const labelOf = ({ node }: Part): string => (node.type === 'LabeledStatement' ? node.label.name : '')

/** A `try` or a label has no words of its own, and a plugin may have taken out all that it held. */
export function pairEmptied(match: Match): void {
  const { source, script, folds } = match
  const isLoose = ({ kind, mate, paired }: Part): boolean => /^(?:Try|Labeled)St/.test(kind) && !mate && paired === 0
  const loose = source.filter(isLoose)
  if (loose.length === 0) return
  const gapAt = gapsOf(source)
  const counterpartsOf = counterparts(match)
  const isLike = (part: Part, other: Part): boolean =>
    part.kind === other.kind &&
    (folds || labelOf(part) === labelOf(other)) &&
    part.children.every((child, slot) => slot === 1 || child.kind === other.children[slot].kind)
  for (const part of loose) {
    const gap = gapAt(part.index)
    const [[after, before], right] = counterpartsOf(gap)
    const isRival = (each: Part): boolean => each !== part && gapAt(each.index)[0] === gap[0] && isLike(part, each)
    const [other, second] = script.slice(after + 1, before).filter(each => isLoose(each) && isLike(part, each))
    const isEmpty = other && (other.weight === 0 || (!folds && labelOf(part) !== ''))
    if (after === right[0] && isEmpty && !second && !loose.some(isRival)) pair(part, other)
  }
}

function freeIn(tree: Tree, [after, before]: Gap): Map<number, Part[]> {
  const byHash = new Map<number, Part[]>()
  for (let index = after + 1; index < before; index++) {
    const part = tree[index]
    if (!part.mate && part.last < before && part.leaves > 0 && part.kind !== 'Block') append(byHash, part.hash, part)
  }
  return byHash
}

function pairEqual(match: Match, gap: Gap, inScript: Gap, isOpen: Filter, inOrder: boolean): boolean {
  const { source, script, hints } = match
  const theirs = freeIn(script, inScript)
  if (theirs.size === 0) return false
  const [from, to] = [source[gap[0]]?.start ?? 0, source[gap[1]]?.end ?? Infinity]
  function isFree(part: Part): boolean {
    const origin = part.kind === 'Word' && hints.isTrusted(part.start) ? hints.at(part) : undefined
    return !part.mate && !hints.isForeign(part) && (origin === undefined || (from <= origin && origin < to))
  }
  let hasPaired = false
  const size = ([part]: Part[]): number => part.last - part.index
  for (const group of [...freeIn(source, gap).values()].sort((a, b) => size(b) - size(a))) {
    const ours = group.filter(part => !part.mate && isOpen(part))
    const others = theirs.get(group[0].hash)?.filter(isFree) ?? []
    if (ours.length !== others.length || (ours.length > 1 && !inOrder)) continue
    for (const [at, part] of ours.entries()) {
      // A state machine is full of jumps of its own.
      if (part.isLeaf && isJump(part) && roleOf(match, others[at].owner) === 'step') continue
      if (isTarget(others[at]) && !isTarget(part)) continue
      // Empty functions are all alike, so their names and the map must tell them apart.
      if (
        part.kind === 'Function' &&
        part.weight === 0 &&
        (labelsOf(part).length > 0 ||
          (others[at].parent!.kind === 'Property' && part.parent!.kind !== 'Property') ||
          (ours.length > 1 && match.folds))
      )
        continue
      const isSlight =
        part.weight < DISTINCT && (part.kind === 'Word' || (match.folds && !(part.works && part.weight > 0)))
      // Compilers write such code themselves. A sound map would have named it, had it been the author's.
      const mayBeTheirs = hints.isTrusted(others[at].start) || !(isBeside(part, source, gap) || part.kind !== 'Word')
      if (isSlight && (!inOrder || (mayBeTheirs && !isInExpression(part, others[at])))) continue
      hasPaired = pairWhole(match, part, others[at]) || hasPaired
    }
  }
  return hasPaired
}

/** Whether a neighbour of the gap is in the same statement. */
function isBeside(part: Part, source: Tree, gap: Gap): boolean {
  let statement = part
  for (let steps = 0; steps < 16 && !statement.isStatement; steps++) statement = statement.parent!
  return gap.some(index => source[index] !== undefined && statement.holds(source[index]))
}

/** Whether a word is a value on both sides, and not a condition, which may have been folded away. */
function isInExpression(part: Part, other: Part): boolean {
  const isValue = ({ parent, slot }: Part): boolean =>
    /^(?:ConditionalExpression|LogicalExpression|AssignmentPattern)$/.test(parent!.kind) && slot > 0
  return isValue(part) && (isValue(other) || other.parent!.kind === 'AssignmentExpression')
}

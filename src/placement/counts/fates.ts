// What became of the code that has no partner: it was removed, it was folded into its neighbours, or nobody can tell.
import { labelsOf } from '../pairing/functions.ts'
import type { Match } from '../pairing/match.ts'
import { bodyOf, isDecision, isJump, isLifted, type Part, partsIn } from '../trees/part.ts'
import { acts, calledAtOnce } from '../trees/summary.ts'
import type { Constants } from './constants.ts'
import { deadParts } from './dead-code.ts'
import { Leftovers } from './leftovers.ts'
import { twinsIn } from './twins.ts'

export const Fate = {
  /** It runs, whether or not code is left of it. */
  kept: 0,
  dead: 1,
  removed: 2,
  unknown: 3,
  /** Its code serves an equal part too, so the count of that code is not its own. */
  shared: 4,
} as const

/** The fate of each part, by index. What is in a part that is not kept has that part's fate. */
export function fatesOf(match: Match, constants: Constants, text: string): Uint8Array {
  return new Judge(match, constants, text).fates
}

const MAX_DOUBLES = 32

class Judge {
  readonly fates: Uint8Array
  #match: Match
  #text: string
  /** Whether a part has live code that no compiler may drop without a trace. */
  #works: Uint8Array
  /** Whether anything in a part has a partner. */
  #isLeft: Uint8Array
  /** Whether a part holds something that a compiler is known to leave nothing of. */
  #dissolves: Uint8Array
  #twinsOf?: (part: Part) => Part[]
  #leftovers?: Leftovers
  #uses?: { read: Set<string>; inlined: Set<string> }

  constructor(match: Match, constants: Constants, text: string) {
    const { source, folds } = match
    this.#match = match
    this.#text = text
    ;[this.fates, this.#works, this.#isLeft, this.#dissolves] = [0, 1, 2, 3].map(() => new Uint8Array(source.length))
    for (const part of deadParts(source, constants)) this.#set(part, Fate.dead)
    for (let index = source.length - 1; index >= 0; index--) this.#survey(source[index])
    if (folds) this.#twinsOf = twinsIn(source, text)
    for (const part of source) {
      if (this.fates[part.index] !== Fate.kept || part.kind === 'Block' || part.kind === 'Nothing') continue
      if (part.kind === 'Function') this.#judgeFunction(part)
      else if (!this.#isLeft[part.index]) this.#judgeMissing(part)
    }
  }

  #set({ index, last }: Part, fate: number, from: number = index): void {
    const { source } = this.#match
    for (let at = from; at <= last; at++) {
      if (fate !== Fate.dead && isLifted(source[at])) at = source[at].last
      else if (this.fates[at] !== Fate.dead) this.fates[at] = fate
    }
  }

  #survey(part: Part): void {
    const { index, kind, parent, children } = part
    const works = this.#works
    if (part.mate && kind !== 'Block' && kind !== 'Nothing') this.#isLeft[index] = 1
    const callee = this.#match.folds ? calledAtOnce(part) : undefined
    if (!this.#isLeft[index] && this.#match.compilers.some(({ dissolves }) => dissolves?.(part.node)))
      this.#dissolves[index] = 1
    else if (callee) works[index] |= Number(callee.children.some(child => works[child.index]))
    else if (acts(part) && kind !== 'ArrayPattern') works[index] = 1
    if (this.fates[index] === Fate.dead || !part.works) works[index] = 0
    for (const child of children) if (child.kind !== 'Function') this.#dissolves[index] |= this.#dissolves[child.index]
    if (!parent) return
    works[parent.index] |= works[index]
    if (!isLifted(part)) this.#isLeft[parent.index] |= this.#isLeft[index]
  }

  #absence(part: Part): number {
    if (this.#match.compilers.some(({ replacesBodies }) => replacesBodies)) return Fate.removed
    return (this.#leftovers ??= new Leftovers(this.#match)).mayHold(part) ? Fate.unknown : Fate.removed
  }

  #judgeFunction(part: Part): void {
    const { source, folds, copied } = this.#match
    const body = bodyOf(part)
    const name = folds ? labelsOf(part)[0] : undefined
    const isSlight = folds && !this.#works[body.index]
    const inside = (fate: number): void => this.#set(part, fate, part.index + 1)
    if (part.mate)
      return isSlight && part.mate.parent!.kind !== 'CallExpression' && name && this.#usesOf().inlined.has(name.alias)
        ? inside(Fate.unknown)
        : undefined
    const isLeft = part.children.slice(1).some(child => this.#isLeft[child.index])
    if (calledAtOnce(part.parent!) === part && (folds || isLeft)) return
    const isCopied = body.paired > 0 && [...partsIn(source, body)].some(each => copied.has(each))
    const mayBeInlined = isSlight && (name?.role === 'binding' ? this.#usesOf().read.has(name.alias) : !isLeft)
    const isNamed = !isLeft && !body.works && labelsOf(part).some(({ mate }) => mate)
    if (isCopied || mayBeInlined || isNamed) inside(Fate.unknown)
    else if (!isLeft) inside(this.#absence(part))
  }

  #judgeMissing(part: Part): void {
    const { folds } = this.#match
    const { index, kind, parent } = part as Part & { parent: Part }
    const works = this.#works[index]
    const isItem = part.isStatement || kind === 'VariableDeclarator' || kind === 'Field'
    const isOutermost = this.#isLeft[parent.index] || parent.kind === 'Block'
    const mayBeJoined =
      isOutermost && (works || isJump(part) || isDecision(parent) || parent.parent?.kind === 'IfStatement')
    const twins = mayBeJoined ? (this.#twinsOf?.(part) ?? []) : []
    // In a function, a minifier drops only what it has found to be dead or idle, and it does not say which.
    const isInDoubt = folds && part.owner.parent !== undefined && (!isItem || /^(?:Labeled|Try|Class|Field)/.test(kind))
    if (twins.length > 0) for (const each of [part, ...twins]) this.#set(each, Fate.shared)
    else if (isItem) {
      if (!works && this.#isFolded(part)) return
      const doubles = this.#doublesOf(part)
      for (const each of doubles) this.#set(each, Fate.unknown)
      this.#set(part, isInDoubt || doubles.length > 0 ? Fate.unknown : this.#absence(part))
    } else if (isOutermost && works && !this.#dissolves[index]) {
      // Something else stands in its place, and is reached as often.
      this.#set(part, isInDoubt ? Fate.unknown : this.#absence(part), index + 1)
    }
  }

  /**
   * The equal statements beside a missing one that have taken a partner. Only the map can say which of them is gone, and
   * one that overlooks an edit looks right for the rest of that line.
   */
  #doublesOf(part: Part): Part[] {
    const siblings = part.isStatement ? part.parent!.children : []
    let [first, last] = [part.slot, part.slot]
    const isDouble = (slot: number): boolean =>
      siblings[slot]?.hash === part.hash && Math.abs(slot - part.slot) <= MAX_DOUBLES
    while (isDouble(first - 1)) first--
    while (isDouble(last + 1)) last++
    const isOnItsLine = (other: Part): boolean =>
      !this.#text.slice(Math.min(part.end, other.end), Math.max(part.start, other.start)).includes('\n')
    return siblings
      .slice(first, last + 1)
      .filter(other => other.paired > 0 && (!this.#match.hints.isSound || isOnItsLine(other)))
  }

  /** Whether a statement that does no work ran all the same. A bundler shakes out the variables that nothing reads. */
  #isFolded(part: Part): boolean {
    const { parent, node, kind, children } = part
    const isArrowValue = parent!.node === node && parent!.parent?.kind === 'Function'
    if (isArrowValue || this.#dissolves[part.index]) return true
    if (!this.#match.folds) return false
    const list = part.isStatement ? parent! : parent!.parent!
    if (list.parent) return true
    if (kind === 'VariableDeclaration') return children.some(child => this.#isFolded(child))
    return kind === 'VariableDeclarator' && this.#usesOf().read.has(children[0].alias)
  }

  /** The variables that are read by code of which something is left, and those whose calls are gone from such code. */
  #usesOf(): { read: Set<string>; inlined: Set<string> } {
    if (this.#uses) return this.#uses
    const uses = (this.#uses = { read: new Set<string>(), inlined: new Set<string>() })
    const { source } = this.#match
    const isThere = new Uint8Array(source.length).fill(1)
    for (const part of source) {
      const { index, parent, role, alias } = part
      if (!parent) continue
      const decides = part.kind === 'Function' || (part.isStatement && !part.owner.parent)
      isThere[index] = this.fates[index] === Fate.dead ? 0 : decides ? this.#isLeft[index] : isThere[parent.index]
      if (role !== 'variable' || !isThere[index]) continue
      uses.read.add(alias)
      if (!part.mate && part.slot === 0 && parent.kind === 'CallExpression' && !parent.mate) uses.inlined.add(alias)
    }
    return uses
  }
}

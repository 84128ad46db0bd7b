// What became of the code that has no partner: it was removed, it was folded into its neighbours, or nobody can tell.
import { labelsOf } from '../pairing/functions.ts'
import type { Match } from '../pairing/match.ts'
import { deadParts } from '../trees/dead-code.ts'
import { bodyOf, isDecision, isJump, isLifted, type Part, partsIn } from '../trees/part.ts'
import { acts, calledAtOnce } from '../trees/summary.ts'
import { ambiguousIn } from './ambiguity.ts'
import { certainWork } from './certain-work.ts'
import { Names, type Uses, usesIn } from './inlining.ts'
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

export interface Fates {
  /** By index. What is in a part that is not kept has that part's fate. */
  fates: Uint8Array
  /** For a function whose value was put in place of its calls: those calls. */
  inlined: Map<Part, Part[]>
}

export function fatesOf(match: Match, text: string): Fates {
  const { fates, inlined } = new Judge(match, text)
  return { fates, inlined }
}

const MAX_DOUBLES = 32

class Judge {
  readonly fates: Uint8Array
  readonly inlined = new Map<Part, Part[]>()
  #match: Match
  #text: string
  /** Whether a part has live code that no compiler may drop without a trace. */
  #works: Uint8Array
  /** Whether anything in a part has a partner. */
  #isLeft: Uint8Array
  /** Whether a part holds something that a compiler is known to leave nothing of. */
  #dissolves: Uint8Array
  /** Whether the part itself is such code. */
  #acts: Uint8Array
  /** Whether some such code runs whenever the part is begun. */
  #must: Uint8Array
  #names?: Names
  #twinsOf?: (part: Part) => Part[]
  #leftovers?: Leftovers
  #uses?: Uses
  #isDead = ({ index }: Part): boolean => this.fates[index] === Fate.dead

  constructor(match: Match, text: string) {
    const { source, folds, constants } = match
    this.#match = match
    this.#text = text
    ;[this.fates, this.#works, this.#acts, this.#isLeft, this.#dissolves] = [0, 1, 2, 3, 4].map(
      () => new Uint8Array(source.length),
    )
    for (const part of deadParts(source, constants)) this.#set(part, Fate.dead)
    if (folds) this.#names = new Names(source)
    for (let index = source.length - 1; index >= 0; index--) this.#survey(source[index])
    this.#must = folds ? certainWork(match, ({ index }) => this.#acts[index] === 1) : this.#works
    if (folds) this.#twinsOf = twinsIn(source, text)
    for (const part of source) {
      if (this.fates[part.index] !== Fate.kept || part.kind === 'Block' || part.kind === 'Nothing') continue
      if (part.kind === 'Function') this.#judgeFunction(part)
      else if (!this.#isLeft[part.index]) this.#judgeMissing(part)
    }
    const isMissing = ({ index }: Part): boolean =>
      !this.#isLeft[index] && this.fates[index] !== Fate.kept && this.fates[index] !== Fate.shared
    for (const { index, last } of match.hints.isSound ? [] : ambiguousIn(match, isMissing))
      this.fates.fill(Fate.unknown, index, last + 1)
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
    const callee = kind === 'CallExpression' ? this.#names?.functionOf(children[0]) : undefined
    if (!this.#isLeft[index] && this.#match.compilers.some(({ dissolves }) => dissolves?.(part.node)))
      this.#dissolves[index] = 1
    else if (callee) this.#acts[index] = Number(this.#doesWork(callee))
    else this.#acts[index] = Number(acts(part) && ![part, children[0]].some(each => each?.kind === 'ArrayPattern'))
    works[index] |= this.#acts[index]
    if (this.fates[index] === Fate.dead || !part.works) works[index] = this.#acts[index] = 0
    for (const child of children) if (child.kind !== 'Function') this.#dissolves[index] |= this.#dissolves[child.index]
    if (!parent) return
    works[parent.index] |= works[index]
    if (!isLifted(part)) this.#isLeft[parent.index] |= this.#isLeft[index]
  }

  /** Whether a function has work that is not dead. */
  #doesWork({ index, last }: Part): boolean {
    const { source } = this.#match
    for (let at = index + 1; at <= last; at++) {
      if (!source[at].works || this.fates[at] === Fate.dead) at = source[at].last
      else if (acts(source[at])) return true
    }
    return false
  }

  #absence(part: Part): number {
    if (this.#match.compilers.some(({ replacesBodies }) => replacesBodies)) return Fate.removed
    return (this.#leftovers ??= new Leftovers(this.#match)).mayHold(part, this.#isDead) ? Fate.unknown : Fate.removed
  }

  #judgeFunction(part: Part): void {
    const { source, folds, copied } = this.#match
    const body = bodyOf(part)
    const name = folds ? labelsOf(part)[0] : undefined
    const isSlight = folds && !this.#works[body.index]
    const inside = (fate: number): void => this.#set(part, fate, part.index + 1)
    const isMoved = part.mate?.parent!.kind === 'CallExpression' && part.mate.slot === 0
    const calls = isSlight && !isMoved ? this.#names!.inlinedCallsOf(part) : undefined
    if (calls && (part.mate || !this.#isLeft[body.index])) {
      this.inlined.set(part, calls)
      inside(Fate.unknown)
      return this.#set(body, Fate.shared)
    }
    if (part.mate)
      return isSlight && !isMoved && name && this.#usesOf().inlined.has(name.alias) ? inside(Fate.unknown) : undefined
    const isLeft = part.children.slice(1).some(child => this.#isLeft[child.index])
    if (calledAtOnce(part.parent!) === part && (folds || isLeft)) return
    const isCopied = body.paired > 0 && [...partsIn(source, body)].some(each => copied.has(each))
    const mayBeInlined = isSlight && (name?.role === 'binding' ? this.#usesOf().read.has(name.alias) : !isLeft)
    const isStillCalled = !isLeft && name?.role === 'binding' && this.#usesOf().called.has(name.alias)
    const isNamed = !isLeft && !body.works && labelsOf(part).some(({ mate }) => mate)
    if (isCopied || mayBeInlined || isStillCalled || isNamed) inside(Fate.unknown)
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
    const isInDoubt = folds && part.owner.parent !== undefined && !this.#must[index]
    if (twins.length > 0) for (const each of [part, ...twins]) this.#set(each, Fate.shared)
    else if (isItem) {
      if (!works && this.#isFolded(part)) return
      if (isInDoubt && this.#wasDecided(part)) return
      const doubles = this.#doublesOf(part)
      for (const each of doubles) this.#set(each, Fate.unknown)
      const fate = isInDoubt || doubles.length > 0 ? Fate.unknown : this.#absence(part)
      // A plugin may have emptied the statement, and a minifier dropped the rest.
      const isShell = folds && part.owner.parent !== undefined && /^(?:Labeled|Try)/.test(kind)
      this.#set(part, fate)
      if (fate === Fate.removed && isShell) this.fates[index] = Fate.unknown
    } else if (isOutermost && works && !this.#dissolves[index]) {
      if (isInDoubt && this.#wasDecided(part)) return
      // Something else stands in its place, and is reached as often.
      this.#set(part, isInDoubt ? Fate.unknown : this.#absence(part), index + 1)
    }
  }

  /**
   * Whether a part may have run without coming to the work in it, by a choice that a minifier can know, as with `define`.
   * Its arms that must work are then dead.
   */
  #wasDecided(part: Part): boolean {
    const { source, hints } = this.#match
    const isArm = ({ kind, parent, slot }: Part): boolean =>
      (kind === 'Block' && parent!.kind !== 'Function') || (slot > 0 && isDecision(parent!))
    const arms: Part[] = []
    for (let index = part.index + 1; index <= part.last; index++) {
      const each = source[index]
      if (this.fates[index] === Fate.dead || each.kind === 'Function') index = each.last
      else if (isArm(each) && this.#must[index]) {
        arms.push(each)
        index = each.last
      } else if (acts(each) || (each.role === 'variable' && this.#names!.isLocal(each.alias))) return false
    }
    if (!hints.isSound || arms.some(arm => this.#absence(arm) !== Fate.removed)) return false
    for (const arm of arms) this.#set(arm, Fate.dead)
    return true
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

  #usesOf(): Uses {
    return (this.#uses ??= usesIn(this.#match.source, this.#isLeft, this.#isDead))
  }
}

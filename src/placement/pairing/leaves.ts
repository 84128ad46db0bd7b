// The first pairs: code that is the same and occurs once in each text, and then what the map and the words agree on.
import { append } from '../../arrays/search.ts'
import { isJump, type Part, type Tree } from '../trees/part.ts'
import { type Check, hasOwnStart } from './hints.ts'
import { isRenamed, isSame, isTarget, type Match, pair, pairWhole } from './match.ts'

/** The weight from which two equal parts are not alike by chance. */
export const DISTINCT = 2

const isCode = ({ kind }: Part): boolean => kind !== 'Block' && kind !== 'Nothing'

function onlyOnes(tree: Tree, keep: (part: Part) => boolean): Map<number, Part | null> {
  const byHash = new Map<number, Part | null>()
  for (const part of tree) if (isCode(part) && keep(part)) byHash.set(part.hash, byHash.has(part.hash) ? null : part)
  return byHash
}

/** From this weight, equal parts outweigh a map that says otherwise. */
const TELLING = 3

/** Babel maps a node that a plugin made anew to the start of the node around it. */
function opensHolder(word: Part, origin: number): boolean {
  let holder = word.parent
  for (let steps = 0; steps < 4 && holder && holder.start > origin; steps++) holder = holder.parent
  return origin !== word.start && holder?.start === origin
}

/** Whether the map leads each word of `mate` that it has a segment for to the same word of `part`. */
function checksOf({ source, script, hints }: Match, part: Part, mate: Part): Check[] | undefined {
  const checks: Check[] = []
  let elsewhere = 0
  for (let step = 0; step <= part.last - part.index; step++) {
    const leaf = script[mate.index + step]
    const origin = hasOwnStart(leaf) ? hints.at(leaf) : undefined
    if (origin === undefined || opensHolder(source[part.index + step], origin)) continue
    const named = hints.wordFrom(origin, leaf)
    checks.push([leaf.start, named === source[part.index + step]])
    if (named && named !== source[part.index + step] && isSame(named, leaf)) elsewhere++
  }
  // If it leads all of them to equal words elsewhere, `mate` was made from other code and is like `part` by chance.
  return elsewhere === part.leaves ? undefined : checks
}

/** These pairs need no map, so they also show where it is wrong. Returns those that are to wait for the map's word. */
export function pairUnique(match: Match): [Part, Part][] {
  const { source, script, hints } = match
  const ours = onlyOnes(source, () => true)
  const theirs = onlyOnes(script, part => !hints.isForeign(part))
  const checks: Check[] = []
  const waiting: [Part, Part][] = []
  /** The words of these pairs that the map names, less those that it passes over. */
  let named = 0
  for (let index = 0; index < source.length; index++) {
    const part = source[index]
    const mate = part.weight >= DISTINCT && ours.get(part.hash) === part ? theirs.get(part.hash) : undefined
    const own = mate && mate.last - mate.index === part.last - index ? checksOf(match, part, mate) : undefined
    if (!mate || !own) continue
    // A compiler may map the first word of a statement to the statement, but then it has the next one right.
    const isRight = own.filter(([, each]) => each).length * 2 >= own.length && own.at(-1)?.[1] === true
    const isSure = isRight || (own.length > 0 && (part.weight >= TELLING || part.leaves > 1))
    if (!isSure) waiting.push([part, mate])
    else if (!pairWhole(match, part, mate)) continue
    if (part.weight >= TELLING) named += own.length * 2 - part.leaves
    for (const [offset, each] of !isSure ? [] : own.length > 2 ? [own[0], own.at(-1)!] : own)
      checks.push([offset, each || isRight])
    if (isRight) for (let at = index; at <= part.last; at++) match.confirmed.add(source[at])
    index = part.last
  }
  for (const part of script) if (!part.mate && hints.cutsWord(part)) checks.push([part.start, false])
  // Minified code has little else to go by, so a map that is silent on all of these is not taken on trust.
  if (match.folds && checks.length === 0 && waiting.length > 0) checks.push([0, false])
  // A compiler that moves values into a cache builds most of its nodes anew, so its map is sparse and still sound.
  hints.learn(checks, named < 0 && !match.compilers.some(({ caches }) => caches))
  return waiting
}

/** Compilers leave out of the map the helpers that they add, and seldom much of the author's code. */
export function pairUnmapped(match: Match, waiting: [Part, Part][]): void {
  const { source, script, hints } = match
  for (const [part, mate] of waiting) {
    if (!hints.isSound || part.weight > TELLING || (part.leaves === 1 && !match.folds)) pairWhole(match, part, mate)
  }
  // A function's name is declared once, however often it is used.
  const isName = ({ role, weight, slot, parent }: Part): boolean =>
    role === 'binding' && weight >= DISTINCT && slot === 0 && parent!.kind === 'Function'
  const declared = onlyOnes(script, part => isName(part) && !hints.isForeign(part))
  for (const [hash, part] of onlyOnes(source, isName)) {
    const mate = declared.get(hash)
    if (part && mate) pairWhole(match, part, mate)
  }
}

/** Of several copies of a word, the first is the one that runs first. */
export function pairByMap(match: Match): void {
  const { source, script, hints } = match
  const candidates = script.filter(part => !part.mate && isCode(part) && hints.isTrusted(part.start))
  const confirm = (part: Part, mate: Part): void => {
    pair(part, mate)
    match.confirmed.add(part)
  }
  for (const isStrict of [true, false]) {
    for (const leaf of candidates) {
      const exact = leaf.kind === 'Word' && !leaf.mate ? hints.at(leaf) : undefined
      const origin = isStrict || leaf.isNameless || leaf.mate || leaf.kind !== 'Word' ? exact : hints.near(leaf)
      const word = origin === undefined ? undefined : hints.wordFrom(origin, leaf)
      if (!word || ((word.role === 'binding' || leaf.role === 'binding') && isTarget(leaf) !== isTarget(word))) continue
      const isExact = exact !== undefined && hints.tokenFrom(exact) === word.start
      const fits = isSame(word, leaf)
        ? isExact || (!isStrict && !leaf.isNameless)
        : !isStrict && isExact && isRenamed(word, leaf)
      if (fits && !word.mate) confirm(word, leaf)
      else if (fits && isStrict && (word.mate!.owner !== leaf.owner || word.role !== 'variable')) match.copied.add(word)
    }
  }

  const byStart = new Map<number, Part[]>()
  for (const part of source)
    if (isCode(part) && !part.mate && part.isLeaf && part.kind !== 'Word') append(byStart, part.start, part)
  for (const other of candidates) {
    const origin = other.mate || other.kind === 'Word' ? undefined : hints.at(other)
    // A jump may have become another: a state machine returns, and so does a loop's body that was made a function.
    const fits = (part: Part): boolean =>
      !part.mate &&
      part.kind !== 'Function' &&
      (isSame(part, other) || (isJump(part) && !match.folds && other.isStatement))
    const part = origin === undefined ? undefined : byStart.get(hints.tokenFrom(origin))?.find(fits)
    if (part) confirm(part, other)
  }
}

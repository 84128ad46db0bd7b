// The first pairs: code that is the same and occurs once in each text, and then what the map and the words agree on.
import { append } from '../../arrays/search.ts'
import { isJump, type Part, type Tree } from '../trees/part.ts'
import type { Check } from './hints.ts'
import { isRenamed, isSame, type Match, pair, pairWhole } from './match.ts'

/** The weight from which two equal parts are not alike by chance. */
export const DISTINCT = 2

const isCode = ({ kind }: Part): boolean => kind !== 'Block' && kind !== 'Nothing'

function onlyOnes(tree: Tree, keep: (part: Part) => boolean): Map<number, Part | null> {
  const byHash = new Map<number, Part | null>()
  for (const part of tree) if (isCode(part) && keep(part)) byHash.set(part.hash, byHash.has(part.hash) ? null : part)
  return byHash
}

/** These pairs need no map, so they also show where it is wrong. */
export function pairUnique(match: Match): void {
  const { source, script, hints } = match
  const ours = onlyOnes(source, () => true)
  const theirs = onlyOnes(script, part => !hints.isForeign(part))
  const checks: Check[] = []
  for (let index = 0; index < source.length; index++) {
    const part = source[index]
    const mate = part.weight >= DISTINCT && ours.get(part.hash) === part ? theirs.get(part.hash) : undefined
    if (!mate || mate.last - mate.index !== part.last - part.index) continue
    const own: Check[] = []
    let elsewhere = 0
    for (let step = 0; step <= part.last - index; step++) {
      const leaf = script[mate.index + step]
      const origin = leaf.kind === 'Word' ? hints.at(leaf) : undefined
      if (origin === undefined) continue
      const named = hints.wordFrom(origin)
      own.push([leaf.start, named === source[index + step]])
      if (named && named !== source[index + step] && isSame(named, leaf)) elsewhere++
    }
    // The script's part was made from other code, and is like this one by chance.
    if ((elsewhere > 0 && elsewhere === own.length && elsewhere === part.leaves) || !pairWhole(match, part, mate))
      continue
    // A compiler may map the first word of a statement to the statement, but then it has the next one right.
    const isRight = own.filter(([, each]) => each).length * 2 >= own.length && own.at(-1)?.[1] !== false
    for (const [offset, each] of own.length > 2 ? [own[0], own.at(-1)!] : own) checks.push([offset, each || isRight])
    if (isRight && own.length > 0) for (let at = index; at <= part.last; at++) match.confirmed.add(source[at])
    index = part.last
  }
  for (const part of script) if (!part.mate && hints.cutsWord(part)) checks.push([part.start, false])
  hints.learn(checks)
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
      const word = origin === undefined ? undefined : hints.wordFrom(origin)
      if (!word || ((word.role === 'binding') !== (leaf.role === 'binding') && !isTarget(leaf) && !isTarget(word)))
        continue
      const isExact = exact !== undefined && hints.tokenFrom(exact) === word.start
      const fits = isSame(word, leaf)
        ? isExact || (!isStrict && !leaf.isNameless)
        : !isStrict && isExact && isRenamed(word, leaf)
      if (fits && !word.mate) confirm(word, leaf)
      else if (fits && isStrict && word.mate!.owner !== leaf.owner) match.copied.add(word)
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

/** A declaration and an assignment become each other. */
const isTarget = ({ parent, slot }: Part): boolean => parent!.kind === 'AssignmentExpression' && slot === 0

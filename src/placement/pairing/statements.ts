// A few equal words do not show that a statement is still there, and a statement may be there without them.
import { append } from '../../arrays/search.ts'
import { bodyOf, type Part, partsIn } from '../trees/part.ts'
import { DISTINCT } from './leaves.ts'
import { isRenamed, isSame, type Match, pair, unpair } from './match.ts'

/** Pairs a statement whose keyword the map names. What it held may have been replaced, as a macro's call is. */
export function pairByKeyword(match: Match): void {
  const { source, script, hints } = match
  const byStart = new Map<number, Part[]>()
  for (const part of source) if (part.isStatement && !part.mate && part.paired === 0) append(byStart, part.start, part)
  for (const other of byStart.size > 0 ? script : []) {
    if (!other.isStatement || other.mate || other.paired > 0 || !hints.isTrusted(other.start)) continue
    const origin = hints.at(other)
    const part =
      origin === undefined
        ? undefined
        : byStart.get(hints.tokenFrom(origin))?.find(each => !each.mate && isSame(each, other))
    if (!part || part.kind === 'Function' || declaresOther(part, other)) continue
    // Code that overwrites a statement is mapped to its start, and no further.
    const isInside = (inner: Part): boolean => {
      const at = hints.at(inner) ?? -1
      return part.start < at && at < part.end
    }
    if (part.works && ![...partsIn(script, other)].some(isInside)) continue
    pair(part, other)
    match.confirmed.add(part)
  }
}

/** Babel maps a declaration that a plugin has made to the place where it was put, which may be that of a removed one. */
function declaresOther(part: Part, other: Part): boolean {
  if (part.kind !== 'VariableDeclaration') return false
  const [ours, theirs] = [part, other].map(({ children }) => children.map(({ children: [target] }) => target))
  return !ours.some(name => theirs.some(each => name.kind !== 'Word' || isSame(name, each) || isRenamed(name, each)))
}

/** Where a cache works out the value beforehand, `return` is left with a temporary that the map leads to that value. */
export function pairReturns({ source, script, hints, compilers }: Match): void {
  const isOpen = ({ kind, mate }: Part): boolean => kind === 'ReturnStatement' && !mate
  const returns = compilers.some(({ caches }) => caches) ? source.filter(isOpen) : []
  const byStart = new Map(returns.flatMap(part => [part, ...part.children].map(({ start }) => [start, part] as const)))
  for (const other of returns.length > 0 ? script.filter(isOpen) : []) {
    const part = byStart.get(hints.at(other) ?? -1) ?? byStart.get(hints.at(other.children[0] ?? other) ?? -1)
    if (part && !part.mate && other.paired === 0 && other.owner === part.owner.mate) pair(part, other)
  }
}

/** Compilers write numbers of their own, such as those of states. */
const isTellingText = ({ role, weight, word }: Part): boolean =>
  role === 'literal' && weight >= DISTINCT && Number.isNaN(Number(word))

/** Takes back the few common words of a function that were found among the many of another. */
export function unpairIntruders({ source, confirmed, hints }: Match): void {
  const words = hints.isSound ? [] : source.filter(part => part.kind === 'Word' && part.mate && part.role !== 'binding')
  const byHome = new Map<Part, Part[]>()
  const totals = new Map<Part, number>()
  for (const word of words) {
    append(byHome, word.mate!.owner, word)
    totals.set(word.owner, (totals.get(word.owner) ?? 0) + 1)
  }
  for (const residents of byHome.values()) {
    const byOwner = new Map<Part, Part[]>()
    for (const word of residents) append(byOwner, word.owner, word)
    for (const [owner, own] of byOwner) {
      const isFew = own.length * 2 < Math.min(residents.length + 1, totals.get(owner)!)
      if (!isFew || own.some(word => word.weight >= DISTINCT || confirmed.has(word))) continue
      for (const word of own) for (let part = word; part.mate && part !== owner; part = part.parent!) unpair(part)
    }
  }
}

/** Takes back the pairs of each simple statement that has lost most of its words, and that the map does not vouch for. */
export function unpairStrays({ source, confirmed }: Match): void {
  const weights = new Float64Array(source.length)
  for (let index = source.length - 1; index > 0; index--) {
    const part = source[index]
    if (part.mate && part.kind === 'Word')
      weights[index] = confirmed.has(part) || isTellingText(part) ? Infinity : part.weight
    else if (part.kind === 'Function' && bodyOf(part).paired > 0 && weights[bodyOf(part).index] > 0)
      weights[index] = Infinity
    const isSimple = /^(?:(?:Expression|Return|Throw)Statement|VariableDeclarator)$/.test(part.kind)
    if (
      isSimple &&
      part.paired > 0 &&
      part.paired < part.leaves &&
      weights[index] * 2 <= part.weight &&
      part.weight > 0
    ) {
      for (const each of partsIn(source, part)) unpair(each)
      weights[index] = 0
    }
    weights[part.parent!.index] += weights[index]
  }
}

// Code is removed only if nothing in the script may be it. This looks through the script's parts that have no partner.
import { counterparts, type Gap, gapsOf } from '../pairing/gaps.ts'
import { DISTINCT } from '../pairing/leaves.ts'
import type { Match } from '../pairing/match.ts'
import { type Part, partsIn } from '../trees/part.ts'
import { calledAtOnce } from '../trees/summary.ts'

/** How many parts of a gap are looked at. */
const MAX_NEAR = 200

export class Leftovers {
  #match: Match
  #gapAt: (index: number) => Gap
  #counterpartsOf: (gap: Gap) => Gap[]
  #hashes: Set<number>
  #words: Set<string>

  constructor(match: Match) {
    const free = match.script.filter(part => this.#isFree(part, match))
    this.#match = match
    this.#gapAt = gapsOf(match.source)
    this.#counterpartsOf = counterparts(match)
    this.#hashes = new Set(free.map(({ hash }) => hash))
    this.#words = new Set(free.map(({ word }) => word))
  }

  #isFree(part: Part, { hints }: Match): boolean {
    return !part.mate && part.paired === 0 && part.leaves > 0 && !hints.isForeign(part)
  }

  mayHold(part: Part, isDead: (inner: Part) => boolean): boolean {
    const { source, script, hints, folds } = this.#match
    const call = part.owner.parent
    // The body of a function that was put in place of its call comes after the arguments.
    const isInlined = call && calledAtOnce(call) === part.owner && !part.owner.mate && call.last + 1 < source.length
    const gaps = [part.index, ...(isInlined ? [call.last + 1] : [])].flatMap(at =>
      this.#counterpartsOf(this.#gapAt(at)),
    )
    const near = new Set(gaps.flatMap(([after, before]) => script.slice(after + 1, Math.min(before, after + MAX_NEAR))))
    const free = [...near].filter(other => this.#isFree(other, this.#match))
    const nearHashes = new Set(free.map(({ hash }) => hash))
    const inside = [...partsIn(source, part)]
    if (nearHashes.has(part.hash) || inside.some(each => each.works && each.weight > 0 && nearHashes.has(each.hash)))
      return true
    if (hints.isSound) {
      const isFromInside = (other: Part): boolean => {
        const origin = other.kind === 'Word' ? (hints.at(other) ?? -1) : -1
        return part.start < origin && origin < part.end && hints.wordFrom(origin)?.start === origin
      }
      return free.filter(isFromInside).length > (folds ? 0 : 1)
    }

    // For an old target, a field is set far from its class and under another name.
    if (this.#hashes.has(part.hash) || part.kind === 'Field') return true
    // A macro may have replaced all that a `return` holds, and a plugin all that a `try` does.
    if (/^(?:Return|Throw|If|Try|Labeled)Statement$/.test(part.kind) && free.some(({ kind }) => kind === part.kind))
      return true
    const words = inside.filter(each => each.kind === 'Word' && !isDead(each))
    const weightOf = (some: Part[]): number => some.reduce((sum, { weight }) => sum + weight, 0)
    const lost = words.filter(({ word, weight }) => weight > 0 && !this.#words.has(word))
    // A minifier may rename properties too.
    if (folds) return free.length > 0 || !lost.some(({ weight }) => weight >= DISTINCT)
    return weightOf(words) === 0 ? free.length > 0 : weightOf(lost) * 2 < weightOf(words)
  }
}

// The source map as evidence: where it says that a part of the script came from, and where it is not to be believed.
import { lastAtMost } from '../../arrays/search.ts'
import { isInsideWord } from '../../syntax/words.ts'
import type { Segments } from '../segments.ts'
import type { Part, Tree } from '../trees/part.ts'

/** How far behind its segment a word may lie. */
const REACH = 120

/** A place in the script at which the map was found right or wrong. */
export type Check = [inScript: number, isRight: boolean]

/** Chaining gives one origin to every token up to the next that has its own. Only the first of them has it by right. */
export function withoutRepeats({ inScript, inSource, isInferred }: Segments): Segments {
  const isNew = (_: number, at: number): boolean => inSource[at] !== inSource[at - 1]
  return { inScript: inScript.filter(isNew), inSource: inSource.filter(isNew), isInferred }
}

/** Whether a map has little more than one segment for each line. */
export function isCoarse({ inSource }: Segments, text: string): boolean {
  return inSource.every(offset => {
    while (text[offset - 1] === ' ' || text[offset - 1] === '\t') offset--
    return offset <= 0 || text[offset - 1] === '\n' || text[offset - 1] === '\r'
  })
}

/** Parsers disagree on where the text of a template begins. */
export const hasOwnStart = ({ kind, node }: Part): boolean => kind === 'Word' && node.type !== 'TemplateElement'

export class MapHints {
  #segments: Segments
  #isCoarse: boolean
  #code: string
  #text: string
  #leaves: Part[]
  #leafStarts: number[]
  #checkOffsets: number[] = []
  #checks: Check[] = []
  #hasFailed = false

  constructor(segments: Segments, coarse: boolean, code: string, text: string, source: Tree) {
    this.#segments = segments
    this.#isCoarse = coarse
    this.#code = code
    this.#text = text
    this.#leaves = source.filter(hasOwnStart).sort((a, b) => a.start - b.start)
    this.#leafStarts = this.#leaves.map(({ start }) => start)
  }

  /** The origin of the segment that `part` lies in, if that begins nearby. */
  near({ start }: Part): number | undefined {
    const at = lastAtMost(this.#segments.inScript, start)
    return at >= 0 && start - this.#segments.inScript[at] < REACH ? this.#originOf(at) : undefined
  }

  /** The origin of a segment that begins at `part`, but for space, brackets and markers. */
  at({ start }: Part): number | undefined {
    const at = lastAtMost(this.#segments.inScript, start)
    const from = this.#segments.inScript[at]
    const isOwn = from === start || (start - from < REACH && LEAD_IN.test(this.#code.slice(from, start)))
    return isOwn ? this.#originOf(at) : undefined
  }

  #originOf(at: number): number | undefined {
    const origin = this.#segments.inSource[at]
    return origin >= 0 ? origin : undefined
  }

  /** Whether `part` came from another source of the same script. */
  isForeign({ start }: Part): boolean {
    return this.#segments.inSource[lastAtMost(this.#segments.inScript, start)] === -1
  }

  /** The first word of the source at or after `offset`, if `offset` is not inside one. In `{ a }`, `like` tells which. */
  wordFrom(offset: number, like?: Part): Part | undefined {
    const before = lastAtMost(this.#leafStarts, offset)
    const leaf = this.#leaves[before]
    if (leaf && leaf.start < offset && offset < leaf.end) return undefined
    const first = leaf?.start === offset ? lastAtMost(this.#leafStarts, offset - 1) + 1 : before + 1
    const isValue = like?.role !== 'name' && this.#leafStarts[first + 1] === this.#leafStarts[first]
    return this.#leaves[isValue ? first + 1 : first]
  }

  /** The offset of the first token of the source at or after `offset`. */
  tokenFrom(offset: number): number {
    while (this.#text.charCodeAt(offset) <= 32) offset++
    return offset
  }

  /** No compiler maps the start of a word into the middle of one. */
  cutsWord(part: Part): boolean {
    const origin = part.role === 'variable' ? this.at(part) : undefined
    return origin !== undefined && isInsideWord(this.#text, origin)
  }

  /** The map is believed only where the checks on both sides found it right. */
  learn(checks: Check[], isSparse: boolean): void {
    this.#checks = checks.sort((a, b) => a[0] - b[0])
    this.#hasFailed = isSparse || checks.some(([, isRight]) => !isRight)
    this.#checkOffsets = checks.map(([offset]) => offset)
  }

  /** Whether the map is believed everywhere, so that code of which it says nothing is not there. */
  get isSound(): boolean {
    return !this.#isCoarse && !this.#hasFailed && !this.#segments.isInferred
  }

  isTrusted(inScript: number): boolean {
    const before = lastAtMost(this.#checkOffsets, inScript)
    return !this.#isCoarse && this.#checks[before]?.[1] !== false && this.#checks[before + 1]?.[1] !== false
  }
}

const LEAD_IN = /^(?:[\s(.[]|\/\*[^]*?\*\/|0\?0:|;\{\};|0,|\?\.)*$/

// Follows a source map forward: from an offset in the source to the offsets in the script that came from it.
import { align, type Alignment } from './align.ts'
import { skipTrivia, type Span } from '../syntax/ast.ts'
import { lastAtMost, orderOf, rearranged } from '../arrays/search.ts'
import type { Segments } from './segments.ts'
import { findWord } from '../syntax/words.ts'

/** How many candidates a search may turn down before it gives up. */
const MAX_TRIES = 64

/** `isPaired` says that the position comes from pairing tokens, and not from the map. */
type Accept<T> = (inScript: number, inSource: number, isPaired: boolean) => T | undefined

export interface Positions {
  /** Whether the map has little more than one segment a line, so that most positions come from pairing tokens. */
  readonly isCoarse: boolean
  /** Offers the positions that came from the span to `accept`, in source order, and returns its first answer. */
  find<T>(start: number, end: number, accept: Accept<T>): T | undefined
  /** Keeps spans of the source that compile to nothing from being paired. They are in order. */
  hide?(spans: Span[]): void
}

/** For a script that is its source, `shift` characters further on. */
export function samePositions(shift: number): Positions {
  return {
    isCoarse: false,
    find: (start, end, accept) => (start < end ? accept(start + shift, start, false) : undefined),
  }
}

export class MappedPositions implements Positions {
  readonly isCoarse: boolean
  #code: string
  #text: string
  /** Sorted by offset in the source. The code of entry `i` is the script from `inScript[i]` up to `until[i]`. */
  #inSource: Int32Array
  #inScript: Int32Array
  #until: Int32Array
  #gaps = new Map<number, Alignment>()

  constructor(code: string, text: string, { inScript, inSource }: Segments) {
    this.#code = code
    this.#text = text
    const until = new Int32Array(inScript.length)
    for (let index = inScript.length - 1, end = code.length; index >= 0; index--) {
      if (index + 1 < inScript.length && inSource[index + 1] !== inSource[index]) end = inScript[index + 1]
      until[index] = end
    }
    const order = orderOf(inSource)
    const sorted = rearranged(inSource, order)
    const first = lastAtMost(sorted, -1) + 1
    this.#inSource = sorted.subarray(first)
    this.#inScript = rearranged(inScript, order).subarray(first)
    this.#until = rearranged(until, order).subarray(first)
    this.isCoarse = this.#inSource.every(offset => opensLine(text, offset))
  }

  hide(spans: Span[]): void {
    const parts = spans.map(
      ({ start, end }, index) => this.#text.slice(spans[index - 1]?.end, start) + ' '.repeat(end - start),
    )
    this.#text = parts.join('') + this.#text.slice(spans.at(-1)?.end)
  }

  find<T>(start: number, end: number, accept: Accept<T>): T | undefined {
    const inSource = this.#inSource
    let tries = 0
    let next = lastAtMost(inSource, start - 1) + 1
    for (; tries < MAX_TRIES; next++) {
      if (inSource[next] !== start && (tries === 0 || this.isCoarse)) {
        const { from, to } = this.#gapBefore(next)
        for (let index = lastAtMost(from, start - 1) + 1; from[index] < end && tries++ < MAX_TRIES; index++) {
          const answer = accept(to[index], from[index], true)
          if (answer !== undefined) return answer
        }
      }
      if (!(inSource[next] < end)) return undefined
      tries++
      // The start of a line may be indentation, or code that a compiler put in front.
      if (this.isCoarse) continue
      const answer = accept(this.#inScript[next], inSource[next], false) ?? this.#atOwnWord(next, accept)
      if (answer !== undefined) return answer
    }
    return undefined
  }

  /** After two maps are chained, a segment may begin some way before the word that it stands for. */
  #atOwnWord<T>(entry: number, accept: Accept<T>): T | undefined {
    const [from, inSource] = [this.#inScript[entry], this.#inSource[entry]]
    const at = findWord(this.#code, from + 1, this.#until[entry], this.#text, inSource)
    return at === undefined ? undefined : accept(at, inSource, false)
  }

  /** The tokens between entry `next` and the one before it, paired with those of the code that they became. */
  #gapBefore(next: number): Alignment {
    let gap = this.#gaps.get(next)
    if (!gap) {
      const start = this.#inSource[next - 1] ?? 0
      const first = next === 0 ? -1 : lastAtMost(this.#inSource, start - 1) + 1
      const [from, to] = first < 0 ? [0, this.#inScript[0]] : [this.#inScript[first], this.#until[first]]
      const isOtherCode = first < 0 && !this.isCoarse && from < to - MAX_UNMAPPED_PROLOGUE
      const source = this.#text.slice(start, this.#inSource[next])
      gap = isOtherCode ? { from: [], to: [] } : align(source, start, this.#code.slice(from, to), from)
      this.#gaps.set(next, gap)
    }
    return gap
  }
}

/** In a bundle, what lies before a source's first segment is the code of other sources. */
const MAX_UNMAPPED_PROLOGUE = 4096

function opensLine(text: string, offset: number): boolean {
  while (text[offset - 1] === ' ' || text[offset - 1] === '\t') offset--
  return offset === 0 || text[offset - 1] === '\n' || text[offset - 1] === '\r'
}

/** Through the text of a built file: `first` leads from the source into it, and `second` from there into the script. */
export function chainedPositions(first: Positions, built: string, second: Positions): Positions {
  return {
    isCoarse: first.isCoarse,
    hide: spans => first.hide?.(spans),
    find: (start, end, accept) =>
      first.find(start, end, (mapped, inSource, isPaired) => {
        const between = skipTrivia(built, mapped)
        return second.find(between, between + 1, inScript => accept(inScript, inSource, isPaired))
      }),
  }
}

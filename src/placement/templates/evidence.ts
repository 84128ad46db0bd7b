// What the source map says about a template. A preprocessor can put all of it in the wrong place, so it is checked first.
import { lastAtMost } from '../../arrays/search.ts'
import type { Span } from '../../syntax/ast.ts'
import type { Task } from '../rules.ts'
import { WORD } from './spelling.ts'

const WORD_HERE = new RegExp(WORD.source, 'uy')

/** After two maps are chained, a condition's segment may stand at its `if`. */
const LEAD_IN = /^\s*(?:\} else )?if \((?:\(0\?0:|\()*$/
const MAX_LEAD_IN = 200

function wordAt(text: string, offset: number): string | undefined {
  WORD_HERE.lastIndex = offset
  return WORD_HERE.exec(text)?.[0]
}

export class MapEvidence {
  /** Whether most of the author's words in the script lead to the same word in the source. */
  readonly isSound: boolean
  readonly isEmpty: boolean
  #code: string
  #inScript: Int32Array
  #inSource: Int32Array

  /** `words` are those of the source. */
  constructor({ code, text, segments }: Task, words: Set<string>) {
    const { inScript, inSource } = segments()
    let balance = 0
    for (let index = 0; index < inScript.length; index++) {
      const word = inSource[index] < 0 ? undefined : wordAt(code, inScript[index])
      // A minifier's short names may be words of the source by chance.
      if (word && word.length > 2 && words.has(word)) balance += word === wordAt(text, inSource[index]) ? 1 : -1
    }
    this.isEmpty = inScript.length === 0
    this.isSound = !this.isEmpty && balance >= 0
    this.#code = code
    this.#inScript = inScript
    this.#inSource = inSource
  }

  /** The offsets in the source to which a stretch of the script leads. */
  targetsOf({ start, end }: Span): number[] {
    if (!this.isSound) return []
    const [first, last] = [start, end].map(offset => lastAtMost(this.#inScript, offset - 1) + 1)
    const isLedIn =
      this.#inScript[first] !== start &&
      start - this.#inScript[first - 1] < MAX_LEAD_IN &&
      LEAD_IN.test(this.#code.slice(this.#inScript[first - 1], start))
    return Array.from(this.#inSource.subarray(isLedIn ? first - 1 : first, last)).filter(offset => offset >= 0)
  }

  /** In a bundle of components, the one of `nodes` that came from this one. */
  own<T extends Span>(nodes: T[]): T | undefined {
    if (nodes.length <= 1) return nodes[0]
    const weights = nodes.map(each => this.targetsOf(each).length)
    const most = Math.max(1, ...weights)
    return nodes[weights.indexOf(most)]
  }
}

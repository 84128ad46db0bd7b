// Another tool's lines and columns as offsets in a source, and whether they can belong to it.
import type { Location, Range } from 'istanbul-lib-coverage'
import type { Node } from 'oxc-parser'
import type { Source } from '../../counting/sources.ts'
import { childrenOf, type Span } from '../../syntax/ast.ts'
import { EDITOR_BREAKS, LANGUAGE_BREAKS, lineStarts, NEWLINES } from '../../syntax/lines.ts'
import type { Parsed } from '../../syntax/parse.ts'
import { isInsideWord } from '../../syntax/words.ts'

/** One way to count lines and columns. */
export class Reading {
  #text: string
  #lines: number[]
  /** How many columns the tool counted before the first letter. */
  #lead: number

  constructor(text: string, lines: number[], lead: number) {
    this.#text = text
    this.#lines = lines
    this.#lead = lead
  }

  /** NaN for a place that the text does not have. A source map leaves the column open at the end of a line. */
  offsetOf({ line, column }: Location): number {
    const start = this.#lines[line - 1]
    if (start === undefined) return NaN
    const next = this.#lines[line]
    const end = next === undefined ? this.#text.length : next - (this.#text.endsWith('\r\n', next) ? 2 : 1)
    if (!Number.isFinite(column)) return end
    const offset = start + Math.max(0, column - (line === 1 ? this.#lead : 0))
    return offset <= end ? offset : NaN
  }

  spanOf({ start, end }: Range): Span {
    // An end that was estimated from a source map may be one past its line.
    return { start: this.offsetOf(start), end: this.offsetOf(end) || this.offsetOf({ ...end, column: end.column - 1 }) }
  }
}

/** Tools disagree on what ends a line, and on whether a byte-order mark is a column. SWC takes one off for it. */
export function readingsOf({ text, hadBom }: Source): Reading[] {
  const breaks = /\r(?!\n)|[\u2028\u2029]/.test(text) ? [EDITOR_BREAKS, LANGUAGE_BREAKS, NEWLINES] : [EDITOR_BREAKS]
  return breaks.flatMap(each =>
    (hadBom ? [0, 1, -1] : [0]).map(lead => new Reading(text, lineStarts(text, each), lead)),
  )
}

export interface Edges {
  /** Whether a node has just this span. */
  isNode(span: Span): boolean
  /** Whether a source map may point here: not into a word, a comment, a string or the indentation. */
  isBetweenTokens(offset: number): boolean
}

export function edgesOf(text: string, { program, comments }: Parsed): Edges {
  const [START, END, INSIDE] = [1, 2, 4]
  const marks = new Uint8Array(text.length + 1)
  for (const { start, end } of comments) marks.fill(INSIDE, start + 1, end)
  const pending: Node[] = [program]
  for (let node; (node = pending.pop());) {
    if (node.type === 'Literal') marks.fill(INSIDE, node.start + 1, node.end)
    marks[node.start] |= START
    marks[node.end] |= END
    for (const child of childrenOf(node)) pending.push(child)
  }
  return {
    isNode: ({ start, end }) => (marks[start] & START) !== 0 && (marks[end] & END) !== 0,
    isBetweenTokens: offset =>
      (marks[offset] & (START | END)) !== 0 ||
      (offset >= 0 &&
        !marks[offset] &&
        !isInsideWord(text, offset) &&
        !/^\s[ \t]$/.test(text.slice(offset - 1, offset + 1))),
  }
}

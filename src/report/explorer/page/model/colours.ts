// Syntax colours. A text is read only as far as it has been shown, so that a long file opens at once.
import jsTokens from 'js-tokens'

export const COLOURS = ['', 'keyword', 'string', 'number', 'comment', 'call', 'type'] as const
const [KEYWORD, STRING, NUMBER, COMMENT, CALL, TYPE] = [1, 2, 3, 4, 5, 6]

type Coloured = [start: number, end: number, colour: number]

const words = (list: string): Set<string> => new Set(list.split(' '))
const RESERVED = words(
  'await break case catch class const continue debugger default delete do else enum export extends finally for ' +
    'function if import in instanceof let new return super switch this throw try typeof var void while with yield',
)
/** Keywords only before a name, a string or an opening bracket on the same line. */
const CONTEXTUAL = words(
  'abstract accessor as asserts async declare from get implements infer interface is keyof namespace of override ' +
    'private protected public readonly satisfies set static type using',
)
const CONSTANTS = words('true false null undefined NaN Infinity')
const PRIMITIVES = words('any bigint boolean never number object string symbol unknown')
const MARKUP_LANGUAGE = /\.(?:vue|svelte|astro|html?|marko|riot)$/
// HTML would take the plain spelling of a comment's start as one, even inside the page's script.
const MARKUP =
  /(<!-{2}[^]*?-->)|(<script\b(?:"[^"]*"|'[^']*'|[^>"'])*>)([^]*?)(?=<\/script)|(<\/?[a-z][\w.:-]*)|(\{[#:/@]\w+|\bv-[\w-]+)|(?<==)("[^"]*")/gi

function colourOfName(name: string, before: string, after: string): number {
  const isProperty = before === '.' || before === '?.' || (/^\??:/.test(after) && name !== 'default')
  if (!isProperty) {
    if (RESERVED.has(name) || (CONTEXTUAL.has(name) && /^ [\p{L}_$#'"{[(*]/u.test(after))) return KEYWORD
    if (CONSTANTS.has(name)) return NUMBER
    if (PRIMITIVES.has(name) && /^(?:[:|<]|as)$/.test(before)) return TYPE
  }
  if (/^[A-Z]\w*[a-z]/.test(name)) return TYPE
  return after.startsWith('(') ? CALL : 0
}

function* inScript(text: string, offset: number, jsx: boolean): Generator<Coloured> {
  let end = 0
  let before = ''
  for (const { type, value } of jsx ? jsTokens(text, { jsx }) : jsTokens(text)) {
    const start = end
    end += value.length
    if (type === 'Punctuator') before = value
    if (type === 'Punctuator' || type === 'WhiteSpace' || type === 'LineTerminatorSequence') continue
    let colour = 0
    if (type === 'IdentifierName') colour = colourOfName(value, before, text.slice(end, end + 2))
    else if (type === 'JSXIdentifier') colour = /^[</.]$/.test(before) ? TYPE : CALL
    else if (type === 'NumericLiteral') colour = NUMBER
    else if (type.endsWith('Comment')) colour = COMMENT
    else if (/String|Template|Regular/.test(type)) colour = STRING
    if (colour !== COMMENT) before = value
    yield [offset + start, offset + end, colour]
  }
}

function* inMarkup(text: string): Generator<Coloured> {
  for (const { index, 0: all, 1: comment, 2: opening, 3: script, 4: tag, 5: directive } of text.matchAll(MARKUP)) {
    if (opening) {
      yield [index, index + '<script'.length, TYPE]
      yield* inScript(script, index + opening.length, false)
    } else yield [index, index + all.length, comment ? COMMENT : tag ? TYPE : directive ? KEYWORD : STRING]
  }
}

export class Colours {
  #byOffset: Uint8Array
  #tokens: Iterator<Coloured>
  #reached = 0

  constructor(name: string, text: string) {
    this.#byOffset = new Uint8Array(text.length)
    this.#tokens = MARKUP_LANGUAGE.test(name) ? inMarkup(text) : inScript(text, 0, !/\.[cm]?ts$/.test(name))
  }

  /** For each offset before `end`, an index into `COLOURS`. */
  upTo(end: number): Uint8Array {
    try {
      while (this.#reached < end) {
        const { done, value } = this.#tokens.next()
        this.#reached = done ? Infinity : value[1]
        if (!done && value[2] > 0) this.#byOffset.fill(value[2], value[0], value[1])
      }
    } catch {
      // A token of several megabytes overflows the stack of a regular expression. The rest stays plain.
      this.#reached = Infinity
    }
    return this.#byOffset
  }

  /** Reads on for a moment, and says whether any text is left. */
  readAhead(): boolean {
    this.upTo(this.#reached + 20_000)
    return this.#reached < Infinity
  }
}

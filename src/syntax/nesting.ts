// The native parser recurses, and when its stack runs out the whole process dies. This file estimates beforehand how
// deep a text goes, in units of one term of `a + b + c`. Too high an estimate only costs a trial in another process.
import { isWordCode } from './words.ts'

/** What fits into 3 MB of stack, with the weights below. A worker thread has 4 MB. */
const BUDGET = 6000
const BRACKET = 16
/** An operator or keyword that takes all that follows as its operand. */
const PREFIX = 8

const Word = { head: 1, prefix: 2, sequel: 4, loop: 8 } as const
const KEYWORDS = {
  [Word.head]: 'if for with',
  [Word.head | Word.sequel]: 'while',
  [Word.loop]: 'do',
  [Word.prefix]: `typeof void delete await yield new keyof readonly infer unique abstract asserts function class return
    throw case default export declare async namespace module`,
  // These go on with the statement before them.
  [Word.prefix | Word.sequel]: 'else catch finally in of instanceof as is satisfies extends',
}

/** Words are told by a hash, which saves making a string of each. */
const hashed = (hash: number, code: number): number => (hash * 31 + code) & 0xffffff
const hashOf = (word: string): number => [...word].reduce((hash, letter) => hashed(hash, letter.charCodeAt(0)), 0)
const KINDS = new Map(
  Object.entries(KEYWORDS).flatMap(([kind, words]) => words.split(/\s+/).map(word => [hashOf(word), Number(kind)])),
)

const STRING = { '"': /(?:[^"\\\n]+|\\\r?[^]?){0,999}/y, "'": /(?:[^'\\\n]+|\\\r?[^]?){0,999}/y }
const TEMPLATE_TEXT = /(?:[^`\\$]+|\\[^]?|\$(?!\{)){0,999}/y
const PATTERN = /(?:[^/\\[\n]|\\.|\[(?:[^\]\\\n]|\\.){0,999}\]){1,999}\//y
const LINE = /.*/y

/** The text between a pair of brackets. */
interface Level {
  closer: string
  /** The depth of all that is around it. */
  base: number
  /** The depth of the statement and of the expression that are being read in it. */
  statement: number
  expression: number
  /** How many `<` are open, between which a comma ends nothing. */
  angles: number
  /** Whether it is the head of an `if` or a loop, after which a line break ends nothing. */
  isHead: boolean
}

export interface Estimate {
  mayBeTooDeep: boolean
  tokens: number
}

export function estimate(text: string, hasJsx: boolean): Estimate {
  const { depth, tokens, isCertain } = scan(text, hasJsx, true)
  // Without a parser, a division may be taken for a pattern and JSX's text for a string, and code be skipped as one.
  return { tokens, mayBeTooDeep: depth > BUDGET || (!isCertain && scan(text, hasJsx, false).depth > BUDGET) }
}

function scan(
  text: string,
  hasJsx: boolean,
  skipsLiterals: boolean,
): { depth: number; tokens: number; isCertain: boolean } {
  const outer: Level[] = []
  let level: Level = { closer: '', base: 0, statement: 0, expression: 0, angles: 0, isHead: false }
  /** For each open JSX element, the depth of the expression that it is in. */
  const elements: number[] = []
  let depth = 0
  let tokens = 0
  let isCertain = true
  let afterOperand = false
  let afterHead = false
  let mayHaveEnded = false
  let previous = ';'

  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at)
    if (code <= 32) {
      if (code === 10 && afterOperand) mayHaveEnded = true
      continue
    }
    tokens++
    if (isWordCode(code)) {
      let hash = code
      for (let more; at + 1 < text.length && isWordCode((more = text.charCodeAt(at + 1))); at++)
        hash = hashed(hash, more)
      const kind = KINDS.get(hash) ?? 0
      if (mayHaveEnded && !(kind & Word.sequel)) level.statement = level.expression = level.angles = 0
      // `for await` is a head too.
      afterHead = (kind & Word.head) !== 0 || (afterHead && kind !== 0)
      afterOperand = kind === 0
      if (kind & Word.prefix) level.expression += PREFIX
      else if (kind) level.statement += PREFIX
      mayHaveEnded = false
    } else {
      const letter = text[at]
      const next = at + 1 < text.length ? text[at + 1] : ''
      if (skipsLiterals && letter === '/' && (next === '/' || next === '*')) {
        at = next === '/' ? endOf(LINE, text, at) - 1 : text.indexOf('*/', at + 2) + 1 || text.length
        continue
      }
      const wasOperand: boolean = afterOperand
      afterOperand = mayHaveEnded = false
      if (letter === '(' || letter === '[' || letter === '{') {
        outer.push(level)
        level = levelIn(level, letter === '(' ? ')' : letter === '[' ? ']' : '}', afterHead)
      } else if (skipsLiterals && (letter === '`' || (letter === '}' && level.closer === '`'))) {
        if (letter === '}') level = outer.pop()!
        else level.expression++
        at = endOf(TEMPLATE_TEXT, text, at + 1)
        afterOperand = text[at] !== '$'
        if (!afterOperand) {
          outer.push(level)
          level = levelIn(level, '`', false)
          at++
        }
      } else if (letter === level.closer) {
        afterOperand = !level.isHead
        mayHaveEnded = letter === '}'
        level = outer.pop()!
        level.expression++
      } else if (letter === '"' || letter === "'") {
        if (skipsLiterals) at = endOf(STRING[letter], text, at + 1)
        afterOperand = true
      } else if (letter === ';') {
        mayHaveEnded = true
        level.expression = level.angles = 0
      } else if (letter === ',') {
        if (level.angles === 0) level.expression = 0
      } else if (elements.length > 0 && ((letter === '/' && next === '>') || (letter === '<' && next === '/'))) {
        level.expression = elements.pop()!
        at++
      } else if (letter === '<') {
        if (hasJsx && (!wasOperand || elements.length > 0) && next !== '<' && next !== '=') {
          elements.push(level.expression)
          isCertain = false
        } else {
          level.angles++
          level.expression += BRACKET
        }
      } else if (letter === '/') {
        if (!(wasOperand ? previous !== '}' : '(,=:[&|?;{'.includes(previous))) isCertain = false
        level.expression++
        PATTERN.lastIndex = at + 1
        afterOperand = skipsLiterals && !wasOperand && PATTERN.test(text)
        if (afterOperand) at = PATTERN.lastIndex - 1
      } else {
        if (letter === '>' && text[at - 1] !== '=' && level.angles > 0) level.angles--
        const isBetween = wasOperand && (letter === '.' || letter === '+' || letter === '-')
        const nests = !isBetween && ('?=:@!~+-.'.includes(letter) || (letter === '*' && next === '*'))
        level.expression += nests ? PREFIX : 1
      }
      afterHead = false
    }
    previous = text[at]
    depth = Math.max(depth, level.base + level.statement + level.expression + elements.length * BRACKET)
  }
  return { depth, tokens, isCertain }
}

function levelIn({ base, statement, expression }: Level, closer: string, isHead: boolean): Level {
  return { closer, base: base + statement + expression + BRACKET, statement: 0, expression: 0, angles: 0, isHead }
}

/** The patterns take a bounded number of steps at a time, since each step takes room on the stack of the matcher. */
function endOf(pattern: RegExp, text: string, from: number): number {
  for (;;) {
    pattern.lastIndex = from
    pattern.test(text)
    if (pattern.lastIndex === from) return from
    from = pattern.lastIndex
  }
}

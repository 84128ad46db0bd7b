import { firstFrom, type Span } from './lines.ts'
import { type Token, tokensOf } from './tokens.ts'

/** What a coverage map does not say about the shape of a file. */
export interface Shape {
  tokens: Token[]
  /** The tokens that do more than delimit. */
  code: Token[]
  /** The end of the bracket that closes the one at an offset. */
  closings: Map<number, number>
  /** The braces that hold statements, as opposed to properties. */
  blocks: Span[]
  /** Where the declaration starts, for the start of an initializer: Istanbul's statement is only the initializer. */
  declarations: Map<number, number>
}

const DELIMITERS = new Set(['{', '}', ')', ']', ',', ';', 'else', 'finally'])
const BEFORE_BLOCK = new Set([')', '=>', 'else', 'try', 'catch', 'finally', 'do', 'static'])
const OPENERS = new Set(['(', '[', '{'])
const CLOSERS = new Set([')', ']', '}'])
const DECLARERS = new Set(['const', 'let', 'var', 'using'])

interface Level {
  start: number
  isBlock: boolean
  declaration?: number
}

export function shapeOf(path: string, source: string): Shape {
  const tokens = tokensOf(path, source)
  const code = tokens.filter(({ syntax }) => !DELIMITERS.has(syntax))
  const shape: Shape = { tokens, code, closings: new Map(), blocks: [], declarations: new Map() }
  const levels: Level[] = [{ start: 0, isBlock: false }]
  for (const [index, { syntax, start, end }] of tokens.entries()) {
    const level = levels.at(-1)!
    const previous = tokens[index - 1]?.syntax
    if (OPENERS.has(syntax)) {
      levels.push({ start, isBlock: syntax === '{' && BEFORE_BLOCK.has(previous) })
    } else if (CLOSERS.has(syntax) && levels.length > 1) {
      levels.pop()
      shape.closings.set(level.start, end)
      if (level.isBlock) shape.blocks.push({ start: level.start, end })
    } else if (DECLARERS.has(syntax) && previous !== 'as' && previous !== '.') {
      level.declaration = start
    } else if (syntax === '=' && level.declaration !== undefined) {
      // The initializer may start at any of the parentheses that follow, or after them.
      for (let next = index + 1; next < tokens.length; next++) {
        shape.declarations.set(tokens[next].start, level.declaration)
        if (tokens[next].syntax !== '(') break
      }
      level.declaration = undefined
    }
  }
  return shape
}

/** The offset of the first code in a line, if it has any. */
export function firstCode({ code }: Shape, line: Span): number | undefined {
  const token = code[firstFrom(code, line.start)]
  return token && token.start < line.end ? token.start : undefined
}

/** The end of the parentheses after the `if` or `switch` at an offset. */
export function conditionEnd({ tokens, closings }: Shape, keyword: number): number | undefined {
  const next = tokens[firstFrom(tokens, keyword) + 1]
  return next?.syntax === '(' ? closings.get(next.start) : undefined
}

/** The offset of the `?` that leads to an arm, or of the arm itself. On a line of its own, a `?` goes with the arm. */
export function operatorBefore({ tokens }: Shape, arm: number): number {
  let index = firstFrom(tokens, arm) - 1
  while (tokens[index]?.syntax === '(') index--
  return tokens[index]?.syntax === '?' ? tokens[index].start : arm
}

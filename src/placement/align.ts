// Pairs the tokens of two texts. This fills in what a source map leaves out: the inside of a line that is mapped as a
// whole, or an edit that a plugin made without a map.
import diffModule from 'diff-sequences'

const diff = (diffModule.default ?? diffModule) as typeof diffModule.default

const TOKEN = /\/\/.*|\/\*[^]*?\*\/|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|[\p{ID_Continue}$]+|=>|[^\s;]/gu
/** Bounds the time spent on two texts that have little in common. */
const COMPARISONS_PER_TOKEN = 200
const MIN_COMPARISONS = 20_000_000

interface Tokens {
  words: string[]
  offsets: number[]
}

function tokensOf(text: string, base: number): Tokens {
  const tokens: Tokens = { words: [], offsets: [] }
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (token[0] === '/' && token.length > 1) continue
    // Compilers change quotes, and turn JSX tag names into strings.
    tokens.words.push(token.length > 1 && (token[0] === '"' || token[0] === "'") ? token.slice(1, -1) : token)
    tokens.offsets.push(base + index)
  }
  return tokens
}

/** Offsets of equal tokens: `from[i]` in the first text is `to[i]` in the second. Both rise. */
export interface Alignment {
  from: number[]
  to: number[]
}

/** `firstBase` and `secondBase` are added to the offsets, for texts that are slices. */
export function align(first: string, firstBase: number, second: string, secondBase: number): Alignment {
  const a = tokensOf(first, firstBase)
  const b = tokensOf(second, secondBase)
  const runs: [length: number, inA: number, inB: number][] = []
  let budget = Math.max(MIN_COMPARISONS, (a.words.length + b.words.length) * COMPARISONS_PER_TOKEN)
  // Once the budget is spent everything is "equal", which ends the search at once.
  const isEqual = (inA: number, inB: number): boolean => --budget < 0 || a.words[inA] === b.words[inB]
  diff(a.words.length, b.words.length, isEqual, (...run) => runs.push(run))
  const alignment: Alignment = { from: [], to: [] }
  if (budget < 0) return alignment

  // Unrelated texts share a stray bracket or keyword. Unless most of the second text was found, trust only long runs.
  const isRelated = runs.reduce((sum, [length]) => sum + length, 0) >= b.words.length * 0.4
  for (const [length, inA, inB] of runs) {
    if (!isRelated && length < 3 && inA + inB > 0) continue
    for (let step = 0; step < length; step++) {
      alignment.from.push(a.offsets[inA + step])
      alignment.to.push(b.offsets[inB + step])
    }
  }
  return alignment
}

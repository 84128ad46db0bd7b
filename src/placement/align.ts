// Pairs the tokens of two texts, to carry a source map across an edit that was made without one.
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

function tokensOf(text: string): Tokens {
  const tokens: Tokens = { words: [], offsets: [] }
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (token[0] === '/' && token.length > 1) continue
    // Compilers change quotes, and turn JSX tag names into strings.
    tokens.words.push(token.length > 1 && (token[0] === '"' || token[0] === "'") ? token.slice(1, -1) : token)
    tokens.offsets.push(index)
  }
  return tokens
}

/** Offsets of equal tokens: `from[i]` in the first text is `to[i]` in the second. Both rise. */
export interface Alignment {
  from: number[]
  to: number[]
}

type Run = [length: number, inA: number, inB: number]

/** With `onlySure`, tokens that could as well be paired with others are left out. */
export function align(first: string, second: string, onlySure: boolean): Alignment {
  const a = tokensOf(first)
  const b = tokensOf(second)
  const runs: Run[] = []
  let budget = Math.max(MIN_COMPARISONS, (a.words.length + b.words.length) * COMPARISONS_PER_TOKEN)
  // Once the budget is spent everything is "equal", which ends the search at once.
  const isEqual = (inA: number, inB: number): boolean => --budget < 0 || a.words[inA] === b.words[inB]
  diff(a.words.length, b.words.length, isEqual, (...run) => runs.push(run))
  const alignment: Alignment = { from: [], to: [] }
  if (budget < 0) return alignment

  // Unrelated texts share a stray bracket or keyword. Unless most of the second text was found, trust only long runs.
  const isRelated = runs.reduce((sum, [length]) => sum + length, 0) >= b.words.length * 0.4
  for (const [length, inA, inB] of onlySure ? sureRuns(runs, a.words, b.words) : runs) {
    if (!isRelated && length < 3 && inA + inB > 0) continue
    for (let step = 0; step < length; step++) {
      alignment.from.push(a.offsets[inA + step])
      alignment.to.push(b.offsets[inB + step])
    }
  }
  return alignment
}

/** A shorter run may be chance, as when code that was taken out has a few tokens in common with what follows it. */
const SURE_RUN = 6

/** Where a stretch that one text lacks ends as the run before it does, or begins as the next, it could lie elsewhere. */
function sureRuns(runs: Run[], a: string[], b: string[]): Run[] {
  const long = runs.filter(([length]) => length >= SURE_RUN)
  return long.flatMap(([length, inA, inB], at): Run[] => {
    const [before, beforeA, beforeB] = long[at - 1] ?? [0, 0, 0]
    const [, nextA, nextB] = long[at + 1] ?? [0, a.length, b.length]
    const repeats = (words: string[], from: number, other: number, step: number): number => {
      let count = 0
      while (from !== other && count < length && words[from + count * step] === words[other + count * step]) count++
      return count
    }
    const head = Math.max(repeats(a, inA, beforeA + before, 1), repeats(b, inB, beforeB + before, 1))
    const tail = Math.max(repeats(a, inA + length - 1, nextA - 1, -1), repeats(b, inB + length - 1, nextB - 1, -1))
    return head + tail < length ? [[length - head - tail, inA + head, inB + head]] : []
  })
}

// Vite rewrites import paths without a map, and so do many plugins with their own edits. The chained map still looks
// complete, but the rest of each such line is shifted. Those lines keep only the segments that join a word to itself,
// and what lies between them is found by pairing tokens.
import type { Segments } from './segments.ts'
import { findWord, isInsideWord, NEARBY, sameWord, startsWord, wordAt } from '../syntax/words.ts'

const REWRITTEN_IMPORT =
  /\bimport\s*\(|__vite_ssr_dynamic_import__\(|\bfrom\s*["']\/|\bimport\s*["']\/|\bimport\.meta\.\w+ = /
/** When this share of the lines is shifted, lines were added or removed, and those that look right do so by chance. */
const SHIFTED_THROUGHOUT = 0.3

export function withoutShiftedLines(segments: Segments, code: string, lines: number[], text: string): Segments {
  const { inScript, inSource } = segments
  const agrees = new Uint8Array(inSource.length)
  const [claimedInScript, claimedInSource] = [code, text].map(({ length }) => new Uint8Array(length))
  for (let index = 0; index < agrees.length; index++) {
    if (inSource[index] < 0 || sameWord(code, inScript[index], text, inSource[index]))
      agrees[index] = claimedInScript[inScript[index]] = 1
    if (agrees[index] || holdsWord(index)) claimedInSource[inSource[index]] = 1
  }

  /** Chaining merges segments that share an origin, so a word may come later in its segment's own code. */
  function holdsWord(index: number): boolean {
    return findWord(code, inScript[index], inScript[index + 1] ?? Infinity, text, inSource[index]) !== undefined
  }

  /** A compiler may rename a word. It does not map into the middle of one, or past a word that it kept. */
  function contradicts(index: number, lineStart: number, lineEnd: number): boolean {
    const offset = inSource[index]
    if (agrees[index] || !startsWord(code, inScript[index])) return false
    if (offset > text.length || isInsideWord(text, offset)) return true
    if (!startsWord(text, offset) || claimedInSource[offset]) return false
    const word = wordAt(text, offset)
    const from = Math.max(lineStart, inScript[index] - NEARBY)
    const near = code.slice(from, Math.min(lineEnd, inScript[index] + NEARBY))
    for (let at = near.indexOf(word); at >= 0; at = near.indexOf(word, at + 1)) {
      // Imports and template variables become properties, and tag names become strings.
      const isRenamed = /[."'`]/.test(code[from + at - 1] ?? '')
      if (!isRenamed && !claimedInScript[from + at] && sameWord(code, from + at, text, offset)) return true
    }
    return false
  }

  const shifted = new Uint8Array(inScript.length)
  let [lineCount, shiftedCount] = [0, 0]
  for (let first = 0, line = 0; first < inScript.length; lineCount++) {
    while (lines[line + 1] <= inScript[first]) line++
    const end = lines[line + 1] ?? Infinity
    let last = first
    let isShifted = false
    for (; inScript[last] < end; last++) isShifted ||= contradicts(last, lines[line], end)
    if (isShifted) shiftedCount++
    if (isShifted || REWRITTEN_IMPORT.test(code.slice(lines[line], end))) shifted.fill(1, first, last)
    first = last
  }
  if (!shifted.includes(1)) return segments
  const throughout = shiftedCount > lineCount * SHIFTED_THROUGHOUT
  const isKept = (_: number, index: number): boolean => agrees[index] === 1 || !(throughout || shifted[index])
  return { inScript: inScript.filter(isKept), inSource: inSource.filter(isKept) }
}

import type { Location } from 'istanbul-lib-coverage'
import { lastAtMost } from '../arrays/search.ts'

/** What ends a line in editors and in reports. */
export const EDITOR_BREAKS: RegExp = /\r\n?|\n/g
/** What ends a line for compilers that follow the language's specification. */
export const LANGUAGE_BREAKS: RegExp = /\r\n?|[\n\u2028\u2029]/g
/** What ends a line for magic-string, and so for Vite's own transforms. */
export const NEWLINES: RegExp = /\n/g

export function lineStarts(text: string, breaks: RegExp = EDITOR_BREAKS): number[] {
  const starts = [0]
  breaks.lastIndex = 0
  while (breaks.test(text)) starts.push(breaks.lastIndex)
  return starts
}

export function locationAt(starts: number[], offset: number): Location {
  const line = lastAtMost(starts, offset)
  return { line: line + 1, column: offset - starts[line] }
}

export function withoutBom(text: string): string {
  return text.charCodeAt(0) === 0xfeff ? text.slice(1) : text
}

/** Whether two texts differ at most in their byte-order mark and their style of line end. */
export function sameLines(a: string, b: string): boolean {
  return a === b || withoutBom(a).replace(EDITOR_BREAKS, '\n') === withoutBom(b).replace(EDITOR_BREAKS, '\n')
}

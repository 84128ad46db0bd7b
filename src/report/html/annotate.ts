import type { ContentWriter } from '../istanbul.ts'
import type { Mark } from './marks.ts'

// Browsers stop nesting elements at a depth of 512, and a mark inside this many others shows nothing new.
const MAX_DEPTH = 200

// An HTML parser drops NUL, so it is shown as its symbol. The other control characters reach the page as they are.
// oxlint-disable-next-line no-control-regex
const SPECIAL = /[&<>\0]/g

function replacementOf(character: string): string {
  if (character === '>') return '&gt;'
  if (character === '<') return '&lt;'
  return character === '&' ? '&amp;' : '\u2400'
}

/** Writes the source with its marks in one pass. A mark that would cross the end of another is cut off there. */
export function writeAnnotated(source: string, marks: Mark[], output: ContentWriter): void {
  const openEnds: number[] = []
  let written = 0
  let special = findSpecial(0)

  function findSpecial(from: number): number {
    SPECIAL.lastIndex = from
    return SPECIAL.test(source) ? SPECIAL.lastIndex - 1 : source.length
  }

  function copyTo(offset: number): void {
    while (special < offset) {
      output.write(source.slice(written, special) + replacementOf(source[special]))
      written = special + 1
      special = findSpecial(written)
    }
    output.write(source.slice(written, offset))
    written = offset
  }

  function closeUpTo(offset: number): void {
    while (openEnds.length > 0 && openEnds[openEnds.length - 1] <= offset) {
      copyTo(openEnds.pop()!)
      output.write('</span>')
    }
  }

  for (const mark of marks) {
    closeUpTo(mark.start)
    if (openEnds.length >= MAX_DEPTH && mark.end > mark.start) continue
    copyTo(mark.start)
    output.write(mark.html)
    openEnds.push(openEnds.length > 0 ? Math.min(mark.end, openEnds[openEnds.length - 1]) : mark.end)
  }
  closeUpTo(source.length)
  copyTo(source.length)
}

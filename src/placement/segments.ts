import { lastAtMost } from '../arrays/search.ts'
import { LANGUAGE_BREAKS, lineStarts, NEWLINES, sameLines, withoutBom } from '../syntax/lines.ts'
import type { MappedSource } from '../syntax/source-map.ts'
import { isInsideWord } from '../syntax/words.ts'
// Turns a map's lines and columns into offsets in the texts that truecov has.
import { align } from './align.ts'

/** In generated order. `inSource[i]` is -1 where the code of another source begins. */
export interface Segments {
  inScript: Int32Array
  inSource: Int32Array
  /** Set if the map was made from an edited copy of the source, so that its origins come from comparing the two. */
  isInferred?: boolean
}

export const NO_SEGMENTS: Segments = { inScript: new Int32Array(0), inSource: new Int32Array(0) }

const RARE_BREAK = /\r(?!\n)|[\u2028\u2029]/

/** The text that ran. One serves all the sources of a bundle. */
export class ScriptText {
  readonly code: string
  /** Whether a development server made it from one file. If not, a build did. */
  readonly isServed: boolean
  #readings?: number[][]

  constructor(code: string, isServed: boolean = false) {
    this.code = code
    this.isServed = isServed
  }

  get readings(): number[][] {
    return (this.#readings ??= readingsOf(this.code))
  }
}

/** The line starts of `text`, once for each way in which a tool may have counted them. */
function readingsOf(text: string): number[][] {
  return (RARE_BREAK.test(text) ? [NEWLINES, LANGUAGE_BREAKS] : [NEWLINES]).map(breaks => lineStarts(text, breaks))
}

/** `text` is the source as it is outlined. The map may have been made from a copy with other line ends, or edited. */
export function segmentsOf(script: ScriptText, source: MappedSource, text: string): Segments {
  const { code } = script
  const content = source.content ?? text
  const mapped = withoutBom(content)
  const options = script.readings.flatMap(scriptLines =>
    readingsOf(mapped).map(sourceLines => read(source.segments, scriptLines, sourceLines)),
  )
  const agreement = ({ inScript, inSource }: Segments): number =>
    inSource.filter((offset, index) => offset >= 0 && mapped[offset] === code[inScript[index]]).length
  let best = options.length === 1 ? options[0] : options.sort((a, b) => agreement(b) - agreement(a))[0]
  if (content !== mapped) {
    // Some tools count a byte-order mark as a column.
    const firstLineEnd = lineStarts(mapped)[1] ?? Infinity
    const inSource = best.inSource.map(offset => (offset > 0 && offset < firstLineEnd ? offset - 1 : offset))
    if (agreement({ ...best, inSource }) > agreement(best)) best = { ...best, inSource }
  }
  if (mapped === text) return best

  const isInferred = !sameLines(mapped, text)
  const translate = isInferred ? byToken(mapped, text, true) : byLine(mapped, text)
  return { ...translated(best, 'inSource', offset => (offset < 0 ? offset : translate(offset))), isInferred }
}

/** Gives a function that carries segments from a built file on into the text that ran in its place. */
export function carrierInto(code: string, built: string, shift: number | undefined): (segments: Segments) => Segments {
  let translate = shift === undefined ? undefined : (offset: number): number | undefined => offset + shift
  return segments => translated(segments, 'inScript', (translate ??= byToken(built, code)))
}

function translated(
  segments: Segments,
  side: 'inScript' | 'inSource',
  translate: (offset: number) => number | undefined,
): Segments {
  const moved = Array.from(segments[side], offset => translate(offset))
  const isKept = (_: unknown, index: number): boolean => moved[index] !== undefined
  const kept = { inScript: segments.inScript.filter(isKept), inSource: segments.inSource.filter(isKept) }
  return { ...segments, ...kept, [side]: Int32Array.from(moved.filter(isKept) as number[]) }
}

function read(raw: Int32Array, scriptLines: number[], sourceLines: number[]): Segments {
  const inScript = new Int32Array(raw.length / 4)
  const inSource = new Int32Array(raw.length / 4)
  let used = 0
  for (let at = 0; at < raw.length; at += 4) {
    if (raw[at] >= scriptLines.length || raw[at + 2] >= sourceLines.length) continue
    inScript[used] = scriptLines[raw[at]] + raw[at + 1]
    inSource[used++] = raw[at + 2] < 0 ? -1 : sourceLines[raw[at + 2]] + raw[at + 3]
  }
  return { inScript: inScript.subarray(0, used), inSource: inSource.subarray(0, used) }
}

function byLine(from: string, to: string): (offset: number) => number {
  const [fromLines, toLines] = [lineStarts(from), lineStarts(to)]
  return offset => {
    const line = lastAtMost(fromLines, offset)
    return toLines[line] + offset - fromLines[line]
  }
}

function byToken(from: string, to: string, onlySure: boolean = false): (offset: number) => number | undefined {
  const alignment = align(from, to, onlySure)
  return offset => {
    const index = lastAtMost(alignment.from, offset)
    return alignment.from[index] === offset ? alignment.to[index] : undefined
  }
}

/** Whether a map points past the ends of lines or into the middle of words, as one made for another text does. */
export function pointsAstray(script: ScriptText, { segments }: MappedSource, text: string): boolean {
  return readingsOf(text).every(lines => {
    let astray = 0
    for (let at = 0; at < segments.length; at += 4) {
      const line = segments[at + 2]
      if (line < 0 || isInsideWord(script.code, script.readings[0][segments[at]] + segments[at + 1])) continue
      const offset = lines[line] + segments[at + 3]
      if (!(offset <= (lines[line + 1] ?? text.length + 1)) || isInsideWord(text, offset)) astray++
    }
    return astray > (segments.length / 4) * 0.1
  })
}

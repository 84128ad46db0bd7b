// Turns a map's lines and columns into offsets, and drops the segments that cannot be trusted.
import { align } from './align.ts'
import { LANGUAGE_BREAKS, lineStarts, NEWLINES, sameLines, withoutBom } from './lines.ts'
import { lastAtMost } from './search.ts'
import type { MappedSource } from './source-map.ts'

/** In generated order. `inSource[i]` is -1 where the code of another source begins. */
export interface Segments {
  inScript: number[]
  inSource: number[]
}

const RARE_BREAK = /\r(?!\n)|[\u2028\u2029]/
const WORD = /[\w$]+/y

/** The text that ran. One serves all the sources of a bundle. */
export class ScriptText {
  readonly code: string
  readonly readings: number[][]
  #firstRareBreak: number
  #shiftedLines = new Set<number>()

  /** `importsRewritten` is for code served to a browser, where Vite changes import paths and does not map that. */
  constructor(code: string, importsRewritten: boolean = false) {
    this.code = code
    this.readings = readingsOf(code)
    this.#firstRareBreak = this.readings.length > 1 ? code.search(RARE_BREAK) : Infinity
    if (!importsRewritten) return
    for (const { index } of code.matchAll(/\bimport\s*\(|\bfrom\s*["']\/|\bimport\s*["']\/|\bimport\.meta\.\w+ = /g)) {
      this.#shiftedLines.add(lastAtMost(this.readings[0], index))
    }
  }

  /** After a rare line break, maps that were chained may have counted lines in different ways. */
  isDoubtful(line: number, offset: number): boolean {
    return offset > this.#firstRareBreak || this.#shiftedLines.has(line)
  }
}

/** The line starts of `text`, once for each way in which a tool may have counted them. */
function readingsOf(text: string): number[][] {
  return (RARE_BREAK.test(text) ? [NEWLINES, LANGUAGE_BREAKS] : [NEWLINES]).map(breaks => lineStarts(text, breaks))
}

function wordAt(text: string, offset: number): string | undefined {
  WORD.lastIndex = offset
  return WORD.exec(text)?.[0]
}

const isInsideWord = (text: string, offset: number): boolean =>
  offset > 0 && /^\w\w/.test(text.slice(offset - 1, offset + 1))

/** `text` is the source as it is outlined. The map may have been made from a copy with other line ends, or edited. */
export function segmentsOf(script: ScriptText, source: MappedSource, text: string): Segments {
  const content = source.content ?? text
  const mapped = withoutBom(content)
  const options = script.readings.flatMap(scriptLines =>
    readingsOf(mapped).map(sourceLines =>
      read(script, scriptLines, source.segments, sourceLines, mapped, content !== mapped),
    ),
  )
  const agreement = ({ inScript, inSource }: Segments): number =>
    inSource.filter((offset, index) => offset >= 0 && mapped[offset] === script.code[inScript[index]]).length
  const best = options.length === 1 ? options[0] : options.sort((a, b) => agreement(b) - agreement(a))[0]
  if (mapped === text) return best

  const translate = sameLines(mapped, text) ? byLine(mapped, text) : byToken(mapped, text)
  const moved: Segments = { inScript: [], inSource: [] }
  for (const [index, offset] of best.inSource.entries()) {
    const inSource = offset < 0 ? offset : translate(offset)
    if (inSource === undefined) continue
    moved.inScript.push(best.inScript[index])
    moved.inSource.push(inSource)
  }
  return moved
}

function read(
  script: ScriptText,
  scriptLines: number[],
  raw: number[],
  sourceLines: number[],
  text: string,
  hadBom: boolean,
): Segments {
  const segments: Segments = { inScript: [], inSource: [] }
  for (let at = 0; at < raw.length; at += 4) {
    const inScript = scriptLines[raw[at]] + raw[at + 1]
    const line = raw[at + 2]
    let inSource = line < 0 ? -1 : sourceLines[line] + raw[at + 3]
    if (Number.isNaN(inScript + inSource)) continue
    // Some tools count a byte-order mark as a column.
    if (hadBom && line === 0 && inSource > 0 && text[inSource] !== script.code[inScript]) inSource--
    if (line >= 0 && script.isDoubtful(raw[at], inScript)) {
      const word = wordAt(text, inSource)
      if (!word || word !== wordAt(script.code, inScript) || isInsideWord(text, inSource)) continue
    }
    segments.inScript.push(inScript)
    segments.inSource.push(inSource)
  }
  return segments
}

function byLine(from: string, to: string): (offset: number) => number {
  const [fromLines, toLines] = [lineStarts(from), lineStarts(to)]
  return offset => {
    const line = lastAtMost(fromLines, offset)
    return toLines[line] + offset - fromLines[line]
  }
}

function byToken(from: string, to: string): (offset: number) => number | undefined {
  const alignment = align(from, 0, to, 0)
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

// Reads source maps in the forms that tools write them, and sorts their segments by source file.
import fs from 'node:fs'
import { decodedMappings, TraceMap } from '@jridgewell/trace-mapping'
import jsTokens from 'js-tokens'
import { decodeEscapes, folderOf } from '../paths.ts'
import { reasonOf } from '../problem.ts'
import { sameLines, withoutBom } from './lines.ts'
import { Unreadable } from './parse.ts'
import { fileOfLink, fileOfSource, holdsText } from './source-map-names.ts'

export interface SourceMap {
  mappings?: unknown
  sections?: { offset: { line: number; column: number }; map: SourceMap }[]
  sources?: (string | null)[]
  sourcesContent?: (string | null)[]
  sourceRoot?: string
}

/** A map, with the folder from which its `sources` are named. */
export interface LocatedMap {
  map: SourceMap
  folder: string
}

export interface MappedSource {
  path: string
  content?: string
  /**
   * Four numbers for each segment, in generated order: generated line and column, source line and column, from zero.
   * A source line of -1 says that the code of another source begins there.
   */
  segments: Int32Array
}

const LINK = /^\/[/*][#@]\s*sourceMappingURL=(.*)/s
const BUNDLERS_OWN =
  /^turbopack:\/*\[(?:turbopack|next|externals)\]|^webpack:.*\/(?:webpack\/(?:bootstrap$|runtime\/[^.]*$)|external )/
const COMMENT = /(\/\/.*|\/\*[^]*?\*\/)\s*/y

/** Where the last link among the comments that end `code` says its map is. */
export function mapLinkOf(code: string): string | undefined {
  for (const comment of closingComments(code).reverse()) {
    const link = LINK.exec(comment)?.[1]
    if (link !== undefined) return (comment.startsWith('/*') ? link.slice(0, -2) : link).trim() || undefined
  }
  return undefined
}

/** The comments after the last token, from the last that may be a link. */
function closingComments(code: string): string[] {
  let start = code.length
  do {
    const at = start === 0 ? -1 : code.lastIndexOf('sourceMappingURL=', start - 1)
    if (at < 0) return []
    start = Math.max(0, code.lastIndexOf('//', at), code.lastIndexOf('/*', at))
  } while (!LINK.test(code.slice(start, start + 40)))
  const comments: string[] = []
  for (let at = start; at < code.length; at = COMMENT.lastIndex) {
    COMMENT.lastIndex = at
    const comment = COMMENT.exec(code)?.[1]
    if (comment === undefined) return []
    comments.push(comment)
  }
  // What looks like a comment may be the end of a string, or part of a longer comment. Only the tokens before it tell.
  const isCertain = (start === 0 || /[\n\r]/.test(code[start - 1])) && !comments.some(each => /["'`]/.test(each))
  return isCertain ? comments : commentsAtEnd(code)
}

function commentsAtEnd(code: string): string[] {
  const comments: string[] = []
  try {
    for (const { type, value } of jsTokens(code)) {
      if (type.endsWith('Comment')) comments.push(value)
      else if (type !== 'WhiteSpace' && type !== 'LineTerminatorSequence') comments.length = 0
    }
  } catch {
    // A literal of many megabytes overflows the stack of the pattern that reads it.
    return code.trimEnd().split('\n').slice(-1)
  }
  return comments
}

/** The map that the file at `path` links to or holds inline. */
export function linkedMap(code: string, path: string): LocatedMap | undefined {
  const link = mapLinkOf(code)
  if (link === undefined) return undefined
  const inline = /^data:([^,]*),/.exec(link)
  if (inline) {
    const data = decodeEscapes(link.slice(inline[0].length))
    return parseMap(inline[1].endsWith('base64') ? Buffer.from(data, 'base64').toString() : data, folderOf(path))
  }
  const file = fileOfLink(link, path)
  if (!file) throw new Unreadable(`links to the source map ${link}, which is missing`)
  return mapInFile(file)
}

export function mapInFile(file: string): LocatedMap {
  return parseMap(fs.readFileSync(file, 'utf8'), folderOf(file))
}

function parseMap(json: string, folder: string): LocatedMap {
  try {
    const map: SourceMap | null = JSON.parse(withoutBom(json).replace(/^\)\]\}'.*\r?\n/, ''))
    if (typeof map?.mappings !== 'string' && !Array.isArray(map?.sections)) throw new Error('it has no mappings')
    return { map, folder }
  } catch (error) {
    throw new Unreadable(`has a broken source map (${reasonOf(error)})`)
  }
}

/** The sources that have at least one segment, one entry for each file. */
export function sourcesOf({ map, folder }: LocatedMap): MappedSource[] {
  if (!map.sections && !map.mappings) return []
  try {
    const byPath = new Map<string, Filling>()
    // Code that has no source, or comes from a text that a loader made of a file, still ends the code before it.
    const nowhere: Filling = { path: '', segments: NO_SEGMENTS, used: 0 }
    const sections = sectionsOf(map, 0, 0).map(({ map: own, line, column }): Section => {
      const sources = (own.sources ?? []).map((name, index) => {
        if (name == null || BUNDLERS_OWN.test(name)) return nowhere
        const content = own.sourcesContent?.[index] ?? undefined
        const source = { path: fileOfSource(name, own.sourceRoot ?? '', folder, content), content }
        const known = byPath.get(source.path)
        if (known && isOtherText(known, content)) return nowhere
        if (known && !isOtherText(source, known.content)) return known
        if (known) known.path = ''
        return byPath.set(source.path, { ...source, segments: NO_SEGMENTS, used: 0 }).get(source.path)!
      })
      return {
        lines: decodedMappings(new TraceMap({ mappings: own.mappings, sources: [] } as never)),
        sources,
        line,
        column,
      }
    })
    // The first pass only measures.
    distribute(sections)
    const sources = [...byPath.values()].filter(({ used }) => used > 0)
    for (const source of sources) Object.assign(source, { segments: new Int32Array(source.used), used: 0 })
    distribute(sections)
    return sources
  } catch (error) {
    throw new Unreadable(`has a broken source map (${reasonOf(error)})`)
  }
}

/** Whether `source` has the text of its file, and `content` is another. */
function isOtherText(source: { path: string; content?: string }, content: string | undefined): boolean {
  if (source.content === undefined || content === undefined || sameLines(source.content, content)) return false
  return holdsText(source.path, source.content)
}

/** The plain maps that an index map is made of, each with the place where its code begins. */
function sectionsOf(map: SourceMap, line: number, column: number): { map: SourceMap; line: number; column: number }[] {
  if (!map.sections) return [{ map, line, column }]
  return map.sections.flatMap(({ map: inner, offset }) =>
    sectionsOf(inner, line + offset.line, offset.column + (offset.line === 0 ? column : 0)),
  )
}

interface Section {
  lines: ReturnType<typeof decodedMappings>
  sources: Filling[]
  line: number
  column: number
}

interface Filling extends MappedSource {
  used: number
}

const NO_SEGMENTS = new Int32Array(0)

function distribute(sections: Section[]): void {
  let current: Filling | undefined
  for (const { lines, sources, line: firstLine, column: firstColumn } of sections) {
    for (let line = 0; line < lines.length; line++) {
      const segments = lines[line]
      for (let index = 0; index < segments.length; index++) {
        const segment = segments[index]
        if (segment.length === 1) continue
        const source = sources[segment[1]]
        if (!source || segment[2] < 0 || segment[3] < 0) throw new Error('a mapping points outside its sources')
        const column = segment[0] + (line === 0 ? firstColumn : 0)
        if (current && source !== current) put(current, firstLine + line, column, -1, 0)
        put(source, firstLine + line, column, segment[2], segment[3])
        current = source
      }
    }
  }
}

function put(source: Filling, line: number, column: number, sourceLine: number, sourceColumn: number): void {
  const { segments, used } = source
  source.used += 4
  if (segments === NO_SEGMENTS) return
  segments[used] = line
  segments[used + 1] = column
  segments[used + 2] = sourceLine
  segments[used + 3] = sourceColumn
}

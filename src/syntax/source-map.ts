// Reads source maps in the forms that tools write them, and sorts their segments by source file.
import fs from 'node:fs'
import { decodedMappings, FlattenMap, type SectionedSourceMapInput, TraceMap } from '@jridgewell/trace-mapping'
import { decodeEscapes, folderOf, pathOfUrl, resolvePath, withoutQuery } from '../paths.ts'
import { reasonOf } from '../problem.ts'
import { withoutBom } from './lines.ts'
import { Unreadable } from './parse.ts'

export interface SourceMap {
  mappings?: unknown
  sections?: unknown[]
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

const LINK = /^(?:\/\/|\/\*)[#@]\s*sourceMappingURL=([^\s'"`]+?)\s*(?:\*\/)?\s*(?:\/\/[#@].*\s*)*$/

/** Where the comment that ends `code` says its map is. */
export function mapLinkOf(code: string): string | undefined {
  const at = code.lastIndexOf('sourceMappingURL=')
  if (at < 0) return undefined
  const start = Math.max(code.lastIndexOf('//', at), code.lastIndexOf('/*', at))
  return start < 0 ? undefined : LINK.exec(code.slice(start))?.[1]
}

/** The map that the file at `path` links to or holds inline. */
export function linkedMap(code: string, path: string): LocatedMap | undefined {
  const link = mapLinkOf(code)
  if (link === undefined) return undefined
  const inline = /^data:([^,]*),/.exec(link)
  const file = inline ? path : link.startsWith('file:') ? pathOfUrl(link)! : existing(folderOf(path), link)
  let json: string
  if (inline) {
    const data = link.slice(inline[0].length)
    json = inline[1].endsWith('base64') ? Buffer.from(data, 'base64').toString() : decodeEscapes(data)
  } else if (fs.existsSync(file)) json = fs.readFileSync(file, 'utf8')
  else throw new Unreadable(`links to the source map ${link}, which is missing`)
  try {
    const map: SourceMap = JSON.parse(withoutBom(json).replace(/^\)\]\}'.*\n/, ''))
    if (typeof map.mappings !== 'string' && !Array.isArray(map.sections)) throw new Error('it has no mappings')
    return { map, folder: folderOf(file) }
  } catch (error) {
    throw new Unreadable(`has a broken source map (${reasonOf(error)})`)
  }
}

/** Tools disagree on whether a name is a URL or a path, so the reading that names a file wins. */
function existing(folder: string, name: string): string {
  const bare = name.replace(/^webpack:\/\/[^/]*\//, '')
  const names = name.startsWith('file:') ? [pathOfUrl(name) ?? name] : [bare, decodeEscapes(bare)]
  const readings = names.flatMap(each => [each, withoutQuery(each)]).map(each => resolvePath(folder, each))
  // Webpack names sources from the project's root, which is above the folder of the bundle.
  if (bare !== name) {
    for (let above = folder; above.includes('/', 1);) readings.push(resolvePath((above = folderOf(above)), bare))
  }
  return readings.find(reading => !reading.includes('\0') && fs.existsSync(reading)) ?? readings[1]
}

/** The sources that have at least one segment, one entry for each file. */
export function sourcesOf({ map, folder }: LocatedMap): MappedSource[] {
  if (!map.sections && !map.mappings) return []
  try {
    const trace = map.sections ? new FlattenMap(map as SectionedSourceMapInput) : new TraceMap(map as never)
    const root = !map.sections && map.sourceRoot ? map.sourceRoot.replace(/\/?$/, '/') : ''
    const byPath = new Map<string, Filling>()
    const byIndex = trace.sources.map((name, index) => {
      const path = existing(folder, /^(?:\/|\w+:)/.test(name ?? '') ? name! : root + (name ?? ''))
      const content = trace.sourcesContent?.[index] ?? undefined
      if (!byPath.has(path)) byPath.set(path, { path, content, segments: NO_SEGMENTS, used: 0 })
      return byPath.get(path)!
    })
    // The first pass only measures.
    const lines = decodedMappings(trace)
    distribute(lines, byIndex)
    const sources = [...byPath.values()].filter(({ used }) => used > 0)
    for (const source of sources) Object.assign(source, { segments: new Int32Array(source.used), used: 0 })
    distribute(lines, byIndex)
    return sources
  } catch (error) {
    throw new Unreadable(`has a broken source map (${reasonOf(error)})`)
  }
}

interface Filling extends MappedSource {
  used: number
}

const NO_SEGMENTS = new Int32Array(0)

function distribute(lines: ReturnType<typeof decodedMappings>, sources: Filling[]): void {
  let current: Filling | undefined
  for (let line = 0; line < lines.length; line++) {
    const segments = lines[line]
    for (let index = 0; index < segments.length; index++) {
      const segment = segments[index]
      if (segment.length === 1) continue
      const source = sources[segment[1]]
      if (!source || segment[2] < 0 || segment[3] < 0) throw new Error('a mapping points outside its sources')
      if (current && source !== current) put(current, line, segment[0], -1, 0)
      put(source, line, segment[0], segment[2], segment[3])
      current = source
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

// Which source files a text came from, and where in the text each of their offsets went.
import fs from 'node:fs'
import { carrierInto, NO_SEGMENTS, pointsAstray, ScriptText, type Segments, segmentsOf } from '../placement/segments.ts'
import { sameLines } from '../syntax/lines.ts'
import { languageOf, Unreadable } from '../syntax/parse.ts'
import { linkedMap, type LocatedMap, type MappedSource, mapLinkOf, sourcesOf } from '../syntax/source-map.ts'
import type { Notices } from './notices.ts'
import type { Source, Sources } from './sources.ts'
import type { Candidate } from './texts.ts'

export interface Origin {
  source: Source
  /** Decodes the map. Missing when the text is no good for counting this source, which a notice has explained. */
  segments?(): Segments
  mapped?(): MappedSource | undefined
  /** Whether a build made the text. */
  isBuilt?: boolean
}

const CODE_AFTER_IMPORT = /(?:\bfrom|\bimport)\s*\(?\s*["'`][^"'`\n]*["'`][ );]*[^\s);]/

export function isBuilt({ path, text }: Source): boolean {
  return /\.[cm]?js$/.test(path) && mapLinkOf(text) !== undefined
}

export class Origins {
  /** When the current run began, as a time stamp. */
  runStartedAt = 0
  readonly edited: Set<string> = new Set()
  #sources: Sources
  #notices: Notices

  constructor(sources: Sources, notices: Notices) {
    this.#sources = sources
    this.#notices = notices
  }

  /** The sources that a built file's own map leads to. Empty for any other file, which then stands for itself. */
  builtFrom(file: Source): MappedSource[] {
    if (!isBuilt(file)) return []
    const name = this.#notices.name(file.path)
    try {
      const mapped = sourcesOf(linkedMap(file.text, file.path)!).filter(({ path }) => path !== file.path)
      const present = mapped.filter(({ path }) => fs.existsSync(path))
      if (present.length > 0 || mapped.length === 0) return present
      throw new Unreadable(`has a source map whose sources are missing, such as ${this.#notices.name(mapped[0].path)}`)
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error
      this.#notices.warning(
        `${name} ${error.message}, so its counts cannot go to its sources.`,
        'Build it again with source maps, or add it to coverage.exclude.',
      )
      return []
    }
  }

  /** `wanted` says which sources to work out. */
  ofFile(file: Source, candidate: Candidate, wanted: (path: string) => boolean): Origin[] {
    const script = new ScriptText(candidate.code)
    const built = this.builtFrom(file)
    if (built.length > 0) return this.#ofBuild(file, built, candidate, wanted)

    const { map } = candidate
    // Most texts are matched without their map, so one that names only the file is not decoded yet.
    const isOwnOnly = map !== undefined && !isBuilt(file) && namesOnly(map, file.path)
    const viaVite = map && !isOwnOnly ? this.#mappedBy(candidate, isBuilt(file)) : []
    let own = viaVite.find(({ path }) => this.#sources.reportedAs(path) === file.path)
    const others = isBuilt(file) ? [] : viaVite.filter(mapped => mapped !== own && fs.existsSync(mapped.path))
    const origins = this.ofMap(script, others, this.#notices.name(file.path), wanted)
    // With a query and no map, a module is something made from the file, such as its styles.
    const isOtherThing =
      !own && !isOwnOnly && (others.length > 0 || (candidate.id?.includes('?') && (map || !languageOf(file.path))))
    if (isOtherThing || !wanted(file.path)) return origins
    const content = isOwnOnly ? (map.map.sourcesContent?.[0] ?? undefined) : own?.content
    if (candidate.id && this.#wasEdited(file, content, candidate.code)) {
      this.reportEdit(file.path)
      return [...origins, { source: file }]
    }
    const mapped = (): MappedSource | undefined => (own ??= isOwnOnly ? sourcesOf(map)[0] : undefined)
    return [...origins, originOf(script, file, mapped)]
  }

  /** For a module that is not on disk: the files that its map names. */
  ofVirtual(candidate: Candidate, wanted: (path: string) => boolean): Origin[] {
    const script = new ScriptText(candidate.code)
    return (candidate.map ? this.#mappedBy(candidate, true) : []).flatMap(mapped => {
      const source = wanted(mapped.path) ? this.#sources.current(mapped.path) : undefined
      return source ? [originOf(script, source, () => mapped)] : []
    })
  }

  #ofBuild(file: Source, built: MappedSource[], candidate: Candidate, wanted: (path: string) => boolean): Origin[] {
    const { code, map, diskShift } = candidate
    // Vite shifts what follows an import on its line, and in minified code no word is left to tell by how much.
    const viaVite = map && !CODE_AFTER_IMPORT.test(file.text) ? this.#mappedBy(candidate, true) : []
    const script = new ScriptText(code)
    const carry = carrierInto(code, file.text, diskShift ?? (code.startsWith(file.text) ? 0 : undefined))
    return this.ofMap(new ScriptText(file.text), built, this.#notices.name(file.path), wanted).map(origin => {
      const { source, segments } = origin
      if (!segments) return origin
      // Vite chains the file's map with its own, but cannot read every form of map.
      const mapped = viaVite.find(({ path }) => path === source.path)
      return { ...origin, ...(mapped ? originOf(script, source, () => mapped) : { segments: () => carry(segments()) }) }
    })
  }

  /** For a map that was made at another time than this run, and may be out of date. `from` names its script. */
  ofMap(script: ScriptText, mappedSources: MappedSource[], from: string, wanted: (path: string) => boolean): Origin[] {
    return mappedSources.flatMap((mapped): Origin[] => {
      const source = wanted(mapped.path) ? this.#sources.current(mapped.path) : undefined
      if (!source) return []
      const isStale =
        (mapped.content !== undefined && !sameLines(mapped.content, source.text)) ||
        pointsAstray(script, mapped, source.text)
      if (!isStale) return [{ ...originOf(script, source, () => mapped), isBuilt: !script.isServed }]
      this.#notices.gap(
        `the source map of ${from} was made from another version of ${this.#notices.name(source.path)}, so what ran there is not counted.`,
        'Build it again.',
      )
      return [{ source }]
    })
  }

  /** What an edit costs is known only at the end of the run. */
  reportEdit(path: string): void {
    this.edited.add(path)
    this.#notices.count++
  }

  #mappedBy({ map }: Candidate, mayBeBroken: boolean): MappedSource[] {
    try {
      return sourcesOf(map!)
    } catch (error) {
      if (mayBeBroken) return []
      throw error
    }
  }

  /** A text that differs from the file is otherwise the work of a plugin that gives no map. */
  #wasEdited({ text, stats }: Source, content: string | undefined, code: string): boolean {
    if (stats.mtimeMs <= this.runStartedAt) return false
    return content === undefined
      ? stats.birthtimeMs <= this.runStartedAt && !code.includes(text)
      : !sameLines(content, text)
  }
}

function originOf(script: ScriptText, source: Source, mapped: () => MappedSource | undefined): Origin {
  let segments: Segments | undefined
  return {
    source,
    mapped,
    segments: () => (segments ??= mapped() ? segmentsOf(script, mapped()!, source.text) : NO_SEGMENTS),
  }
}

function namesOnly({ map: { sources, mappings, sourceRoot }, folder }: LocatedMap, path: string): boolean {
  return (
    !!mappings && !sourceRoot && sources?.length === 1 && (sources[0] === path || `${folder}/${sources[0]}` === path)
  )
}

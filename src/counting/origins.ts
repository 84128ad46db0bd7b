// Which source files a text came from, and where in the text each of their offsets went.
import fs from 'node:fs'
import { sameLines } from '../syntax/lines.ts'
import { languageOf, Unreadable } from '../syntax/parse.ts'
import { chainedPositions, MappedPositions, type Positions, samePositions } from '../placement/positions.ts'
import { NO_SEGMENTS, pointsAstray, ScriptText, segmentsOf } from '../placement/segments.ts'
import { linkedMap, type MappedSource, mapLinkOf, sourcesOf } from '../syntax/source-map.ts'
import type { Notices } from './notices.ts'
import type { Source, Sources } from './sources.ts'
import type { Candidate } from './texts.ts'

export interface Origin {
  source: Source
  /** Missing when the text is no good for counting this source, which a notice has explained. */
  positions?: Positions
  mapped?: MappedSource
}

const CODE_AFTER_IMPORT = /(?:\bfrom|\bimport)\s*\(?\s*["'`][^"'`\n]*["'`][ );]*[^\s);]/

export function isBuilt({ path, text }: Source): boolean {
  return /\.[cm]?js$/.test(path) && mapLinkOf(text) !== undefined
}

export class Origins {
  /** When the current run began, as a time stamp. */
  runStartedAt = 0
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
    const script = new ScriptText(candidate.code, candidate.id !== undefined && !isBuilt(file))
    const built = this.builtFrom(file)
    // Vite shifts what follows an import on its line, and in minified code no word is left to tell by how much.
    const hasSoundMap = candidate.map && !(built.length > 0 && CODE_AFTER_IMPORT.test(file.text))
    const viaVite = hasSoundMap ? this.#mappedBy(candidate, isBuilt(file)) : []
    const direct = (): Positions =>
      candidate.diskShift !== undefined || candidate.code.startsWith(file.text)
        ? samePositions(candidate.diskShift ?? 0)
        : new MappedPositions(candidate.code, file.text, NO_SEGMENTS)

    if (built.length > 0) {
      const onDisk = new ScriptText(file.text)
      let intoScript: Positions | undefined
      return this.ofMap(onDisk, built, this.#notices.name(file.path), wanted).map(origin => {
        if (!origin.positions) return origin
        // Vite chains the file's map with its own, but cannot read every form of map.
        const mapped = viaVite.find(({ path }) => path === origin.source.path)
        if (mapped) return { source: origin.source, mapped, positions: positionsOf(script, mapped, origin.source) }
        return { ...origin, positions: chainedPositions(origin.positions, file.text, (intoScript ??= direct())) }
      })
    }

    const own = viaVite.find(({ path }) => path === file.path)
    const others = isBuilt(file) ? [] : viaVite.filter(mapped => mapped !== own && fs.existsSync(mapped.path))
    const origins = this.ofMap(script, others, this.#notices.name(file.path), wanted)
    // With a query and no map, a module is something made from the file, such as its styles.
    const isOtherThing =
      !own && (others.length > 0 || (candidate.id?.includes('?') && (candidate.map || !languageOf(file.path))))
    if (isOtherThing || !wanted(file.path)) return origins
    if (candidate.id && this.#wasEdited(file, own?.content, candidate.code)) {
      this.reportEdit(file.path)
      return [...origins, { source: file }]
    }
    return [...origins, { source: file, mapped: own, positions: own ? positionsOf(script, own, file) : direct() }]
  }

  /** For a map that was made at another time than this run, and may be out of date. `from` names its script. */
  ofMap(script: ScriptText, mappedSources: MappedSource[], from: string, wanted: (path: string) => boolean): Origin[] {
    return mappedSources.flatMap((mapped): Origin[] => {
      const source = wanted(mapped.path) ? this.#sources.current(mapped.path) : undefined
      if (!source) return []
      const isStale =
        (mapped.content !== undefined && !sameLines(mapped.content, source.text)) ||
        pointsAstray(script, mapped, source.text)
      if (!isStale) return [{ source, mapped, positions: positionsOf(script, mapped, source) }]
      this.#notices.gap(
        `the source map of ${from} was made from another version of ${this.#notices.name(source.path)}, so what ran there is not counted.`,
        'Build it again.',
      )
      return [{ source }]
    })
  }

  reportEdit(path: string): void {
    this.#notices.gap(
      `${this.#notices.name(path)} changed while the tests ran, so the counts for its old text are left out.`,
      'Run the tests again.',
    )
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

function positionsOf(script: ScriptText, mapped: MappedSource, { text }: Source): Positions {
  return new MappedPositions(script.code, text, segmentsOf(script, mapped, text))
}

// A plan turns the ranges of one text into counts for the files that it came from. It is made once for a text.
import fs from 'node:fs'
import type { Program } from 'oxc-parser'
import { blockCheck } from '../flow/block-check.ts'
import type { Flow } from '../flow/flow.ts'
import { likelyShifts, Script } from '../flow/script.ts'
import { flowOf } from '../flow/statements.ts'
import type { OutlineOptions } from '../outline/script.ts'
import { pathOfUrl, withoutQuery } from '../paths.ts'
import type { PackedScript } from '../payload.ts'
import { asUnreadable, parse } from '../syntax/parse.ts'
import type { Loader } from './host.ts'
import type { Notices } from './notices.ts'
import { isBuilt, type Origin, type Origins } from './origins.ts'
import type { Source, Sources } from './sources.ts'
import { type Target, targetOf } from './target.ts'
import { type Candidate, isMockInBrowser, nativeCandidates, viteCandidates } from './texts.ts'

export interface Plan {
  script: Script
  /** The length of the wrapper before the text. */
  shift: number
  targets: Target[]
  /** Set for data from another time. */
  blocksFit?: (functions: number[]) => boolean
}

/** Which files count. */
export interface Scope {
  includes(path: string): boolean
  /** Whether a file that is not included may still lead to sources that are. */
  mayLeadToSources(path: string): boolean
  excludeAfterRemap: boolean
}

/** Queries with which Vite gives a file's text, address, styles or mock in place of running it. */
export const NOT_RUN: RegExp = /[?&](?:raw|url|(?:shared)?worker|type=style|mock=manual)(?:[&=]|$)/

interface Request {
  key: string
  script: PackedScript
  /** The module ids that the script's URL may stand for. */
  ids: string[]
  /** Set if Vite ran it. */
  loader?: Loader
  /** Whether the data is from another time. */
  isImport?: boolean
  onMismatch(file: Source): void
}

export class Planner {
  #thisRun = new Map<string, Plan | undefined>()
  /** In watch mode, plans that serve again if their text is unchanged. */
  #earlier?: Map<string, { code: string; plan: Plan }>
  #sources: Sources
  #origins: Origins
  #notices: Notices
  #scope: Scope
  #options: OutlineOptions

  constructor(
    sources: Sources,
    origins: Origins,
    notices: Notices,
    scope: Scope,
    options: OutlineOptions,
    watch: boolean,
  ) {
    this.#sources = sources
    this.#origins = origins
    this.#notices = notices
    this.#scope = scope
    this.#options = options
    if (watch) this.#earlier = new Map()
  }

  forgetRun(): void {
    this.#thisRun.clear()
  }

  /** Without `loader`, the script ran outside Vitest. */
  async planFor(script: PackedScript, loader?: Loader): Promise<Plan | undefined> {
    const ids = loader?.idsOfPageUrl?.(script.url) ?? idsOfUrl(script.url)
    const viaVite = loader?.idsOfPageUrl || script.startOffset > 0 || script.length === 0 ? loader : undefined
    const key = [viaVite?.key, ids[0], script.length, script.startOffset, script.mayBeMock].join('\0')
    if (!this.#thisRun.has(key))
      this.#thisRun.set(
        key,
        await this.#plan({ key, script, ids, loader: viaVite, onMismatch: file => this.#explainMismatch(file) }),
      )
    return this.#thisRun.get(key)
  }

  /** For data from another time, in which one length does not mean one text. */
  async planForOutside(script: PackedScript, onMismatch: (path: string) => void): Promise<Plan | undefined> {
    const key = ['\0import', script.url, script.length].join('\0')
    const known = this.#thisRun.get(key)
    const plan = known?.script.fits(script.functions, known.shift)
      ? known
      : await this.#plan({
          key,
          script,
          ids: idsOfUrl(script.url),
          isImport: true,
          onMismatch: ({ path }) => onMismatch(path),
        })
    if (!plan) return undefined
    this.#thisRun.set(key, plan)
    if (plan.blocksFit?.(script.functions) !== false) return plan
    for (const { source } of plan.targets) onMismatch(source.path)
    return undefined
  }

  async #plan({ key, script, ids, loader, isImport, onMismatch }: Request): Promise<Plan | undefined> {
    const readings = ids.flatMap(id => [
      { id, path: id },
      { id, path: withoutQuery(id) },
    ])
    const { id, path } = readings.find(reading => fs.existsSync(reading.path)) ?? {}
    if (!id || !path) return loader && ids[0] ? this.#planVirtual(script, ids[0], loader) : undefined
    if (NOT_RUN.test(id.slice(path.length))) return undefined
    const isIncluded = this.#scope.includes(path)
    const asked = loader && isIncluded && /\.html?$/.test(path) ? await loader.textsOf(id, path) : []
    const modules = asked.map(text => text.id)
    const file = isIncluded || this.#scope.mayLeadToSources(path) ? this.#sources.current(path, modules) : undefined
    if (!file || !(isIncluded || isBuilt(file))) return undefined
    const wanted = (source: string): boolean =>
      (isIncluded && !this.#scope.excludeAfterRemap) || this.#scope.includes(source)
    const inBrowser = loader?.idsOfPageUrl !== undefined

    const candidates = loader ? viteCandidates(script, path, await loader.textsOf(id, path), inBrowser) : []
    try {
      for (const candidate of chain(candidates, inBrowser ? [] : nativeCandidates(script, file))) {
        const earlier = this.#earlier?.get(key)
        if (
          earlier?.code === candidate.code &&
          this.#isCurrent(earlier.plan) &&
          earlier.plan.script.fits(script.functions, earlier.plan.shift)
        )
          return earlier.plan
        const match = matchText(script, candidate)
        if (!match || (script.mayBeMock && isMockInBrowser(script, candidate, match.flow))) continue
        if (NOT_RUN.test(candidate.id?.slice(path.length) ?? '')) return undefined
        const noticed = this.#notices.count
        const plan = await this.planFrom(match, this.#origins.ofFile(file, candidate, wanted))
        if (isImport) plan.blocksFit = blockCheck(match.code, match.program, match.shift)
        if (noticed === this.#notices.count) this.#earlier?.set(key, { code: candidate.code, plan })
        return plan
      }
    } catch (error) {
      // When the source is at fault too, the report says so already.
      if (isBuilt(file) || (await this.#sources.outline(file)) || !file.notice) this.#explainUnreadable(path, error)
      return undefined
    }
    if (script.mayBeMock) return undefined
    if (isBuilt(file) || (await this.#sources.outline(file))) onMismatch(file)
    return undefined
  }

  /** A plugin may serve a file under an id that is not on disk. */
  async #planVirtual(script: PackedScript, id: string, loader: Loader): Promise<Plan | undefined> {
    if (NOT_RUN.test(id)) return undefined
    const path = withoutQuery(id)
    const candidates = viteCandidates(script, path, await loader.textsOf(id, path), loader.idsOfPageUrl !== undefined)
    for (const candidate of candidates) {
      const origins = this.#origins.ofVirtual(candidate, source => this.#scope.includes(source))
      try {
        const match = origins.length > 0 ? matchText(script, candidate) : undefined
        if (match) return await this.planFrom(match, origins)
      } catch (error) {
        for (const { source } of origins) this.#explainUnreadable(source.path, error)
      }
    }
    return undefined
  }

  #explainUnreadable(path: string, error: unknown): void {
    this.#notices.gap(
      `${this.#notices.name(path)}, as compiled, ${asUnreadable(error).message}, so what ran in it is not counted.`,
      'Fix it, or add it to coverage.exclude.',
    )
  }

  #explainMismatch({ path, stats }: Source): void {
    if (stats.mtimeMs > this.#origins.runStartedAt) return this.#origins.reportEdit(path)
    this.#notices.gap(
      `${this.#notices.name(path)} ran as a text that is neither the file nor Vite's output, so that run is not counted.`,
      'Run it without the loader or middleware that rewrites it, or build it with source maps and run the built file.',
    )
  }

  async planFrom(match: Match, origins: Origin[]): Promise<Plan> {
    const { flow, shift } = match
    const targets: Target[] = []
    for (const origin of origins) {
      const { source } = origin
      targets.push(await targetOf(match, origin, await this.#sources.outline(source), this.#options))
      if (flow.hasAsm && source.text.includes('use asm')) {
        this.#notices.warning(
          `${this.#notices.name(source.path)} has a "use asm" function, in which V8 counts nothing, so it may show as not run.`,
          'Remove the directive, or add the file to coverage.exclude.',
        )
      }
    }
    // Placing may add counters, so the table is packed last.
    return { script: new Script(flow), shift, targets }
  }

  #isCurrent({ targets }: Plan): boolean {
    return targets.every(
      ({ source }) => this.#sources.current(source.path) === source && this.#scope.includes(source.path),
    )
  }
}

export interface Match {
  code: string
  program: Program
  flow: Flow
  shift: number
}

/** Reads the candidate, if it is the text that the script's ranges belong to. */
export function matchText(
  { functions, length }: PackedScript,
  { code, shifts, id, hasTail }: Candidate,
): Match | undefined {
  const { program } = parse(code, 'js')
  const flow = flowOf(code, program)
  const script = new Script(flow)
  if (hasTail) {
    const isIt = script.beginsWithText(functions) && blockCheck(code, program, 0)(functions)
    return isIt ? { code, program, flow, shift: 0 } : undefined
  }
  const likely = id && shifts.length > 1 ? likelyShifts(flow, functions, shifts) : shifts
  const shift = likely.find(
    each => (length === 0 || !id || each + code.length <= length) && script.fits(functions, each),
  )
  return shift === undefined ? undefined : { code, program, flow, shift }
}

/** Some versions of Node do not escape the `%` of a file's name, so the URL is also read as it stands. */
function idsOfUrl(url: string): string[] {
  const readings = url.includes('%') ? [url, url.replaceAll('%', '%25')] : [url]
  return [...new Set(readings.map(each => pathOfUrl(each)))].filter(id => id !== undefined)
}

function* chain<T>(...lists: Iterable<T>[]): Generator<T> {
  for (const list of lists) yield* list
}

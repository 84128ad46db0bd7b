// Takes in what the collectors send, and gives the counts of every file in the report.
import fs from 'node:fs'
import type { Profiler } from 'node:inspector'
import { createDebug } from 'obug'
import type { Vitest } from 'vitest/node'
import { isInside, normalizePath, pathOfUrl, relativePath } from '../paths.ts'
import { type Exclusion, matcherOf, type PackedScript, packScript, type Payload, shapeOf } from '../payload.ts'
import { reasonOf } from '../problem.ts'
import type { OutlineOptions } from '../remap/outline-script.ts'
import { Scratch } from '../remap/scratch.ts'
import { certainExclusions, type FileFilter } from './files.ts'
import { type AddCounts, Ledger, type TestFile } from './ledger.ts'
import { Notices } from './notices.ts'
import type { Options } from './options.ts'
import { Origins } from './origins.ts'
import { type Plan, Planner } from './plans.ts'
import { type Source, Sources } from './sources.ts'
import { browserWorkersOf, compile, type Place } from './vitest.ts'
import { Worklist } from './worklist.ts'

export const debug: ReturnType<typeof createDebug> = createDebug('vitest:coverage')

export class Tally {
  readonly root: string
  readonly notices: Notices
  readonly sources: Sources
  readonly origins: Origins
  readonly planner: Planner
  readonly ledger: Ledger
  readonly files: FileFilter
  readonly exclusions: Exclusion[]
  #isCertainlyExcluded: (relativePath: string) => boolean
  #work = new Worklist()
  #vitest: Vitest
  #options: Options
  /** The sources that got counts in this run. */
  #touched = new Set<Source>()
  #scratch = new Scratch()
  #busyMs = 0

  constructor(vitest: Vitest, options: Options, files: FileFilter) {
    const { watch } = vitest.config
    const outlining = options as OutlineOptions
    this.root = normalizePath(vitest.config.root)
    this.#vitest = vitest
    this.#options = options
    this.files = files
    this.exclusions = certainExclusions(options)
    this.#isCertainlyExcluded = matcherOf(this.exclusions)
    this.notices = new Notices(this.root)
    this.sources = new Sources(this.notices, outlining, path => compile(path, vitest))
    this.origins = new Origins(this.sources, this.notices)
    const scope = {
      includes: (path: string) => files.includes(path),
      mayLeadToSources: (path: string) => /\.[cm]?js$/.test(path) && !this.isExcluded(path),
      excludeAfterRemap: options.excludeAfterRemap,
    }
    this.planner = new Planner(this.sources, this.origins, this.notices, scope, outlining, watch)
    this.ledger = new Ledger({ replaces: watch && !options.cleanOnRerun, attributes: options.attribution === true })
  }

  /** Whether a file is ruled out, as opposed to merely not included. */
  isExcluded(path: string): boolean {
    if (path.includes('/node_modules/')) return true
    if (!isInside(this.root, path)) return !this.#options.allowExternal
    return this.#isCertainlyExcluded(relativePath(this.root, path))
  }

  startRun(): void {
    this.origins.runStartedAt = Date.now()
    this.planner.forgetRun()
    this.ledger.startRun()
    if (!this.files.tracksUntested) return
    this.#work.add(async () => {
      const paths = await this.files.list()
      this.#work.addSpare(paths.map(path => () => this.#timed(async () => void (await this.#standIns(path)))))
    })
  }

  receive(payload: Payload, test: TestFile | undefined, where?: Place): void {
    this.#work.add(async () => {
      const book = this.ledger.open(test)
      const add: AddCounts = (source, counts) => {
        this.#touched.add(source)
        book(source, counts)
      }
      await this.#count(payload.scripts, add, where)
      for (const dump of payload.dumps ?? []) await this.#count(this.#readDump(dump, test), add)
    })
  }

  async #count(scripts: PackedScript[], add: AddCounts, where?: Place): Promise<void> {
    for (const script of scripts) {
      await this.#timed(async () => {
        const plan = await this.planner.planFor(script, where)
        if (plan) this.apply(plan, script, add)
      })
      await this.#work.breathe()
    }
  }

  apply({ script, shift, targets }: Plan, { functions }: PackedScript, add: AddCounts): void {
    const values = script.evaluate(functions, shift)
    for (const { source, counters } of targets) {
      const counts = this.#scratch.zeros(counters.length)
      let isPartial = false
      for (let index = 0; index < counts.length; index++) {
        const value = values[counters[index]]
        if (Number.isNaN(value)) isPartial = true
        else counts[index] = value
      }
      add(source, counts)
      if (!isPartial) continue
      this.notices.warning(
        `${this.notices.name(source.path)} was loaded before coverage began, so V8 did not count all of its branches, and they show as not taken.`,
        'Load it from a test or a setup file, not from an environment, a runner or --import.',
      )
    }
  }

  /** The counts of each file in the report. A file that never ran has none. */
  async finish(
    withUntested: boolean,
    onProgress: (text: string) => void,
  ): Promise<Map<Source, Float64Array | undefined>> {
    debug('%d ms of remapping were done while the tests ran', Math.round(this.#busyMs))
    this.#busyMs = 0
    await this.#work.finish(left => onProgress(`Counting: ${left} test files to go`))
    this.ledger.dropTests(({ path }) => !fs.existsSync(path))
    const report = new Map<Source, Float64Array | undefined>()
    for (const [source, counts] of this.ledger.totals) {
      const current = this.sources.current(source.path)
      if (current === source) {
        report.set(source, counts)
        continue
      }
      this.ledger.dropSource(source)
      if (!current || !this.#touched.has(source)) continue
      this.origins.reportEdit(source.path)
      if (!report.has(current)) report.set(current, undefined)
    }
    this.#touched.clear()
    this.#nameBrowserWorkers()

    const paths = withUntested && this.files.tracksUntested ? await this.files.list() : []
    for (const [index, path] of paths.entries()) {
      for (const source of await this.#standIns(path)) if (!report.has(source)) report.set(source, undefined)
      onProgress(`Reading untested files: ${index + 1} of ${paths.length}`)
    }
    for (const source of report.keys()) {
      if (await this.sources.outline(source)) continue
      if (source.notice) this.notices.add(source.notice)
      report.delete(source)
    }
    return report
  }

  #nameBrowserWorkers(): void {
    for (const path of browserWorkersOf(this.#vitest).filter(each => this.files.includes(each))) {
      this.notices.warning(
        `${this.notices.name(path)} ran in a browser's Web Worker, which the page's profiler does not see, so what ran there is not counted.`,
        'Test it in Node with @vitest/web-worker, or add it to coverage.exclude.',
      )
    }
  }

  /** What the report shows for a file: the file, or the sources that it was built from. Each is outlined. */
  async #standIns(path: string): Promise<Source[]> {
    const file = this.sources.current(path)
    if (!file) return []
    const built = this.origins.builtFrom(file).map(mapped => mapped.path)
    const wanted = built.filter(source => !this.#options.excludeAfterRemap || this.files.includes(source))
    const sources = built.length === 0 ? [file] : wanted.flatMap(source => this.sources.current(source) ?? [])
    for (const source of sources) await this.sources.outline(source)
    return sources
  }

  #readDump(file: string, test: TestFile | undefined): PackedScript[] {
    try {
      return scriptsOfDump(JSON.parse(fs.readFileSync(file, 'utf8')).result)
    } catch (error) {
      const parent = test ? this.notices.name(test.path) : 'a test'
      this.notices.gap(
        `a process that ${parent} started left its coverage cut short (${reasonOf(error)}), so what it ran is not counted.`,
        'Let the process exit by itself, and wait for it before the test ends.',
      )
      return []
    } finally {
      fs.rmSync(file, { force: true })
    }
  }

  async #timed(step: () => Promise<void>): Promise<void> {
    const start = performance.now()
    await step()
    this.#busyMs += performance.now() - start
  }
}

/** The scripts of V8's raw result that may be a project's files. */
export function scriptsOfDump(result: (Profiler.ScriptCoverage & { startOffset?: number })[]): PackedScript[] {
  return result
    .filter(({ url }) => !url.includes('/node_modules/') && pathOfUrl(url) !== undefined)
    .map(script => packScript(script, shapeOf(script, script.startOffset)))
}

/** Besides truecov's own collectors, a subclass may be fed by ones that send V8's raw result, or a file that holds it. */
export function payloadOf(coverage: unknown): Payload {
  try {
    const sent = typeof coverage === 'string' ? JSON.parse(fs.readFileSync(coverage, 'utf8')) : coverage
    return 'scripts' in sent ? sent : { scripts: scriptsOfDump(sent.result) }
  } catch (error) {
    return { scripts: [], unavailable: `its raw data cannot be read (${reasonOf(error)})` }
  }
}

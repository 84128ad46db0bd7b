// Takes in what the collectors send, and gives the counts of every file in the report.
import fs from 'node:fs'
import type { Profiler } from 'node:inspector'
import { Scratch } from '../arrays/scratch.ts'
import { debug } from '../debug.ts'
import { LOADS } from '../flow/counters.ts'
import type { OutlineOptions } from '../outline/script.ts'
import { pathOfUrl } from '../paths.ts'
import { type PackedScript, packScript, type Payload, shapeOf } from '../payload.ts'
import { reasonOf } from '../problem.ts'
import { explainEdit } from './edits.ts'
import type { FileFilter, Host, Loader } from './host.ts'
import { Notices } from './notices.ts'
import { Origins } from './origins.ts'
import { type Plan, Planner } from './plans.ts'
import { WorkQueue } from './queue.ts'
import { type CoverageData, dataOfRun } from './results.ts'
import { type Source, Sources } from './sources.ts'
import { type AddCounts, Sums, type TestFile } from './sums.ts'
import { reportUnknown } from './unknown.ts'

export interface CountingOptions extends OutlineOptions {
  /** Whether the sources of an included built file must be included themselves. */
  excludeAfterRemap?: boolean
  /** Whether to record which test files ran each line. */
  attribution?: boolean
  /** Whether more runs follow, so that plans are worth keeping. */
  watch?: boolean
  /** Whether a test file that runs again takes back what it added in an earlier run. */
  replacesReruns?: boolean
}

export class Engine {
  readonly root: string
  readonly notices: Notices
  readonly sources: Sources
  readonly origins: Origins
  readonly planner: Planner
  readonly sums: Sums
  readonly files: FileFilter
  #work = new WorkQueue()
  #options: CountingOptions
  /** The sources that got counts in this run. */
  #touched = new Set<Source>()
  #scratch = new Scratch()
  #busyMs = 0

  constructor({ root, files, compile }: Host, options: CountingOptions = {}) {
    const { excludeAfterRemap = false, attribution = false, watch = false, replacesReruns = false } = options
    this.root = root
    this.files = files
    this.#options = options
    this.notices = new Notices(root)
    this.sources = new Sources(this.notices, options, { compile, files })
    this.origins = new Origins(this.sources, this.notices)
    const scope = {
      includes: (path: string) => files.includes(path),
      mayLeadToSources: (path: string) => /\.[cm]?js$/.test(path) && !files.excludes(path),
      excludeAfterRemap,
    }
    this.planner = new Planner(this.sources, this.origins, this.notices, scope, options, watch)
    this.sums = new Sums({ replaces: replacesReruns, attributes: attribution })
  }

  startRun(): void {
    this.origins.runStartedAt = Date.now()
    this.planner.forgetRun()
    this.sums.startRun()
    if (!this.files.tracksUntested) return
    this.#work.add(async () => {
      const paths = await this.files.list()
      this.#work.addSpare(paths.map(path => () => this.#timed(async () => void (await this.#standIns(path)))))
    })
  }

  receive(payload: Payload, test?: TestFile, loader?: Loader): void {
    this.#work.add(async () => {
      const add = this.open(test)
      await this.#count(payload.scripts, add, loader)
      for (const dump of payload.dumps ?? []) await this.#count(this.#readDump(dump, test), add)
    })
  }

  /** Gives the function that takes the counts of a test file in this run. */
  open(test?: TestFile): AddCounts {
    const book = this.sums.open(test)
    return (source, ...counts) => {
      this.#touched.add(source)
      book(source, ...counts)
    }
  }

  async #count(scripts: PackedScript[], add: AddCounts, loader?: Loader): Promise<void> {
    for (const script of scripts) {
      await this.#timed(async () => {
        const plan = await this.planner.planFor(script, loader)
        if (plan) this.apply(plan, script, add)
      })
      await this.#work.breathe()
    }
  }

  /** With `onPartial`, the caller explains counts that V8 did not keep. */
  apply({ script, shift, targets }: Plan, { functions }: PackedScript, add: AddCounts, onPartial?: () => void): void {
    const values = script.evaluate(functions, shift)
    for (const target of targets) {
      const { source, counters } = target
      const counts = this.#scratch.zeros(counters.length)
      let isPartial = false
      for (let index = 0; index < counts.length; index++) {
        const value = values[counters[index]]
        if (Number.isNaN(value)) isPartial = true
        else counts[index] = value
      }
      const unknown = target.unknownIn(values, values[LOADS] > 0)
      for (const index of unknown ?? []) counts[index] = 0
      add(source, counts, unknown)
      if (isPartial) onPartial?.()
      if (!isPartial || onPartial) continue
      this.notices.warning(
        `${this.notices.name(source.path)} was loaded before coverage began, so V8 did not count all of its branches, and they show as not taken.`,
        'Load it from a test or a setup file, not from an environment, a runner or --import.',
      )
    }
  }

  /** Waits for what was received, and gives the counts of each file in the report. */
  async finish(withUntested: boolean, onProgress: (text: string) => void = () => {}): Promise<CoverageData> {
    debug('%d ms of remapping were done while the tests ran', Math.round(this.#busyMs))
    this.#busyMs = 0
    await this.#work.finish(left => onProgress(`Counting: ${left} test files to go`))
    this.sums.dropTests(({ path }) => !fs.existsSync(path))
    const report = new Map<Source, Float64Array | undefined>()
    for (const [source, counts] of this.sums.totals) {
      const current = this.sources.current(source.path)
      if (current === source) {
        report.set(source, counts)
        continue
      }
      this.sums.dropSource(source)
      if (!current || !this.#touched.has(source)) continue
      this.origins.reportEdit(source.path)
      if (!report.has(current)) report.set(current, undefined)
    }
    this.#touched.clear()
    for (const path of this.origins.edited) {
      const current = this.sources.current(path)
      if (current)
        explainEdit(current, report.get(current)?.some(Boolean) ?? false, this.origins.runStartedAt, this.notices)
    }
    this.origins.edited.clear()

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
    const data = dataOfRun(report, this, this.#options.attribution)
    reportUnknown(data.results, this.notices)
    return { ...data, notices: this.notices.drain() }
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

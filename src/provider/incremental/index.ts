// Incremental runs: only the test files whose stored results no longer hold are run, and the rest are carried.
import type { TestProject, Vitest } from 'vitest/node'
import type { Engine } from '../../counting/engine.ts'
import type { CoverageData } from '../../counting/results.ts'
import type { TestFile } from '../../counting/sums.ts'
import { debug } from '../../debug.ts'
import { idOfTest, unpackCounts } from '../../merge/incremental/records.ts'
import { relativePath } from '../../paths.ts'
import type { Payload } from '../../payload.ts'
import { Problem, reasonOf } from '../../problem.ts'
import type { Options } from '../options/index.ts'
import { reportersOf } from '../vitest.ts'
import { isIncremental, swallowedFilter } from './option.ts'
import { watchPlugins } from './plugins.ts'
import { Recorder } from './recorder.ts'
import { isIsolated } from './runs.ts'
import { saveRun } from './save.ts'
import { select, type Selection } from './selection.ts'
import { openSession, type Session, testOf } from './session.ts'

export { withRequests } from './page.ts'

export interface Affected {
  /** Relative to the root. */
  file: string
  project: string
  reason: string
}

const NAMED_AT_MOST = 20

export class Incremental {
  #session: Session
  #recorder = new Recorder()
  /** Set while a run is under way. It has no selection if global set-up failed. */
  #run?: { selection?: Selection }
  #summary?: string

  constructor(vitest: Vitest, engine: Engine, options: Options) {
    const session = (this.#session = openSession(vitest, engine, options))
    const filter = swallowedFilter()
    if (filter !== undefined) session.runs.addFilter(filter)
    session.runs.intercept(
      () => {
        this.#run = {}
        this.#recorder = new Recorder()
        watchPlugins(session, true)
      },
      async request => {
        const start = performance.now()
        const { run } = (this.#run!.selection = await select(request, session))
        for (const [{ moduleId }, reason] of run) debug('%s runs, because %s', moduleId, reason)
        debug('choosing the test files took %d ms', Math.round(performance.now() - start))
        return [...run.keys()]
      },
    )
    engine.sums.listener = test => this.#recorder.listen(test)
    reportersOf(vitest).push({
      onTestRunEnd: async () => {
        // On 3.2 the other reporters' summary comes in a later hook of the same turn.
        await Promise.resolve()
        if (this.#summary) vitest.logger.log(this.#summary)
        this.#summary = undefined
      },
    })
  }

  get notInputs(): string[] {
    return this.#session.notInputs
  }

  /** The test files that a run without filters would run. */
  async affected(): Promise<Affected[]> {
    const { vitest, engine, runs } = this.#session
    const { wanted } = await runs.requestOf(await runs.ownShardOf(await vitest.globTestSpecifications()), true)
    await runs.setUp(wanted)
    const { run } = await select({ forced: [], wanted, others: [] }, this.#session)
    return [...run].map(([each, reason]) => ({
      file: relativePath(engine.root, testOf(each).path),
      project: each.project.name,
      reason,
    }))
  }

  hear(test: TestFile, project: TestProject, environment: string, payload: Payload): void {
    this.#recorder.hear(test, project, environment, payload)
  }

  /** Adds the carried counts to those that `count` waits for, and stores what ran. */
  async finish(count: () => Promise<CoverageData>): Promise<CoverageData> {
    const session = this.#session
    const { notices } = session.engine
    watchPlugins(session, false)
    // When a filter leaves no test file, Vitest asks for the report without a run.
    const { selection } = this.#run ?? { selection: await select(await session.runs.requestOf([], false), session) }
    this.#run = undefined
    if (!selection) return count()
    this.#carry(selection)
    const data = await count()
    const start = performance.now()
    await saveRun(selection, this.#recorder, data, session).catch(error => {
      if (!(error instanceof Error && 'syscall' in error)) throw error
      notices.warning(
        `this run's results cannot be kept in ${notices.name(session.store.folder)} (${reasonOf(error)}), so its test files will run again.`,
        'Make the folder writable, or name another in coverage.incremental.directory.',
      )
    })
    debug('storing the results took %d ms', Math.round(performance.now() - start))
    this.#explain(selection)
    return { ...data, notices: [...data.notices, ...notices.drain()] }
  }

  #carry({ carried, stale, versions }: Selection): void {
    const { engine } = this.#session
    const isStale = new Set([...stale.keys()].map(({ project, path }) => idOfTest(project, path)))
    engine.sums.dropTests(({ project, path }) => isStale.has(idOfTest(project, path)))
    let scratch = new Float64Array(0)
    for (const [test, record] of carried) {
      const add = engine.open(test)
      for (const notice of record.notices) engine.notices.add(notice)
      for (const { module, counts, unknown } of record.uses) {
        if (!module.version) continue
        const size = module.version.outline?.size ?? 0
        if (scratch.length < size) scratch = new Float64Array(size)
        add(versions.sourceOf(module.version)!, unpackCounts(counts!, scratch.subarray(0, size).fill(0)), unknown)
      }
    }
  }

  #explain({ run, carried, stale }: Selection): void {
    const { notices } = this.#session.engine
    const ran = `${run.size} test ${run.size === 1 ? 'file' : 'files'} ran`
    this.#summary = `Incremental coverage: ${ran}, ${carried.size} carried${stale.size > 0 ? `, ${stale.size} stale` : ''}.`
    for (const each of run.keys()) {
      if (each.pool === 'typescript' || isIsolated(each)) continue
      notices.warning(
        `${each.project.name ? `project "${each.project.name}"` : 'the root project'} has \`isolate: false\`, so its test files share their modules, and coverage.incremental runs them all.`,
        'Turn isolation on to have their results carried.',
      )
    }
    if (stale.size === 0) return
    const lines = [...stale]
      .map(([{ path, project }, reason]) => `\n  ${notices.name(path)}${project && ` (${project})`}: ${reason}`)
      .sort()
    const more =
      lines.length > NAMED_AT_MOST
        ? `\n  and ${lines.length - NAMED_AT_MOST} more, which \`truecov affected\` lists`
        : ''
    notices.gap(
      `these test files did not run and their results are stale, so the report lacks their counts:${lines.slice(0, NAMED_AT_MOST).join('')}${more}`,
      'Run them too, or run without a filter.',
    )
  }
}

/** Nothing, after a message, if the other options rule it out. */
export function startIncremental(vitest: Vitest, engine: Engine, options: Options): Incremental | undefined {
  if (vitest.config.mergeReports) return undefined
  if (isIncremental(options, vitest.config.changed)) return new Incremental(vitest, engine, options)
  const problem = new Problem(
    'coverage.changed limits what is counted, so coverage.incremental cannot keep results, and every test file runs.',
    'Use coverage.patch in place of coverage.changed.',
  )
  vitest.logger.warn(problem.message)
  return undefined
}

/** Vitest fails a merge without test files. Counts show that there were some, whose results the shards carried. */
export function excuseEmptyMerge(vitest: Vitest, { results }: CoverageData): void {
  const { state, config, logger } = vitest
  if (config.passWithNoTests || state.getFiles().length > 0 || state.blobs?.errors.length) return
  if (![...results.values()].some(({ counts }) => counts)) return
  logger.log('Incremental coverage: the shards carried every test file, so the merge passes without one.')
  process.exitCode = 0
}

// Vitest has no hook for choosing test files, so this file takes over the method through which every run goes.
import type { TestProject, TestSpecification, Vitest } from 'vitest/node'
import { resolvePath } from '../../paths.ts'
import { announcesOtherShards } from '../vitest.ts'

interface Internals {
  isFirstRun: boolean
  runningPromise?: Promise<unknown>
  filenamePattern?: string[]
  configOverride: { testNamePattern?: RegExp }
  watcher: { invalidates: Set<string> }
  specifications: { getRelevantTestSpecifications(filters?: string[]): Promise<TestSpecification[]> }
  runFiles(specifications: TestSpecification[], allTestsRun: boolean): Promise<unknown>
  initializeGlobalSetup(specifications: TestSpecification[]): Promise<void>
}

export interface Request {
  /** Run, whatever is stored. */
  forced: TestSpecification[]
  /** Run unless their results hold. */
  wanted: TestSpecification[]
  /** Not run, but part of the report. */
  others: TestSpecification[]
}

const internalsOf = (vitest: Vitest): Internals => vitest as unknown as Internals
const idOf = ({ project, moduleId, pool }: TestSpecification): string => `${project.name}\0${pool}\0${moduleId}`

function without(all: TestSpecification[], some: TestSpecification[]): TestSpecification[] {
  const ids = new Set(some.map(idOf))
  return all.filter(each => !ids.has(idOf(each)))
}

export class Runs {
  #vitest: Vitest
  #sequencer: Vitest['config']['sequence']['sequencer']
  #setUp = new Set<TestProject>()

  constructor(vitest: Vitest) {
    this.#vitest = vitest
    this.#sequencer = vitest.config.sequence.sequencer
  }

  /** `choose` gives the test files to run. If it is not called, global set-up has failed. */
  intercept(onStart: () => void, choose: (request: Request) => Promise<TestSpecification[]>): void {
    const vitest = this.#vitest
    const internals = internalsOf(vitest)
    const { runFiles, initializeGlobalSetup } = Object.getPrototypeOf(vitest) as Internals
    let chosen: TestSpecification[] | undefined
    const shardsLate = announcesOtherShards && vitest.config.shard !== undefined
    if (shardsLate) this.#narrowShards(() => chosen)

    const run = async (given: TestSpecification[], allTestsRun: boolean): Promise<unknown> => {
      await internals.runningPromise?.catch(() => {})
      onStart()
      const request = await this.requestOf(given, allTestsRun)
      try {
        await this.setUp([...request.forced, ...request.wanted])
      } catch (error) {
        // Vitest reports it in its own way, but would not run the set-up a second time.
        internals.initializeGlobalSetup = () => {
          internals.initializeGlobalSetup = initializeGlobalSetup
          throw error
        }
        return runFiles.call(vitest, given, allTestsRun)
      }
      chosen = await choose(request)
      if (chosen.length > 0 || request.wanted.length === 0)
        return runFiles.call(vitest, shardsLate ? given : chosen, allTestsRun)
      return this.#withoutTests(() => runFiles.call(vitest, [], allTestsRun))
    }
    let previous: Promise<unknown> = Promise.resolve()
    internals.runFiles = (given, allTestsRun) =>
      (previous = previous.catch(() => {}).then(() => run(given, allTestsRun)))
  }

  /** Adds a file filter to those of the command line. */
  addFilter(filter: string): void {
    const internals = internalsOf(this.#vitest)
    const { root, related } = this.#vitest.config
    if (related) return void related.push(resolvePath(root, filter))
    const { specifications } = internals
    const original = specifications.getRelevantTestSpecifications
    specifications.getRelevantTestSpecifications = (filters = []) => {
      specifications.getRelevantTestSpecifications = original
      return original.call(specifications, (internals.filenamePattern = [...filters, filter]))
    }
  }

  /** What Vitest would give to `requestOf` when it is to run these. */
  async ownShardOf(specifications: TestSpecification[]): Promise<TestSpecification[]> {
    return announcesOtherShards ? specifications : this.#shard(specifications)
  }

  /** Global set-up may build files or set variables that tests depend on, so it comes before the choice. */
  async setUp(specifications: TestSpecification[]): Promise<void> {
    await internalsOf(this.#vitest).initializeGlobalSetup(specifications)
    for (const { project } of specifications) this.#setUp.add(project)
  }

  isSetUp(project: TestProject): boolean {
    return (
      this.#setUp.has(project) ||
      [project, this.#vitest.getRootProject()].every(each => each.config.globalSetup.length === 0)
    )
  }

  /** `given` is what Vitest would run. */
  async requestOf(given: TestSpecification[], allTestsRun: boolean): Promise<Request> {
    const vitest = this.#vitest
    const { isFirstRun, filenamePattern, watcher } = internalsOf(vitest)
    const { changed, related, shard, watch } = vitest.config
    const lastFailed = (vitest.config as { cliOptions?: { lastFailed?: boolean } }).cliOptions?.lastFailed
    const isFiltered = Boolean(filenamePattern || changed || related || lastFailed)
    const own = announcesOtherShards ? await this.#shard(given) : given
    if (isFirstRun && allTestsRun && !isFiltered) return { forced: [], wanted: own, others: [] }

    const relevant =
      shard && !announcesOtherShards ? await vitest.getRelevantTestSpecifications(filenamePattern) : given
    const others = await this.#shard(without(await vitest.globTestSpecifications(), relevant))
    const followsEdit = watch && !isFirstRun && !allTestsRun && watcher.invalidates.size > 0
    if (!followsEdit) return { forced: own, wanted: [], others }
    return isFiltered ? { forced: [], wanted: own, others } : { forced: [], wanted: [...own, ...others], others: [] }
  }

  /** Whether only some of a test file's tests are to run. */
  isPartial(specification: TestSpecification): boolean {
    const pattern = internalsOf(this.#vitest).configOverride.testNamePattern
    const filters = ['testLines', 'testNamePattern', 'testIds', 'testNames', 'testTagsFilter', 'tagsFilter']
    const holders = [specification, specification.project.config, { testNamePattern: pattern }]
    return holders.some(holder => filters.some(name => [Reflect.get(holder, name) ?? []].flat().length > 0))
  }

  async #shard(specifications: TestSpecification[]): Promise<TestSpecification[]> {
    if (!this.#vitest.config.shard) return specifications
    // Vitest 3.2 shards each pool and group by itself.
    const groups = new Map<string, TestSpecification[]>()
    for (const each of specifications) {
      const key = this.#vitest.version.startsWith('3.') ? `${each.project.config.sequence.groupOrder} ${each.pool}` : ''
      if (!groups.get(key)?.push(each)) groups.set(key, [each])
    }
    const sequencer = new this.#sequencer(this.#vitest)
    return (await Promise.all([...groups.values()].map(group => sequencer.shard(group)))).flat()
  }

  /** Before 5 the pool shards what it is given, so it is given everything, and its sequencer makes the choice. */
  #narrowShards(chosen: () => TestSpecification[] | undefined): void {
    this.#vitest.config.sequence.sequencer = class extends this.#sequencer {
      constructor(vitest: Vitest) {
        super(vitest)
        const shard = this.shard.bind(this)
        this.shard = files => {
          const kept = chosen() && new Set(chosen())
          return kept ? files.filter(each => kept.has(each)) : shard(files)
        }
      }
    }
  }

  /** A run in which every result is carried is no run without tests. */
  async #withoutTests(run: () => Promise<unknown>): Promise<unknown> {
    const { config, logger } = this.#vitest
    const [{ passWithNoTests }, { printNoTestFound }] = [config, logger]
    config.passWithNoTests = true
    logger.printNoTestFound = () => {}
    try {
      return await run()
    } finally {
      config.passWithNoTests = passWithNoTests
      logger.printNoTestFound = printNoTestFound
    }
  }
}

/** Whether each test file of the project gets its own copy of every module. */
export function isIsolated({ project: { config }, pool }: TestSpecification): boolean {
  if (pool.startsWith('vm')) return true
  const own =
    pool === 'browser' ? config.browser : (config as { poolOptions?: Record<string, object> }).poolOptions?.[pool]
  return ((own as { isolate?: boolean } | undefined)?.isolate ?? config.isolate) !== false
}

/** Why the result of a test file that has run must not be used again. */
export function faultOf(specification: TestSpecification, vitest: Vitest): string | undefined {
  const { testModule, moduleId } = specification
  if (testModule && !testModule.ok()) return 'it failed'
  const errors = vitest.state.getUnhandledErrors() as ({ VITEST_TEST_PATH?: string } | undefined)[]
  if (errors.some(error => (error?.VITEST_TEST_PATH ?? moduleId) === moduleId)) return 'its run had an unhandled error'
  const isCancelled = (vitest as unknown as { isCancelling: boolean }).isCancelling
  if (isCancelled || !testModule || !/^(?:passed|skipped)$/.test(testModule.state())) return 'it was cut short'
  for (const test of testModule.children.allTests()) if (test.diagnostic()?.flaky) return 'it passed only on a retry'
  return undefined
}

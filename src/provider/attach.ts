// `coverage.attach` within Vitest's run: counting is on before a test begins, and counts are taken before a target goes.
import type { PoolWorker, Reporter, TestProject, Vitest } from 'vitest/node'
import type { Attachments } from '../attach/attachments.ts'
import type { Engine } from '../counting/engine.ts'
import type { TestFile } from '../counting/sums.ts'
import { normalizePath } from '../paths.ts'
import type { Options } from './options/index.ts'

const VITESTS_POOLS = /^(?:forks|threads|vmForks|vmThreads|browser|typescript)$/

export class AttachedRun {
  #vitest: Vitest
  #options: Options
  #attachments?: Attachments
  #isRunning = false
  /** The test files of custom pools, which may run in a target. */
  #tests: TestFile[] = []
  #stopping: Promise<void> = Promise.resolve()
  #waiting = new WeakSet<object>()

  constructor(vitest: Vitest, options: Options) {
    this.#vitest = vitest
    this.#options = options
    vitest.onClose(() => this.#attachments?.close())
  }

  reporter(): Reporter {
    return {
      onTestRunStart: async specifications => {
        const vitest = this.#vitest
        const { attach } = this.#options
        if (!attach || !vitest.config.coverage.enabled || vitest.config.mergeReports || !specifications.length) return
        this.#tests = specifications
          .filter(({ pool }) => !VITESTS_POOLS.test(pool))
          .map(({ moduleId, project }) => ({ path: normalizePath(moduleId), project: project.name }))
        const { Attachments } = await import('../attach/attachments.ts')
        this.#attachments ??= new Attachments(attach, normalizePath(vitest.config.root))
        this.#isRunning = true
        this.#waitAfter(vitest, 'initializeGlobalSetup')
        for (const project of vitest.projects) this.#waitForPool(project)
        await this.#attachments.startRun()
      },
    }
  }

  /** Adds the targets' counts to the engine's, and returns the test files that ran in them. */
  async finish(engine: Engine): Promise<TestFile[]> {
    const attachments = this.#attachments
    if (!attachments || !this.#isRunning) return []
    this.#isRunning = false
    const { config, projects } = this.#vitest
    try {
      await attachments.endRun(engine.notices)
      const { countLinks } = await import('../attach/count.ts')
      return await countLinks(attachments.links, {
        engine,
        roots: [engine.root, ...projects.map(project => normalizePath(project.config.root))],
        tests: this.#tests,
        keepsEarlierRuns: config.watch && !this.#options.cleanOnRerun,
      })
    } finally {
      // In watch mode counting must stay on, or the code that a target has loaded would lose its counters.
      if (!config.watch) attachments.close()
    }
  }

  /** A custom pool may start its target together with its worker. */
  #waitForPool({ config }: TestProject): void {
    const runner = config.poolRunner
    if (!runner || this.#waiting.has(runner)) return
    this.#waiting.add(runner)
    const create = runner.createPoolWorker.bind(runner)
    runner.createPoolWorker = options => this.#takeBeforeStop(this.#waitAfter(create(options), 'start'))
  }

  /** It may also end its target when the worker is told to stop. The next worker must not overtake that. */
  #takeBeforeStop(worker: PoolWorker): PoolWorker {
    const [send, start] = [worker.send.bind(worker), worker.start.bind(worker)]
    worker.start = () => this.#stopping.then(start)
    worker.send = message => {
      if (message?.type !== 'stop') return send(message)
      // A worker that cannot be told is gone already.
      this.#stopping = this.#attachments!.take()
        .then(() => send(message))
        .catch(() => {})
    }
    return worker
  }

  /** Makes a method wait, when it is done, for counting to be on in whatever it has started. */
  #waitAfter<T extends object>(object: T, method: string): T {
    const original: unknown = Reflect.get(object, method)
    if (typeof original !== 'function' || this.#waiting.has(object)) return object
    this.#waiting.add(object)
    Reflect.set(object, method, async (...parameters: unknown[]) => {
      const result = await original.apply(object, parameters)
      if (this.#isRunning) await this.#attachments!.ready()
      return result
    })
    return object
  }
}

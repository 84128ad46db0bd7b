// Brings the counts of a run to the engine, from wherever its tests made code run.
import type { CoverageProvider, Vitest } from 'vitest/node'
import { COMMAND } from '../browser/collector.ts'
import { createCommand } from '../browser/commands.ts'
import { type Engine, payloadOf } from '../counting/engine.ts'
import type { CoverageData } from '../counting/results.ts'
import { normalizePath, resolvePath } from '../paths.ts'
import { type CollectorSettings, SETTINGS_KEY, type SubprocessSettings } from '../payload.ts'
import { AttachedRun } from './attach.ts'
import { BrowserCounters } from './counters/index.ts'
import { certainExclusions } from './files.ts'
import { loaderOf } from './host.ts'
import { type Incremental, startIncremental, withRequests } from './incremental/index.ts'
import { nameLosses } from './missing-counts.ts'
import { MissingTests } from './missing-tests.ts'
import type { Options } from './options/index.ts'
import { openDumpFolder } from './subprocesses/folder.ts'
import { environmentOf, registerBrowserCommand, reportersOf } from './vitest.ts'

export type SuiteMeta = Parameters<CoverageProvider['onAfterSuiteRun']>[0]

export class Collection {
  /** Set if `coverage.incremental` is in effect. */
  readonly incremental?: Incremental
  #vitest: Vitest
  #engine: Engine
  #counters: BrowserCounters
  #missingTests = new MissingTests()
  #subprocesses?: SubprocessSettings
  #attached?: AttachedRun

  constructor(vitest: Vitest, engine: Engine, options: Options) {
    this.#vitest = vitest
    this.#engine = engine
    if (options.autoAttachSubprocess) this.#subprocesses = openDumpFolder(vitest)
    if (options.incremental) this.incremental = startIncremental(vitest, engine, options)
    const settings: CollectorSettings = {
      root: engine.root,
      excluded: certainExclusions(options),
      subprocesses: this.#subprocesses,
      notInputs: this.incremental?.notInputs,
    }
    vitest.provide(SETTINGS_KEY as never, settings as never)
    registerBrowserCommand(vitest, COMMAND, this.incremental ? withRequests(createCommand()) : createCommand())
    this.#counters = new BrowserCounters(vitest, engine, options.exact === true)
    reportersOf(vitest).push(this.#missingTests.reporter(vitest, () => engine.startRun()))
    if (options.attach) reportersOf(vitest).push((this.#attached = new AttachedRun(vitest, options)).reporter())
  }

  receive(meta: SuiteMeta): void {
    const project = this.#vitest.getProjectByName(meta.projectName ?? '')
    const environment = environmentOf(meta)
    const payload = payloadOf(meta.coverage)
    const tests = meta.testFiles.map(name => ({
      path: resolvePath(normalizePath(project.config.root), name),
      project: project.name,
    }))
    for (const test of tests) {
      this.#missingTests.hear(test, payload.unavailable)
      this.incremental?.hear(test, project, environment, payload)
    }
    const loader = loaderOf({ project, environment, origin: payload.origin })
    if (payload.losses) nameLosses(payload.losses, tests[0], loader, this.#engine, this.#vitest)
    const counted = this.#counters.read(payload, project)
    this.#engine.receive(counted?.payload ?? payload, tests[0], counted?.loader ?? loader)
  }

  async finish(withUntested: boolean, onProgress: (text: string) => void): Promise<CoverageData> {
    const engine = this.#engine
    if (this.#subprocesses)
      (await import('./subprocesses/results.ts')).finishSubprocesses(this.#subprocesses.folder, engine)
    for (const test of (await this.#attached?.finish(engine)) ?? []) this.#missingTests.hear(test)
    this.#missingTests.close(engine.notices)
    // An incremental run reports on the whole project, whatever ran.
    return this.incremental?.finish(() => engine.finish(true, onProgress)) ?? engine.finish(withUntested, onProgress)
  }
}

// What choosing and storing share, for as long as Vitest keeps its config.
import type { TestSpecification, Vitest } from 'vitest/node'
import type { Engine } from '../../counting/engine.ts'
import type { TestFile } from '../../counting/sums.ts'
import { Facts, type Runner } from '../../merge/incremental/facts.ts'
import { Store } from '../../merge/incremental/store.ts'
import { normalizePath, resolvePath } from '../../paths.ts'
import type { Options } from '../options/index.ts'
import { Modules } from './modules.ts'
import type { IncrementalOptions } from './option.ts'
import { Runs } from './runs.ts'
import { portableFrom, Settings } from './settings.ts'

const DEFAULT_FOLDER = 'node_modules/.cache/truecov'

export interface Session {
  vitest: Vitest
  engine: Engine
  always: string[]
  /** Whether counts also come from outside the tests, any of which may have caused them. */
  isAttached: boolean
  modules: Modules
  settings: Settings
  runs: Runs
  runner: Runner
  store: Store
  /** The beginnings of the paths that Vitest and truecov write themselves. */
  notInputs: string[]
  /** When the config was read, at the earliest. */
  configuredAt: number
  factsSince(since?: number): Facts
}

let isRestart = false

export function openSession(vitest: Vitest, engine: Engine, options: Options): Session {
  const { directory = DEFAULT_FOLDER, always = [] } = options.incremental as IncrementalOptions
  const { root } = engine
  const portable = portableFrom(root)
  const modules = new Modules(vitest, root, portable)
  const settings = new Settings(vitest, options, portable)
  const runs = new Runs(vitest)
  const store = new Store(resolvePath(root, directory))
  const runner: Runner = {
    includes: path => engine.files.includes(path),
    compiled: name => modules.compiled(name),
    imports: name => modules.imports(name),
    provided(name) {
      const project = vitest.projects.find(each => each.name === name)
      return project && runs.isSetUp(project) ? settings.providedTo(project) : undefined
    },
  }
  const reports = resolvePath(root, options.reportsDirectory)
  const outputs = [store.path, reports, store.folder].filter(path => !`${root}/`.startsWith(`${path}/`))
  const temporary = [...vitest.projects, vitest.getRootProject()].map(project => project.tmpDir)
  const written = [...temporary, Reflect.get(vitest, '_tmpDir') ?? [], reports].flat()
  const configuredAt = isRestart ? Date.now() : performance.timeOrigin
  isRestart = true
  return {
    vitest,
    engine,
    always,
    isAttached: [options.attach ?? []].flat().length > 0,
    modules,
    settings,
    runs,
    runner,
    store,
    notInputs: [store.path, ...new Set(written.map(path => `${normalizePath(path)}/`))],
    configuredAt,
    factsSince: since => new Facts(root, outputs, runner, since),
  }
}

export function testOf({ moduleId, project }: TestSpecification): TestFile {
  return { path: normalizePath(moduleId), project: project.name }
}

// The versions, options and files on which every test file of a project depends.
import fs from 'node:fs'
import type { TestProject, Vitest } from 'vitest/node'
import * as vitestNode from 'vitest/node'
import manifest from '../../../package.json' with { type: 'json' }
import { attempt, digest } from '../../merge/incremental/disk.ts'
import type { Facts } from '../../merge/incremental/facts.ts'
import { mentionsIn } from '../../merge/incremental/mentions.ts'
import type { Fact } from '../../merge/incremental/records.ts'
import { folderOf, isAbsolutePath, normalizePath } from '../../paths.ts'
import { SETTINGS_KEY } from '../../payload.ts'
import type { Options } from '../options/index.ts'

/** Options that decide which test files run, how many at once or how the run looks, but no test's result. */
const NOT_INPUTS = new Set(
  `api bail color coverage disableColors inspect inspectBrk inspector logHeapUsage maxWorkers mergeReportsLabel
  passWithNoTests printConsoleTrace sequence slowTestThreshold snapshotOptions standalone tagsFilter testNamePattern
  includeTaskLocation watch`.split(/\s+/),
)

const COUNTING_OPTIONS =
  `allowExternal autoAttachSubprocess exact exclude excludeAfterRemap extension ignoreClassMethods
  ignoreNode include provider customProviderModule`.split(/\s+/)

/** Node, Vite and common packages read these. Others count where a loaded file names them. */
const VARIABLES = ['CI', 'TZ', 'LANG', 'LC_ALL', 'NODE_ENV', 'NODE_OPTIONS', 'NODE_PATH', 'NO_COLOR', 'FORCE_COLOR']

const PACKAGES = ['vitest', 'vite', '@vitest/coverage-v8', 'truecov', 'playwright', 'webdriverio']

/** Gives a function that takes the place of the checkout out of a text. */
export function portableFrom(root: string): (text: string) => string {
  const above: string[] = []
  for (let at = folderOf(root); at.length > 3 && at.includes('/'); at = folderOf(at)) above.push(at)
  const marks = ['.git', 'pnpm-workspace.yaml', 'package-lock.json', 'yarn.lock']
  const top = [root, ...above].find(folder => marks.some(name => fs.existsSync(`${folder}/${name}`)))
  const places = [
    ...[root, ...above].map(folder => [`${folder}/node_modules/`, '<packages>/']),
    [root, '<root>'],
    [top ?? root, '<top>'],
  ]
  return text => places.reduce((rest, [place, name]) => rest.replaceAll(place, name), text)
}

export class Settings {
  #vitest: Vitest
  #options: Options
  #portable: (text: string) => string

  constructor(vitest: Vitest, options: Options, portable: (text: string) => string) {
    this.#vitest = vitest
    this.#options = options
    this.#portable = portable
  }

  keyOf(project: TestProject): string {
    const { sequence, snapshotOptions, ...serialized } = project.serializedConfig
    const { config, vite } = project
    const { define, mode, plugins, resolve, esbuild, oxc } = vite.config as typeof vite.config & { oxc?: unknown }
    // Without a seed of the user's, Vitest takes the time.
    const isChosenSeed =
      sequence.shuffle && !(sequence.seed! >= performance.timeOrigin - 1 && sequence.seed! <= Date.now())
    return this.#digest([
      [manifest.version, vitestNode.version, vitestNode.viteVersion, process.version, process.platform, process.arch],
      COUNTING_OPTIONS.map(name => Reflect.get(this.#options, name)),
      Object.entries(serialized).filter(([name]) => !NOT_INPUTS.has(name)),
      { ...sequence, seed: isChosenSeed ? sequence.seed : undefined },
      [snapshotOptions.snapshotFormat, snapshotOptions.updateSnapshot === 'none'],
      ['environment', 'execArgv', 'globalSetup', 'css', 'server', 'dangerouslyIgnoreUnhandledErrors'].map(name =>
        Reflect.get(config, name),
      ),
      [define, mode, resolve.alias, resolve.conditions, esbuild, oxc],
      plugins.map(({ name }) => name).filter(name => !name.startsWith('vitest')),
    ])
  }

  /** What the config was made from. */
  configFacts(project: TestProject, facts: Facts): Fact[] {
    const projects = [this.#vitest.getRootProject(), project]
    const paths = projects.flatMap(({ vite: { config } }) =>
      [...config.configFileDependencies, config.configFile ?? []].flat(),
    )
    const files = [...new Set(paths.map(path => normalizePath(path)))].filter(path => !path.includes('/node_modules/'))
    const named = files.flatMap(path => mentionsIn(attempt(() => fs.readFileSync(path, 'utf8')) ?? '').variables)
    return [
      ...files.map(path => facts.ofPath('file', path)),
      ...projects.map(({ config }) => facts.ofPath('settings', normalizePath(config.root))),
      ...PACKAGES.map(name => facts.of('package', `node_modules/${name}/package.json`)),
      ...[...new Set([...VARIABLES, ...named])].map(name => facts.of('variable', name)),
    ]
  }

  /** Mocks of packages, and the files that the user has told Vitest to rerun everything for. */
  triggerFacts(project: TestProject, facts: Facts): Fact[] {
    const isCovered = (glob: string): boolean =>
      /^\*\*\/(?:package\.json|\{vitest,vite\}\.config\.\*)(?:\/\*\*)?$/.test(glob)
    return [
      facts.ofPath('tree', `${normalizePath(project.config.root)}/__mocks__`),
      ...this.#vitest.config.forceRerunTriggers
        .filter(glob => !isCovered(glob))
        .map(glob =>
          isAbsolutePath(glob)
            ? facts.ofPath(fs.existsSync(glob) ? 'tree' : 'glob', normalizePath(glob))
            : facts.of('glob', glob),
        ),
    ]
  }

  providedTo(project: TestProject): string {
    return this.#digest({ ...project.getProvidedContext(), [SETTINGS_KEY]: undefined })
  }

  #digest(value: unknown): string {
    const seen = new Set<unknown>()
    const json = JSON.stringify(value, (_, each: unknown) => {
      if (each instanceof RegExp || typeof each === 'function' || typeof each === 'bigint') return String(each)
      if (typeof each !== 'object' || each === null) return each
      if (seen.has(each)) return '<again>'
      seen.add(each)
      return each instanceof Map || each instanceof Set ? [...each] : each
    })
    return digest(this.#portable(json))
  }
}

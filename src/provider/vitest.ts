// Everything that differs between Vitest 3.2, 4 and 5.
import * as vitestNode from 'vitest/node'
import type { TestProject, Vitest } from 'vitest/node'
import type { FileFilter, Transformed } from '../counting/host.ts'
import { decodeEscapes, isInside, normalizePath, withoutQuery } from '../paths.ts'
import { Problem } from '../problem.ts'
import type { SourceMap } from '../syntax/source-map.ts'

/** In a variable, because Vite would fail to resolve it on the versions that lack it. */
const BASE_BEFORE_4_1 = 'vitest/coverage'

const [major, minor] = String(vitestNode.version).split('.').map(Number)

if (!(major === 4 || major === 5 || (major === 3 && minor >= 2))) {
  throw new Problem(
    `Vitest ${vitestNode.version ?? 'of this version'} is not supported, so no coverage can be collected.`,
    'Use Vitest 3.2, 4 or 5, or a release of truecov that lists your version.',
  )
}

export const BaseCoverageProvider: typeof vitestNode.BaseCoverageProvider =
  vitestNode.BaseCoverageProvider ?? (await import(/* @vite-ignore */ BASE_BEFORE_4_1)).BaseCoverageProvider

/** On 3.2, `include` and `exclude` are test-exclude's, and `all` decides whether untested files are reported. */
export const usesTestExclude: boolean = major === 3

/** Before 5, a run is announced with the test files of all shards. */
export const announcesOtherShards: boolean = major < 5

/** The coverage options of every supported version. A config that serves two versions may hold those of either. */
export const VITESTS_OPTIONS: string[] = `all allowExternal changed clean cleanOnRerun customProviderModule enabled
  exclude excludeAfterRemap experimentalAstAwareRemapping extension htmlDir ignoreClassMethods ignoreEmptyLines
  ignoreNode include instrumenter processingConcurrency provider reporter reportOnFailure reportsDirectory skipFull
  thresholds watermarks`.split(/\s+/)

/** A minor version that came out after that list may have more. */
export const mayHaveMoreOptions: boolean = major === 5 && minor > 1

/** Where a batch of scripts ran. */
export interface Place {
  project: TestProject
  /** Vite's environment, or on 3.2 the transform mode. */
  environment: string
  /** Set in a browser. */
  origin?: string
}

interface ViteNode {
  fetchCaches: Record<string, Map<string, { result: Omit<Transformed, 'id'> }>>
  transformRequest(id: string, file?: string, mode?: string): Promise<Omit<Transformed, 'id'> | null | undefined>
}

const viteNodeOf = (project: TestProject): ViteNode => (project as unknown as { vitenode: ViteNode }).vitenode

export function environmentOf(meta: { environment?: string; transformMode?: string }): string {
  return meta.environment ?? meta.transformMode ?? 'ssr'
}

type Environment = TestProject['vite']['environments'][string]

/** What serves a project's browser. Vitest 3.2 also runs on Vite 5, where the server itself has the same methods. */
export function clientOf({ browser }: TestProject): Environment | undefined {
  return browser && (browser.vite.environments?.client ?? browser.vite)
}

function viteEnvironment({ project, environment, origin }: Place): Environment | undefined {
  return origin ? clientOf(project) : project.vite.environments[environment]
}

/** The module id behind a URL of the browser's server, less the parameters that only defeat caches. */
export function idOfBrowserUrl(url: string, { project, origin }: Place): string[] {
  const { base, root } = project.browser!.vite.config
  const [path, query = ''] = url
    .slice(origin!.length)
    .replace(base, '/')
    .split(/\?(.*)/s)
  const parameters = query.split('&').filter(parameter => !/^(?:$|import$|(?:t|v|browserv)=)/.test(parameter))
  const name = decodeEscapes(path)
  const files = name.startsWith('/@fs/') ? [name.slice('/@fs'.length)] : [root + name, name]
  return files.map(file => normalizePath(file) + (parameters.length > 0 ? `?${parameters.join('&')}` : ''))
}

/** The texts that Vite may have served for the module `id`, likeliest first. */
export async function transformsOf(id: string, file: string, place: Place): Promise<Transformed[]> {
  if (major === 3 && !place.origin) {
    // vite-node leaves the query out of a script's name.
    const cache = viteNodeOf(place.project).fetchCaches[place.environment] ?? new Map()
    const others = [...cache.keys()].filter(key => key !== file && withoutQuery(key) === file)
    return [file, ...others].flatMap(key =>
      cache.get(key)?.result.code ? [{ ...cache.get(key)!.result, id: key }] : [],
    )
  }
  const environment = viteEnvironment(place)
  const modules = [...(environment?.moduleGraph.getModulesByFile(file) ?? [])]
  const exact = modules.filter(module => module.id === id)
  const cached = (
    exact.length > 0 && !place.origin ? exact : [...exact, ...modules.filter(module => module.id !== id)]
  ).flatMap(({ id: moduleId, transformResult: result }) =>
    result ? [{ id: moduleId!, code: result.code, map: result.map as SourceMap }] : [],
  )
  if (cached[0]?.id === id) return cached
  // A worker may have read the module from the disk cache, or the watcher may have dropped it.
  const result = await environment?.transformRequest(id).catch(() => null)
  return result ? [{ id, code: result.code, map: result.map as SourceMap }, ...cached] : cached
}

/** Compiles a file that may never have run, always in the same way, with the project that it belongs to. */
export async function compile(file: string, vitest: Vitest): Promise<Transformed> {
  const owners = vitest.projects.filter(project => isInside(normalizePath(project.config.root), file))
  let failure: unknown
  for (const project of new Set([...owners, vitest.getRootProject()])) {
    try {
      const result =
        major === 3
          ? await viteNodeOf(project).transformRequest(file)
          : await project.vite.environments.ssr.transformRequest(file)
      if (result) return { id: file, code: result.code, map: result.map as SourceMap }
    } catch (error) {
      failure ??= error
    }
  }
  throw failure ?? new Error('no plugin compiles it')
}

/** The files with which a browser has started a Web Worker. */
export function browserWorkersOf(vitest: Vitest): string[] {
  return vitest.projects
    .flatMap(project => [...(clientOf(project)?.moduleGraph.idToModuleMap.keys() ?? [])])
    .filter(id => /[?&]worker_file(?:&|$)/.test(id))
    .map(withoutQuery)
}

/** Makes Vite transform every module again. */
export function forgetTransforms(vitest: Vitest): void {
  for (const project of vitest.projects) {
    for (const server of [project.vite, project.browser?.vite]) {
      for (const each of Object.values(server?.environments ?? { server })) each?.moduleGraph.invalidateAll()
    }
  }
}

/** If coverage was off when a browser's server started, Vite would bundle the collector and reload the page mid-test. */
export function keepCollectorUnbundled(vitest: Vitest): void {
  for (const project of vitest.projects) {
    clientOf(project)?.depsOptimizer?.options.exclude?.push('@vitest/coverage-v8/browser')
  }
}

export function registerBrowserCommand(
  vitest: Vitest,
  name: string,
  command: (...parameters: never[]) => unknown,
): void {
  for (const project of vitest.projects) {
    if (!project.config.browser?.enabled) continue
    // Before 5 the browser's server is made later, from the config. A running one has its own table.
    for (const { config } of [project, (project as { _parent?: TestProject })._parent ?? project]) {
      ;(config.browser.commands ??= {})[name] = command as never
    }
    const browser = project.browser as
      | { registerCommand?(name: string, command: unknown): void; parent?: { commands: object } }
      | undefined
    if (browser?.registerCommand) browser.registerCommand(name, command)
    else if (browser?.parent) Object.assign(browser.parent.commands, { [name]: command })
  }
}

/** Narrows a filter to the files of `--changed` or `coverage.changed`. Before 4.1, a loaded file is reported anyway. */
export function limitToChanged(files: FileFilter, base: vitestNode.BaseCoverageProvider, vitest: Vitest): FileFilter {
  const limitsLoaded = major > 4 || (major === 4 && minor > 0)
  const changed = (): string[] | undefined =>
    limitsLoaded ? base.changedFiles : vitest.config.changed ? (vitest.config.related ?? []) : undefined
  const isChanged = (path: string): boolean => changed()?.includes(path) ?? true
  return {
    ...files,
    includes: path => files.includes(path) && (!limitsLoaded || isChanged(path)),
    list: async () => (await files.list()).filter(isChanged),
    get unlimited() {
      return changed() && files
    },
  }
}

export function configFileOf(vitest: Vitest): string | undefined {
  return vitest.vite.config.configFile
}

export function reportersOf(vitest: Vitest): vitestNode.Reporter[] {
  return (vitest as unknown as { reporters: vitestNode.Reporter[] }).reporters
}

/** Has the blob reporter store what `replacement` gives, in place of the coverage map that other reporters get. */
export function onBlobCoverage(vitest: Vitest, replacement: () => unknown): void {
  for (const reporter of reportersOf(vitest)) {
    if (reporter.constructor.name !== 'BlobReporter') continue
    // From 4 it is told of coverage by itself. On 3.2 that comes as the third argument of `onFinished`.
    const [hook, position] = major === 3 ? ['onFinished', 2] : ['onCoverage', 0]
    const hooks = reporter as Record<string, (...parameters: unknown[]) => unknown>
    const original = hooks[hook].bind(reporter)
    hooks[hook] = (...parameters) =>
      original(...(parameters[position] ? parameters.with(position, replacement()) : parameters))
  }
}

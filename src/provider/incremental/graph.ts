// What Vite knows of a module: its imports and its compiled text.
import vm from 'node:vm'
import { parseSync } from 'oxc-parser'
import type { TestProject, Vitest } from 'vitest/node'
import { attempt, digest } from '../../merge/incremental/disk.ts'
import { isAbsolutePath, isInside, normalizePath, relativePath, resolvePath } from '../../paths.ts'

type Environment = TestProject['vite']['environments'][string]
export type GraphNode = NonNullable<ReturnType<Environment['moduleGraph']['getModuleById']>>

export const BROWSER = '<browser>'

/** A project, and one of its server's environments or `BROWSER`. */
export interface Site {
  project: TestProject
  environment: string
}

export function environmentAt({ project, environment }: Site): Environment | undefined {
  if (environment === BROWSER) return project.browser?.vite.environments.client
  return project.vite.environments[environment === 'web' ? 'client' : environment]
}

/** Without the parameters that only defeat caches. */
export function plainId(id: string): string {
  const [path, query] = id.split(/\?(.*)/s)
  const kept = query?.split('&').filter(each => !/^(?:$|import$|_vitest_original|(?:t|v|browserv|vitest)=)/.test(each))
  return kept?.length ? `${path}?${kept.join('&')}` : path
}

/** Every module of a project's servers that `paths` import, however indirectly, and `paths` themselves. */
export function closureOf({ vite, browser }: TestProject, paths: string[]): Set<string> {
  const graphs = [vite, browser?.vite]
    .flatMap(server => Object.values(server?.environments ?? {}))
    .map(each => each.moduleGraph)
  const nodes = new Set(graphs.flatMap(graph => paths.flatMap(path => [...(graph.getModulesByFile(path) ?? [])])))
  // From Vitest 4, environments and global set-up have a graph of their own.
  for (const node of vite.environments.__vitest__?.moduleGraph.idToModuleMap.values() ?? []) nodes.add(node)
  for (const node of nodes) for (const imported of node.importedModules) nodes.add(imported)
  return new Set([...paths, ...[...nodes].flatMap(({ file }) => file ?? [])])
}

export function isModule({ projects }: Vitest, path: string): boolean {
  return projects
    .flatMap(({ vite, browser }) => [vite, browser?.vite])
    .some(server => Object.values(server?.environments ?? {}).some(each => each.moduleGraph.getModulesByFile(path)))
}

const APPENDED_MAP = /\n\/\/# sourceMapping(?:Source|URL)=[^]*$/
const CACHE_BUSTERS = /[?&](?:t|v|browserv)=\w+/g

/** Modules by names that hold in another checkout. */
export class Modules {
  #vitest: Vitest
  #root: string
  #portable: (text: string) => string

  constructor(vitest: Vitest, root: string, portable: (text: string) => string) {
    this.#vitest = vitest
    this.#root = root
    this.#portable = portable
  }

  nameOf({ project, environment }: Site, id: string): string {
    const isPath = isAbsolutePath(id) && !id.startsWith('/@')
    return [project.name, environment, isPath ? 'path' : 'id', isPath ? relativePath(this.#root, id) : id].join('\n')
  }

  async compiled(name: string): Promise<string | undefined> {
    const code = (await this.#transform(name))?.code
    return code === undefined
      ? undefined
      : digest(this.#portable(code.replace(APPENDED_MAP, '').trimEnd().replace(CACHE_BUSTERS, '')))
  }

  async imports(name: string): Promise<string | undefined> {
    const { code, node, inBrowser } = (await this.#transform(name)) ?? {}
    return node && loads(code!, inBrowser!) ? this.importsOf(node) : undefined
  }

  importsOf({ importedModules, transformResult }: GraphNode): string {
    const ids = [...importedModules].map(({ id, url }) => plainId(id ?? url)).sort()
    // The graph does not tell a static import from a dynamic one.
    const statics = (transformResult?.deps ?? []).map(plainId)
    return digest(this.#portable([...ids, '', ...statics].join('\0')))
  }

  async #transform(name: string): Promise<{ code: string; node?: GraphNode; inBrowser: boolean } | undefined> {
    const [projectName, environmentName, kind, ...rest] = name.split('\n')
    const project = this.#vitest.projects.find(each => each.name === projectName)
    const environment = project && environmentAt({ project, environment: environmentName })
    const id = kind === 'path' ? resolvePath(normalizePath(this.#root), rest.join('\n')) : rest.join('\n')
    const known = environment?.moduleGraph.getModuleById(id)?.transformResult
    // The compiled text may hold the URL by which the module was first asked for.
    const top = environment?.config.root ?? ''
    const url = kind === 'id' ? id : isInside(top, id) ? id.slice(top.length) : `/@fs/${id.replace(/^\//, '')}`
    const result = known ?? (await environment?.transformRequest(url).catch(() => null))
    if (!result) return undefined
    return { code: result.code, node: environment!.moduleGraph.getModuleById(id), inBrowser: !result.ssr }
  }
}

/** Compilers let through some errors that stop V8, such as a name declared twice in a function that never runs. */
function loads(code: string, isModuleSyntax: boolean): boolean {
  if (!isModuleSyntax) return attempt(() => new vm.Script(`'use strict';async()=>{{${code}\n}}`)) !== undefined
  const { errors } = parseSync('', code, { lang: 'js', sourceType: 'module', showSemanticErrors: true })
  return !errors.some(({ severity }) => severity === 'Error')
}

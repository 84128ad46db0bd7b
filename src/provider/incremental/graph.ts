// Vite's module graphs. Vite 5 has one for a server, with fields for each kind of transform, and later ones have several.
import type { TestProject } from 'vitest/node'
import { isAbsolutePath, isInside } from '../../paths.ts'

type Server = TestProject['vite']

interface Result {
  code: string
  /** The URLs of its static and dynamic imports, unless it is for a browser. */
  deps?: string[]
  dynamicDeps?: string[]
}

interface VitesNode {
  id: string | null
  url: string
  file: string | null
  importedModules: Set<VitesNode>
  clientImportedModules?: Set<VitesNode>
  ssrImportedModules?: Set<VitesNode>
  transformResult: Result | null
  ssrTransformResult?: Result | null
}

interface Holder {
  config: { root: string }
  moduleGraph: {
    idToModuleMap: Map<string, VitesNode>
    getModulesByFile(file: string): Set<VitesNode> | undefined
  }
  transformRequest(url: string, options?: { ssr: boolean }): Promise<unknown>
}

export interface GraphNode {
  id: string
  url: string
  file: string | null
  result?: Result | null
  imports(): GraphNode[]
}

export const BROWSER = '<browser>'

/** A project, and one of its server's environments or `BROWSER`. */
export interface Site {
  project: TestProject
  environment: string
}

export class Graph {
  #holder: Holder
  /** Set on Vite 5. */
  #ssr?: boolean

  constructor(holder: unknown, ssr?: boolean) {
    this.#holder = holder as Holder
    this.#ssr = ssr
  }

  node(id: string): GraphNode | undefined {
    const node = this.#holder.moduleGraph.idToModuleMap.get(id)
    return node && this.#wrap(node)
  }

  nodesOf(path: string): GraphNode[] {
    return [...(this.#holder.moduleGraph.getModulesByFile(path) ?? [])].map(this.#wrap)
  }

  all(): GraphNode[] {
    return [...this.#holder.moduleGraph.idToModuleMap.values()].map(this.#wrap)
  }

  /** The node has no result if the module does not compile. */
  async transform(id: string): Promise<GraphNode | undefined> {
    if (this.node(id)?.result) return this.node(id)
    // The compiled text may hold the URL by which the module was first asked for.
    const { root } = this.#holder.config
    const isPath = isAbsolutePath(id) && !id.startsWith('/@')
    const url = !isPath ? id : isInside(root, id) ? id.slice(root.length) : `/@fs/${id.replace(/^\//, '')}`
    await this.#holder.transformRequest(url, this.#ssr ? { ssr: true } : undefined).catch(() => {})
    return this.node(id)
  }

  #wrap = (node: VitesNode): GraphNode => ({
    id: plainId(node.id ?? node.file ?? node.url),
    url: plainId(node.url),
    file: node.file,
    result: this.#ssr ? node.ssrTransformResult : node.transformResult,
    imports: () =>
      [...((this.#ssr ? node.ssrImportedModules : node.clientImportedModules) ?? node.importedModules)].map(this.#wrap),
  })
}

function graphOf(server: Server | undefined, name: string): Graph | undefined {
  if (server && !server.environments) return new Graph(server, name === 'ssr')
  return server?.environments[name] && new Graph(server.environments[name])
}

export function graphAt({ project, environment }: Site): Graph | undefined {
  if (environment === BROWSER) return graphOf(project.browser?.vite, 'client')
  return graphOf(project.vite, environment === 'web' ? 'client' : environment)
}

export function graphsOf({ vite, browser }: TestProject): Graph[] {
  const servers = browser ? [vite, browser.vite] : [vite]
  return servers.flatMap(server =>
    Object.keys(server.environments ?? { ssr: 0, client: 0 }).map(name => graphOf(server, name)!),
  )
}

/** Without the parameters that only defeat caches. */
export function plainId(id: string): string {
  if (!id.includes('?')) return id
  const [path, query] = id.split(/\?(.*)/s)
  const kept = query.split('&').filter(each => !/^(?:$|import$|_vitest_original|(?:t|v|browserv|vitest)=)/.test(each))
  return kept.length > 0 ? `${path}?${kept.join('&')}` : path
}

/** `paths`, and the files that they import, however indirectly. */
export function closureOf(project: TestProject, paths: string[]): Set<string> {
  // From Vitest 4, environments and global set-up have a graph of their own.
  const own = project.vite.environments?.__vitest__ ? graphOf(project.vite, '__vitest__')!.all() : []
  const files = new Set([...paths, ...own.flatMap(({ file }) => file ?? [])])
  const graphs = graphsOf(project)
  for (const path of files) {
    const imports = graphs.flatMap(graph => graph.nodesOf(path)).flatMap(node => node.imports())
    for (const { file } of imports) if (file) files.add(file)
  }
  return files
}

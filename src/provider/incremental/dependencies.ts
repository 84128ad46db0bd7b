// Turns the modules that test files loaded into facts. Each module is looked at once in a run.
import fs from 'node:fs'
import { isBuiltin } from 'node:module'
import type { Source } from '../../counting/sources.ts'
import { attempt, nameOfPackageFile } from '../../merge/incremental/disk.ts'
import type { Facts } from '../../merge/incremental/facts.ts'
import type { Versions } from '../../merge/incremental/judge.ts'
import { mentionsIn } from '../../merge/incremental/mentions.ts'
import type { Fact, Module } from '../../merge/incremental/records.ts'
import { folderOf, isAbsolutePath, relativePath, resolvePath, withoutQuery } from '../../paths.ts'
import { languageOf } from '../../syntax/parse.ts'
import { mapLinkOf } from '../../syntax/source-map.ts'
import { BROWSER, graphAt, type GraphNode, plainId, type Site } from './graph.ts'
import type { Modules } from './modules.ts'

export interface Loaded {
  module: Module
  /** The text that ran, as far as it is known. */
  code?: string
  unfit?: string
}

export interface Context {
  root: string
  facts: Facts
  versions: Versions
  modules: Modules
  /** Whether Vite has read a file in order to compile it. */
  wasLoaded(path: string): boolean
}

/** Their versions are part of every key, and what Vite has bundled for a browser follows from the lockfile. */
const TOOLS =
  /\/node_modules\/(?:\.vite|\.cache|vite|vitest|@vitest)\/(?!.*\/node_modules\/)|^\/@(?:vite|react-refresh)|__vitest|vitest:|^\0?(?:vite|@oxc-project)[/+]/
const AS_DATA = /\?(?:raw|url)$|\.json$/

export class Dependencies {
  #context: Context
  #site: Site
  #known = new Map<string | Source, Loaded>()

  constructor(context: Context, site: Site) {
    this.#context = context
    this.#site = site
  }

  /** `source` is set if the module has counts, and `wasServed` if it also ran as Vite compiled it, and only so. */
  async of(id: string, source?: Source, wasServed: boolean = false): Promise<Loaded> {
    const key = source ? (wasServed ? source : `counted ${id}`) : id
    if (!this.#known.has(key)) this.#known.set(key, await this.#read(id, source, wasServed))
    return this.#known.get(key)!
  }

  /** Facts for a file on which a result depends in full. */
  whole(path: string): Fact[] {
    const { facts, root } = this.#context
    if (TOOLS.test(path) || !isAbsolutePath(path)) return []
    if (!path.includes('/node_modules/')) return [facts.ofPath('file', path), facts.ofPath('rivals', path)]
    const name = nameOfPackageFile(root, path)
    return [name ? facts.of('package', name) : facts.ofPath('file', path)]
  }

  async #read(id: string, source: Source | undefined, wasServed: boolean): Promise<Loaded> {
    const { facts, versions, modules, root } = this.#context
    const path = source?.path ?? (fs.existsSync(id) ? id : withoutQuery(id))
    if (isBuiltin(id) || TOOLS.test(id) || path.includes('/node_modules/'))
      return { module: { facts: this.whole(path) } }
    const node = graphAt(this.#site)?.node(id)
    const text = source?.text ?? attempt(() => (fs.statSync(path).isFile() ? fs.readFileSync(path, 'utf8') : undefined))
    const name = modules.nameOf(this.#site, id)
    if (text === undefined) {
      // A virtual module, or a file that is gone by now and so does not compile.
      const known = node || isAbsolutePath(path) ? [await facts.compiled(name)] : []
      return { module: { facts: [...known, ...(await this.#ofImports(node))] } }
    }

    const own = source ? [facts.ofPath('rivals', path)] : this.whole(path)
    if (!source && (AS_DATA.test(id) || (!languageOf(path) && text.includes('\0')))) return { module: { facts: own } }
    const mentions = mentionsIn(text, this.#site.environment === BROWSER)
    // Plugins build other languages from several files: a style sheet's imports, or the types of a component's props.
    const isPlain = id === path && languageOf(path) !== undefined && !mentions.isExpanded
    const link = mapLinkOf(text)
    own.push(facts.ofPath('included', path), facts.ofPath('settings', folderOf(path)))
    own.push(...mentions.variables.map(variable => facts.of('variable', variable)), ...(await this.#ofImports(node)))
    if (link && !link.startsWith('data:')) own.push(facts.ofPath('file', resolvePath(folderOf(path), link)))
    if (mentions.searches) own.push(facts.of('names', '**'))
    if (mentions.injects) own.push(facts.of('provided', this.#site.project.name))
    if (node && (id !== path || !languageOf(path) || mentions.isGlobbed)) own.push(await facts.compiled(name))
    const byFunction = source && !source.isCompiled && wasServed && isPlain && node?.result && !link
    return {
      module: {
        facts: own,
        version: source && versions.of(source, relativePath(root, path)),
        served: byFunction ? { name, imports: modules.importsOf(node) } : undefined,
      },
      code: node?.result?.code ?? text,
      unfit: mentions.unwatched && `${relativePath(root, path)} uses ${mentions.unwatched}`,
    }
  }

  /** An import must still resolve as it did, even if it was mocked or never reached. */
  async #ofImports(node: GraphNode | undefined): Promise<Fact[]> {
    const { facts, modules } = this.#context
    const found: Fact[] = []
    const result = node?.result
    const written = result?.deps && new Set([...result.deps, ...(result.dynamicDeps ?? [])].map(plainId))
    for (const { id, url, result: compiled } of node?.imports() ?? []) {
      const path = withoutQuery(id)
      if (isBuiltin(id) || TOOLS.test(id)) continue
      if (path.includes('/node_modules/')) found.push(...this.whole(path))
      else if (!isAbsolutePath(path) || !fs.existsSync(path)) {
        // Virtual, or not found.
        if (compiled) found.push(await facts.compiled(modules.nameOf(this.#site, id)))
        else if (/^[./]/.test(id)) found.push(facts.of('names', '**'))
      } else {
        // What is in the graph but not in the code is a file that a plugin has asked Vite to watch.
        const isImport = written
          ? written.has(url) || written.has(id) || written.has(`/@fs${id}`)
          : (result?.code.includes(path.slice(path.lastIndexOf('/') + 1).replace(/\.\w+$/, '')) ?? true)
        // A test may count on a module's failing to compile.
        const isWhole = !isImport || id !== path || (!compiled && this.#context.wasLoaded(path))
        found.push(...(isWhole ? this.whole(path) : [facts.ofPath('rivals', path)]))
      }
    }
    return found
  }
}

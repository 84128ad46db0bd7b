// What Vite makes of a module, which is known by a name that holds in another checkout.
import vm from 'node:vm'
import { parseSync } from 'oxc-parser'
import type { Vitest } from 'vitest/node'
import { attempt, digest } from '../../merge/incremental/disk.ts'
import { isAbsolutePath, relativePath, resolvePath } from '../../paths.ts'
import { type GraphNode, graphAt, plainId, type Site } from './graph.ts'

const APPENDED_MAP = /\n\/\/# sourceMapping(?:Source|URL)=[^]*$/
const CACHE_BUSTERS = /[?&](?:t|v|browserv)=\w+/g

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
    const code = (await this.#transform(name))?.result?.code
    return code === undefined
      ? undefined
      : digest(this.#portable(code.replace(APPENDED_MAP, '').trimEnd().replace(CACHE_BUSTERS, '')))
  }

  async imports(name: string): Promise<string | undefined> {
    const node = await this.#transform(name)
    return node?.result && loads(node.result.code, !node.result.deps) ? this.importsOf(node) : undefined
  }

  importsOf({ imports, result }: GraphNode): string {
    const ids = imports()
      .map(({ id }) => id)
      .sort()
    // The graph does not tell a static import from a dynamic one.
    const statics = (result?.deps ?? []).map(plainId)
    return digest(this.#portable([...ids, '', ...statics].join('\0')))
  }

  async #transform(name: string): Promise<GraphNode | undefined> {
    const [projectName, environment, kind, ...rest] = name.split('\n')
    const project = this.#vitest.projects.find(each => each.name === projectName)
    const id = kind === 'path' ? resolvePath(this.#root, rest.join('\n')) : rest.join('\n')
    return project && graphAt({ project, environment })?.transform(id)
  }
}

/** Compilers let through some errors that stop V8, such as a name declared twice in a function that never runs. */
function loads(code: string, isModuleSyntax: boolean): boolean {
  if (!isModuleSyntax) return attempt(() => new vm.Script(`'use strict';async()=>{{${code}\n}}`)) !== undefined
  const { errors } = parseSync('', code, { lang: 'js', sourceType: 'module', showSemanticErrors: true })
  return !errors.some(({ severity }) => severity === 'Error')
}

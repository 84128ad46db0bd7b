// Makes the records of the test files that run.
import fs from 'node:fs'
import type { TestProject, Vitest } from 'vitest/node'
import type { Notice, Notices } from '../../counting/notices.ts'
import type { Source } from '../../counting/sources.ts'
import type { AddCounts, TestFile } from '../../counting/sums.ts'
import { UNSETTLED } from '../../merge/incremental/facts.ts'
import {
  type Fact,
  idOfTest,
  type Module,
  packCounts,
  type TestRecord,
  unpackCounts,
  type Use,
} from '../../merge/incremental/records.ts'
import { isInside, normalizePath, pathOfUrl, relativePath, resolvePath, withoutQuery } from '../../paths.ts'
import type { Inputs, Payload } from '../../payload.ts'
import { type Context, Dependencies } from './dependencies.ts'
import { BROWSER, plainId, type Site } from './graph.ts'
import { inputsOfPage } from './page.ts'

interface Heard extends Omit<Inputs, 'modules'> {
  site: Site
  /** For each id, whether it ran only as Vite compiled it. */
  modules: Map<string, boolean>
  counts: Map<Source, Pick<Use, 'counts' | 'unknown'>>
}

export class Recorder {
  /** The files that the server has read only to give them to a page. */
  readonly served: Set<string> = new Set()
  #heard = new Map<string, Heard>()
  /** Most ids and counts come many times, and each would otherwise be kept as a string of its own. */
  #strings = new Map<string, string>()
  #dependencies = new Map<string, Dependencies>()

  hear(test: TestFile, project: TestProject, environment: string, payload: Payload): void {
    const { origin, scripts, unavailable, losses } = payload
    const inputs =
      origin && payload.inputs ? inputsOfPage(payload.inputs, { project, environment, origin }) : payload.inputs
    const key = idOfTest(test.project, test.path)
    const isWhole = !unavailable && !losses?.length && !this.#heard.has(key)
    const unfit = !inputs
      ? 'its runtime does not tell what it loaded'
      : (inputs.unfit ?? (isWhole ? undefined : 'its counts were incomplete'))
    const modules = new Map<string, boolean>()
    const idOf = (url: string): string => this.#intern(plainId(url.startsWith('file:') ? pathOfUrl(url)! : url))
    for (const id of inputs?.modules ?? []) modules.set(idOf(id), true)
    for (const { url, startOffset } of origin ? [] : scripts) {
      if (startOffset === 0 || !modules.has(idOf(url))) modules.set(idOf(url), startOffset > 0)
    }
    if (origin) for (const [, path] of inputs?.reads ?? []) this.served.add(path)
    const site = { project, environment: origin ? BROWSER : environment }
    this.#heard.set(key, { reads: [], texts: [], ...inputs, site, modules, unfit, counts: new Map() })
  }

  /** Gives the function that takes the counts of a test file. */
  listen(test: TestFile): AddCounts | undefined {
    const heard = this.#heard.get(idOfTest(test.project, test.path))
    return (
      heard &&
      ((source, counts, unknown) => {
        const earlier = heard.counts.get(source)
        const sums = earlier ? unpackCounts(earlier.counts!, Float64Array.from(counts)) : counts
        const doubts = unknown?.length
          ? [...new Set([...(earlier?.unknown ?? []), ...Array.from(unknown)])]
          : earlier?.unknown
        heard.counts.set(source, { counts: this.#intern(packCounts(sums)), unknown: doubts })
      })
    )
  }

  /** `shared` is what the whole project depends on, and `messages` are those of the run. */
  async recordOf(test: TestFile, key: string, shared: Module, ending: Ending): Promise<TestRecord> {
    const { context, messages, isCurrent } = ending
    const { root, facts } = context
    const record: TestRecord = {
      name: relativePath(root, test.path),
      project: test.project,
      key,
      facts: [],
      uses: [],
      notices: [],
    }
    const heard = this.#heard.get(idOfTest(test.project, test.path))
    this.#heard.delete(idOfTest(test.project, test.path))
    if (!heard || heard.unfit) return { ...record, unfit: heard?.unfit ?? 'it was cut short' }
    const edited = [...heard.counts.keys()].find(source => !isCurrent(source))
    if (edited) return { ...record, unfit: `${relativePath(root, edited.path)} changed while it last ran` }

    const dependencies = this.#dependenciesAt(heard.site, context)
    const snapshot = snapshotOf(test, heard.site.project)
    const own = new Set([facts.ofPath('file', test.path), ending.snapshotFact(snapshot)])
    for (const fact of readFacts(heard.reads, context, snapshot)) own.add(fact)
    const uses: Use[] = [{ module: shared }]
    const sources = new Map([...heard.counts.keys()].map(source => [source.path, source]))
    for (const id of new Set([test.path, ...heard.modules.keys(), ...sources.keys()])) {
      const source = sources.get(id)
      const { module, code, unfit } = await dependencies.of(id, source, heard.modules.get(id))
      if (unfit) return { ...record, unfit }
      if (module.facts.length > 0) uses.push({ module, ...(source && heard.counts.get(source)) })
      const path = withoutQuery(id)
      const about = messages.filter(notice => this.#names(notice, path, ending.notices))
      // A message has line numbers, and may mean that a function ran uncounted.
      if (about.length > 0 || (source && heard.texts.some(text => code!.includes(text))))
        own.add(facts.ofPath('file', path))
      record.notices.push(...about)
    }
    return { ...record, facts: [...own], uses, notices: [...new Set(record.notices)] }
  }

  #names(notice: Notice, path: string, notices: Notices): boolean {
    const name = notices.name(path)
    const at = notice.message.indexOf(` ${name}`)
    return at >= 0 && /^(?:[\s:,;]|\.(?:\s|$)|$)/.test(notice.message.slice(at + 1 + name.length))
  }

  #dependenciesAt(site: Site, context: Context): Dependencies {
    const key = `${site.project.name}\0${site.environment}`
    if (!this.#dependencies.has(key)) this.#dependencies.set(key, new Dependencies(context, site))
    return this.#dependencies.get(key)!
  }

  #intern(text: string): string {
    return this.#strings.get(text) ?? this.#strings.set(text, text).get(text)!
  }
}

export interface Ending {
  context: Context
  notices: Notices
  messages: Notice[]
  isCurrent(source: Source): boolean
  snapshotFact(path: string): Fact
}

function snapshotOf(test: TestFile, project: TestProject): string {
  const { snapshot }: Vitest = project.vitest
  const path = snapshot.resolvePath(test.path, { config: project.serializedConfig })
  return resolvePath(normalizePath(project.config.root), path)
}

export function readFacts(reads: Inputs['reads'], { root, facts }: Context, snapshot?: string): Fact[] {
  return reads.flatMap(([kind, path, existed]) => {
    const isOnTheWay =
      (kind === 'exists' || kind === 'size') && [root, snapshot].some(each => each && isInside(path, `${each}/`))
    if (isOnTheWay || path === snapshot) return []
    const fact = facts.ofPath(kind, path)
    return existed === fs.existsSync(path) ? fact : { ...fact, value: UNSETTLED }
  })
}

// What the targets of one address have loaded and run. Texts are fetched at once, while their target is still there.
import type { Profiler } from 'node:inspector'
import { hasStoppedCounting, packScript, type PackedScript, shapeOf } from '../payload.ts'
import { hasOwnMap, type ServedMaps } from './maps.ts'
import { attempt } from './session.ts'
import type { ParsedScript, Target, Watcher } from './target.ts'

export interface Loaded {
  url: string
  type: string
  /** Missing if the target went first, or the script cannot be the project's. */
  text: Promise<string | undefined>
  /** A map that only the page's server has. */
  servedMap?: Promise<string | undefined>
  /** What V8 has shown of its extent. */
  length: number
  /** Set if it was compiled before counting began, or before this run of watch mode did. */
  before?: 'counting' | 'this run'
  /** Its ranges from each take. */
  takes: PackedScript[]
  isTaken: boolean
  /** Whether V8 stopped counting while it was loaded. */
  wasInterrupted: boolean
  end?: 'saved' | 'lost'
  /** Stands for the target that loaded it. */
  owner: object
}

const NOT_THE_PROJECTS = /^(?:node|ext|wasm|pptr|devtools|chrome[\w-]*|electron):|\/node_modules\//

export class Recording implements Watcher {
  scripts: Loaded[] = []
  refusals: Set<string> = new Set()
  #byTarget = new Map<Target, Map<string, Loaded>>()
  /** By V8's hash, since every page of an app loads the same texts. */
  #texts = new Map<string, Promise<string | undefined>>()
  #maps: ServedMaps

  constructor(maps: ServedMaps) {
    this.#maps = maps
  }

  onScript(target: Target, script: ParsedScript, isEarly: boolean): void {
    const { scriptId, url, hash } = script
    const byId = this.#byTarget.get(target) ?? this.#byTarget.set(target, new Map()).get(target)!
    // Ids begin again when a page moves to another process.
    byId.delete(scriptId)
    if (NOT_THE_PROJECTS.test(url)) return
    const fetchText = async (): Promise<string | undefined> => {
      const answer = await attempt<{ scriptSource: string }>(target.session, 'Debugger.getScriptSource', { scriptId })
      if (!answer) this.#texts.delete(`${url}\0${hash}`)
      return url || hasOwnMap(answer?.scriptSource ?? '') ? answer?.scriptSource : undefined
    }
    const text = (hash && this.#texts.get(`${url}\0${hash}`)) || fetchText()
    this.#texts.set(`${url}\0${hash}`, text)
    const loaded: Loaded = {
      url,
      type: target.info.type,
      text,
      servedMap: this.#maps.fetch(target.fetcher, script, text),
      length: 0,
      before: isEarly ? 'counting' : undefined,
      takes: [],
      isTaken: false,
      wasInterrupted: false,
      owner: target,
    }
    byId.set(scriptId, loaded)
    this.scripts.push(loaded)
  }

  onCounts(target: Target, results: Profiler.ScriptCoverage[]): void {
    const own = [...(this.#byTarget.get(target)?.values() ?? [])].filter(each => !each.end)
    for (const each of own) each.isTaken = true
    const found = results.flatMap(result => {
      const loaded = this.#find(target, result)
      return loaded ? { result, loaded } : []
    })
    // Code from before counting began has no blocks either.
    if (hasStoppedCounting(results) && found.some(({ loaded }) => loaded.before !== 'counting')) {
      for (const each of own) each.wasInterrupted = true
      return
    }
    for (const { result, loaded } of found) {
      loaded.length ||= shapeOf(result).length
      loaded.takes.push(packScript(result, { length: loaded.length, startOffset: 0 }))
    }
  }

  onEnd(target: Target, isSaved: boolean): void {
    for (const each of this.#byTarget.get(target)?.values() ?? []) each.end ??= isSaved ? 'saved' : 'lost'
  }

  onRefusal(_: Target, reason: string): void {
    this.refusals.add(reason)
  }

  /** Keeps only the scripts that may run again. */
  forgetEnded(): void {
    this.scripts = this.scripts.filter(each => !each.end)
    for (const target of this.#byTarget.keys()) if (target.session.isClosed) this.#byTarget.delete(target)
  }

  /** Hands over what has been recorded. What is still loaded stays, as code from an earlier run. */
  drain(): Loaded[] {
    const drained = this.scripts.map(each => ({ ...each }))
    this.scripts = this.scripts.filter(each => each.url)
    this.forgetEnded()
    for (const each of this.scripts) Object.assign(each, { takes: [], before: each.before ?? 'this run' })
    const kept = new Set(this.scripts)
    for (const byId of this.#byTarget.values()) for (const [id, each] of byId) if (!kept.has(each)) byId.delete(id)
    this.#texts.clear()
    return drained
  }

  /** A take covers a whole isolate, which a page shares with the windows that it opens. */
  #find(target: Target, { scriptId, url }: Profiler.ScriptCoverage): Loaded | undefined {
    const own = this.#byTarget.get(target)?.get(scriptId)
    if (own?.url === url) return own
    if (!url || NOT_THE_PROJECTS.test(url)) return undefined
    return [...this.#byTarget.values()].map(byId => byId.get(scriptId)).find(each => each?.url === url)
  }
}

// The workers of a page in Vitest's browser mode. Each has an isolate of its own, which the page's profiler does not see.
import type { Profiler } from 'node:inspector'
import { type Loss, packScript, type PackedScript, type ScriptShape, shapeOf } from '../payload.ts'
import { type TargetInfo, watchWorkers } from './children.ts'
import { attempt, type Cdp, Session } from './session.ts'
import { type ParsedScript, Target, type Watcher } from './target.ts'

interface Script {
  url: string
  shape?: ScriptShape
}

export class PageWorkers implements Watcher {
  #cdp: Cdp
  #isWanted: (url: string) => boolean
  /** Missing if the browser's provider cannot show workers. */
  #page?: Target
  #scripts = new Map<Target, Map<string, Script>>()
  #taken: PackedScript[] = []
  #losses: Loss[] = []
  #hasHadWorkers = false

  constructor(cdp: Cdp, isWanted: (url: string) => boolean) {
    this.#cdp = cdp
    this.#isWanted = isWanted
  }

  async watch(): Promise<void> {
    const cdp = this.#cdp
    try {
      // The page is never started as a target: it counts already, and only has to hold its workers.
      const page = new Target(Session.around(cdp), { type: 'page', url: '' }, this)
      cdp.on<{ targetInfo: TargetInfo }>('Target.targetCreated', ({ targetInfo: { type, url } }) => {
        if ((type === 'shared_worker' || type === 'service_worker') && this.#isWanted(url))
          this.#losses.push({ cause: type, url })
      })
      const filter = ['shared_worker', 'service_worker'].map(type => ({ type }))
      await Promise.all([
        watchWorkers(cdp, child => {
          this.#hasHadWorkers = true
          return page.adopt(child)
        }),
        attempt(cdp, 'Target.setDiscoverTargets', { discover: true, filter }),
      ])
      this.#page = page
    } catch {
      // WebdriverIO's sessions have no events. `take` says so.
    }
  }

  async take(): Promise<{ scripts: PackedScript[]; losses: Loss[] }> {
    if (!this.#page) return { scripts: [], losses: [{ cause: 'worker' }] }
    await this.#page.take()
    return { scripts: this.#taken.splice(0), losses: this.#losses.splice(0) }
  }

  /** For the end of a test file's frame, with which its workers go. */
  async forget(): Promise<void> {
    if (!this.#hasHadWorkers) return
    this.#hasHadWorkers = false
    this.#page?.endChildren(true)
    this.#losses = this.#losses.filter(({ cause }) => cause !== 'vanished')
    await attempt(this.#cdp, 'Debugger.disable')
  }

  onScript(worker: Target, { scriptId, url }: ParsedScript, isEarly: boolean): void {
    if (!this.#isWanted(url)) return
    if (!this.#scripts.has(worker)) this.#scripts.set(worker, new Map())
    this.#scripts.get(worker)!.set(scriptId, { url })
    if (isEarly) this.#losses.push({ cause: 'worker', url })
  }

  onCounts(worker: Target, results: Profiler.ScriptCoverage[]): void {
    for (const result of results) {
      const script = this.#scripts.get(worker)?.get(result.scriptId)
      if (script) this.#taken.push(packScript(result, (script.shape ??= shapeOf(result))))
    }
  }

  onEnd(worker: Target, isSaved: boolean): void {
    const urls = [...(this.#scripts.get(worker)?.values() ?? [])].map(({ url }) => url)
    if (!isSaved && urls.length > 0) this.#losses.push({ cause: 'vanished', urls })
    if (worker.session.isClosed) this.#scripts.delete(worker)
  }

  onRefusal({ info }: Target): void {
    this.#losses.push({ cause: 'worker', url: info.url })
  }
}

// Counts in one process, thread, page or worker, and in those that it starts. V8's counts end with their isolate, so
// a target is held at its start until counting is on, and at its end until the counts are taken.
import type { Debugger, Profiler } from 'node:inspector'
import { COUNT_BLOCKS } from '../payload.ts'
import { reasonOf } from '../problem.ts'
import { type Child, isNode, type TargetInfo, watchTargets, watchThreads } from './children.ts'
import { holdAtCall, holdAtEndOfTask, holdAtUnload, OWN_LISTENER } from './holds.ts'
import { attempt, type Cdp, type Session, within } from './session.ts'

const ANSWER_MS = 30_000

export type ParsedScript = Debugger.ScriptParsedEventDataType & { executionContextAuxData?: { frameId?: string } }

export interface Watcher {
  /** `isEarly` if the script was compiled before counting began. */
  onScript(target: Target, script: ParsedScript, isEarly: boolean): void
  onCounts(target: Target, scripts: Profiler.ScriptCoverage[]): void
  onRefusal(target: Target, reason: string): void
  /** The scripts that the target has had so far will give no more counts. Unless `isSaved`, some may be lost. */
  onEnd(target: Target, isSaved: boolean): void
}

export class Target {
  readonly session: Session
  readonly info: TargetInfo
  #watcher: Watcher
  #parent?: Target
  /** The live targets of one browser or process. */
  #family: Set<Target>
  #children = new Map<Target, Promise<void>>()
  #hasStarted = false
  #isCounting = false
  #isolate?: string
  /** The target that counts in this one's isolate. A second session would reset those counts, and end them. */
  #host?: Target
  /** Whether its counts were taken as it was about to end. */
  #isSaved = false
  /** The same, before a navigation that may yet be called off. */
  #isSavedIfItLeaves = false
  /** For each call of `terminate` whose worker has not gone yet, the workers that there were. */
  #terminations: Target[][] = []
  #breakpoints = new Map<string | undefined, 'close' | 'terminate'>()
  /** The scripts of a page's own frame. The other frames' counts outlive them. */
  #ofOwnFrame = new Set<string>()

  constructor(session: Session, info: TargetInfo, watcher: Watcher, parent?: Target) {
    this.session = session
    this.info = info
    this.#watcher = watcher
    this.#parent = parent
    this.#family = (parent ? parent.#family : new Set<Target>()).add(this)
    session.on<Debugger.PausedEventDataType>('Debugger.paused', pause => void this.#onPause(pause))
    session.on('close', () => this.#onClose())
  }

  /** The target that fetches for this one: a dedicated worker's is its page. */
  get fetcher(): Target {
    return this.info.type === 'worker' && this.#parent ? this.#parent.fetcher : this
  }

  /** Resolves when counting is on, here and in the targets that this one has already. */
  async start(isWaiting: boolean): Promise<void> {
    const { session, info } = this
    const adopt = (child: Child): Promise<void> => this.adopt(child)
    const inNode = isNode(info.type)
    const steps: Promise<unknown>[] = []
    if (info.type !== 'browser') {
      // Other targets that wait have no isolate yet, and answer nothing.
      if (!inNode && (!isWaiting || info.canAccessOpener || info.type === 'worklet')) await this.#findHost()
      // Starting resets the calls in the whole isolate, which the frames of one site share.
      if (info.type === 'iframe') await this.#takeFromAll(/^iframe$/)
      session.on<ParsedScript>('Debugger.scriptParsed', script => this.#onScript(script))
      const counting = Promise.all([attempt(session, 'Debugger.enable'), this.#startCounting()])
      steps.push(counting.then(() => (this.#hasStarted = true)))
    }
    if (inNode) steps.push(this.#holdAtExit())
    if (/^(?:page|iframe|webview)$/.test(info.type)) steps.push(this.#followDocuments())
    if (/^(?:shared_)?worker$/.test(info.type)) this.#breakpoints.set(await holdAtCall(session, 'close'), 'close')
    if (info.type !== 'thread') steps.push(inNode ? watchThreads(session, adopt) : watchTargets(session, adopt))
    // A session's commands run in order, so there is no need to wait for the answers.
    steps.push(attempt(session, 'Runtime.runIfWaitingForDebugger'))
    await Promise.all(steps)
    await Promise.all(this.#children.values())
  }

  async adopt({ session, info, isWaiting }: Child): Promise<void> {
    // A service worker is offered by the browser and by each of its pages.
    if (info.targetId && [...this.#family].some(each => each.info.targetId === info.targetId))
      return void attempt(session, 'Runtime.runIfWaitingForDebugger')
    const child = new Target(session, info, this.#watcher, this)
    const started = this.#prepareFor(info).then(() => child.start(isWaiting))
    this.#children.set(child, started)
    return started
  }

  async #prepareFor({ type }: TargetInfo): Promise<void> {
    const { session } = this
    if (type === 'worklet') this.#isolate ??= await isolateOf(session)
    if (type !== 'worker') return
    void attempt(session, 'Debugger.enable')
    this.#breakpoints.set(await holdAtCall(session, 'Worker.prototype.terminate'), 'terminate')
  }

  /** Stops following the targets below this one. */
  endChildren(areSaved: boolean): void {
    for (const child of this.#children.keys()) {
      child.#isSaved ||= areSaved
      child.session.close()
    }
  }

  /** A breakpoint does not show which worker is terminated, so each that was there may be the one, until it has gone. */
  get #mayBeTerminated(): boolean {
    const parent = this.#parent
    return !!parent && parent.#terminations.some(workers => workers.includes(this))
  }

  /** Whether nothing is lost if the target goes now. A nested worker goes before the one that started it. */
  get #mayGo(): boolean {
    if (this.#isSaved || this.#mayBeTerminated || this.#host?.session.isClosed === false) return true
    return this.info.type === 'worker' && !!this.#parent && this.#parent.#mayGo
  }

  #onClose(): void {
    const parent = this.#parent
    const isSaved = this.#mayGo
    if (parent) {
      parent.#children.delete(this)
      const at = this.#isSaved ? -1 : parent.#terminations.findIndex(workers => workers.includes(this))
      if (at >= 0) parent.#terminations.splice(at, 1)
    }
    this.#family.delete(this)
    this.endChildren(isSaved)
    this.#watcher.onEnd(this, isSaved)
  }

  /** Takes the counts since the last time, here and below. */
  async take(): Promise<void> {
    await Promise.all([this.#takeOwn(), ...[...this.#children.keys()].map(child => child.take())])
  }

  async #takeOwn(): Promise<void> {
    if (this.#host) {
      if (!this.#host.session.isClosed && this.#host.#isolate === this.#isolate) return this.#host.#takeOwn()
      this.#host = undefined
      this.#watcher.onEnd(this, false)
      await within(ANSWER_MS, this.#startCounting())
    }
    if (!this.#isCounting) return
    const asked = attempt<{ result?: Profiler.ScriptCoverage[] }>(this.session, 'Profiler.takePreciseCoverage')
    // An answer that comes late still counts.
    void asked.then(answer => answer?.result && this.#watcher.onCounts(this, answer.result))
    if (!(await within(ANSWER_MS, asked))?.result && !this.session.isClosed) this.#watcher.onEnd(this, this.#mayGo)
  }

  async #takeFromAll(type: RegExp): Promise<Target[]> {
    const targets = [...this.#family].filter(each => each.#isCounting && type.test(each.info.type))
    await Promise.all(targets.map(each => each.take()))
    return targets
  }

  async #findHost(): Promise<void> {
    const isolate = await isolateOf(this.session)
    this.#host = [...this.#family].find(each => isolate && each.#isolate === isolate && !each.#host && each !== this)
    this.#isolate = isolate
  }

  async #startCounting(): Promise<void> {
    if (this.#host) return
    const { session } = this
    void attempt(session, 'Profiler.enable')
    await session.send('Profiler.startPreciseCoverage', COUNT_BLOCKS).then(
      () => (this.#isCounting = true),
      error => session.isClosed || this.#watcher.onRefusal(this, reasonOf(error)),
    )
  }

  #onScript(script: ParsedScript): void {
    if (script.executionContextAuxData?.frameId === this.info.targetId) this.#ofOwnFrame.add(script.scriptId)
    this.#watcher.onScript(this, script, !this.#hasStarted)
  }

  /** Besides truecov's own breakpoints, `debugger` and `--inspect-brk` come here. */
  async #onPause({ hitBreakpoints = [], data, callFrames }: Debugger.PausedEventDataType): Promise<void> {
    const { session } = this
    const call = hitBreakpoints.map(id => this.#breakpoints.get(id)).find(Boolean)
    const event = (data as { eventName?: string } | undefined)?.eventName
    const isInPagesListener = event !== undefined && callFrames[0]?.functionName !== OWN_LISTENER
    if (!isInPagesListener) await this.take()
    if (call === 'terminate') this.#terminations.push([...this.#children.keys()].filter(child => child.#isCounting))
    if (call === 'close') this.#isSaved = true
    if (call === 'close' || isInPagesListener) await holdAtEndOfTask(session)
    else if (event) {
      // Workers go with their document, and shared ones with the last of theirs.
      for (const each of [...this.#children.keys(), ...(await this.#takeFromAll(/^shared_worker$/))])
        each.#isSaved = true
      if (this.#ofOwnFrame.has(callFrames[0].location.scriptId)) {
        this.#isSavedIfItLeaves = true
        this.#isSaved ||= event.endsWith('pagehide')
      }
    }
    await attempt(session, 'Debugger.resume')
  }

  #followDocuments(): Promise<unknown> {
    const { session } = this
    const learnIsolate = async (): Promise<void> => void (this.#isolate = await isolateOf(session))
    session.on('Inspector.targetCrashed', () => {
      this.#isCounting = false
      this.#watcher.onEnd(this, false)
    })
    session.on('Inspector.targetReloadedAfterCrash', () => (this.#isCounting = true))
    session.on<{ frame: { id: string } }>('Page.frameNavigated', ({ frame }) => {
      if (frame.id !== this.info.targetId) return
      this.#watcher.onEnd(this, this.#isSavedIfItLeaves)
      this.#isSaved = this.#isSavedIfItLeaves = false
      this.#ofOwnFrame.clear()
      void learnIsolate()
    })
    return Promise.all([holdAtUnload(session), attempt(session, 'Inspector.enable'), learnIsolate()])
  }

  /** Node and Deno wait for their inspector to leave before they exit. */
  #holdAtExit(): Promise<unknown> {
    const { session } = this
    session.on('NodeRuntime.waitingForDisconnect', async () => {
      await this.take()
      this.#isSaved = true
      session.close()
    })
    // The port opens a moment before the process begins to wait.
    session.on('NodeRuntime.waitingForDebugger', () => void attempt(session, 'Runtime.runIfWaitingForDebugger'))
    return Promise.all([
      attempt(session, 'NodeRuntime.notifyWhenWaitingForDisconnect', { enabled: true }),
      attempt(session, 'NodeRuntime.enable'),
    ])
  }
}

async function isolateOf(cdp: Cdp): Promise<string | undefined> {
  return (await attempt<{ id: string }>(cdp, 'Runtime.getIsolateId'))?.id
}

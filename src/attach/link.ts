// One listed address. What is behind it may come late, end early and come back.
import { reasonOf } from '../problem.ts'
import type { TargetInfo } from './children.ts'
import { connect, discover } from './connect.ts'
import { ServedMaps } from './maps.ts'
import { Recording } from './recording.ts'
import { attempt, type Session, within } from './session.ts'
import { Target } from './target.ts'

const ANSWER_MS = 30_000

export class Link {
  readonly address: string
  readonly recording: Recording
  /** Whether there has been a connection in this run. */
  hasAnswered = false
  /** Why not. */
  failure = 'it timed out'
  /** Whether a file of the report has ever run there. */
  hasCounted = false
  #targets = new Set<Target>()
  /** The port of a process that is on its way out is still open for a moment. */
  #exited = new Set<string>()
  #opening?: Promise<void>
  #closing = new AbortController()

  constructor(address: string, root: string) {
    this.address = address
    this.recording = new Recording(new ServedMaps(root))
  }

  startRun(): void {
    this.hasAnswered = this.#targets.size > 0
    this.recording.forgetEnded()
  }

  /** Connects if there is no connection, and resolves when counting is on or the attempt has failed. */
  open(): Promise<void> {
    if (this.#opening || this.#targets.size > 0) return this.#opening ?? Promise.resolve()
    return (this.#opening = this.#open()
      .catch(error => void (this.failure = (error as NodeJS.ErrnoException).code ?? reasonOf(error)))
      .finally(() => (this.#opening = undefined)))
  }

  async take(): Promise<void> {
    await Promise.all([...this.#targets].map(target => target.take()))
  }

  /** Leaving ends the counting, and removes the breakpoints. */
  close(): void {
    this.#closing.abort()
  }

  async #open(): Promise<void> {
    const { signal } = this.#closing
    const urls = (await discover(this.address, signal)).filter(url => !this.#exited.has(url))
    await Promise.all(urls.map(async url => this.#count(url, await connect(url, signal))))
  }

  async #count(url: string, session: Session): Promise<void> {
    const asked = attempt<{ targetInfo?: TargetInfo }>(session, 'Target.getTargetInfo')
    const answer = await within(ANSWER_MS, asked.then(each => each ?? {}) as Promise<{ targetInfo?: TargetInfo }>)
    if (!answer || session.isClosed) {
      session.close()
      throw new Error("it does not speak the inspector's protocol")
    }
    const info = answer.targetInfo ?? { type: 'process', url }
    const target = new Target(session, info, this.recording)
    this.#targets.add(target)
    this.hasAnswered = true
    session.on('close', () => {
      this.#targets.delete(target)
      if (info.type === 'process') this.#exited.add(url)
    })
    // One tab that hangs must not hold up the others.
    await within(ANSWER_MS, target.start(false))
  }
}

// Work that is done while the tests run, on the thread that also serves their transforms.
import { setImmediate, setTimeout } from 'node:timers/promises'

/** How long work may hold the thread before others get a turn. */
const SLICE_MS = 4
/** After a slice, work waits this long to see whether anyone else needs the thread. */
const PAUSE_MS = 1
/** So that raw results never pile up behind a busy thread. */
const MAX_PAUSES = 20

export class WorkQueue {
  #urgent: (() => Promise<void>)[] = []
  #spare: (() => Promise<void>)[] = []
  #running?: Promise<void>
  #failure?: { error: unknown }
  #sliceEnd = 0
  /** Set while the report waits. */
  #onJob?: (left: number) => void

  add(job: () => Promise<void>): void {
    this.#urgent.push(job)
    this.#running ??= this.#run()
  }

  /** Jobs that only get ahead of the report. They give way to the others, and are dropped by `finish`. */
  addSpare(jobs: (() => Promise<void>)[]): void {
    this.#spare = jobs.toReversed()
    this.#running ??= this.#run()
  }

  /** Jobs call this between steps. */
  async breathe(): Promise<void> {
    if (this.#onJob || performance.now() < this.#sliceEnd) return
    await setImmediate()
    for (let pauses = 0; pauses < MAX_PAUSES && !this.#onJob; pauses++) {
      const before = performance.eventLoopUtilization()
      await setTimeout(PAUSE_MS)
      if (performance.eventLoopUtilization(before).utilization < 0.7) break
    }
    this.#sliceEnd = performance.now() + SLICE_MS
  }

  /** Waits for the urgent jobs, and throws what one of them threw. */
  async finish(onJob: (left: number) => void): Promise<void> {
    this.#spare = []
    this.#onJob = onJob
    while (this.#running) await this.#running
    this.#onJob = undefined
    const failure = this.#failure
    this.#failure = undefined
    if (failure) throw failure.error
  }

  async #run(): Promise<void> {
    await setImmediate()
    for (let job; (job = this.#urgent.shift() ?? this.#spare.pop());) {
      this.#onJob?.(this.#urgent.length + 1)
      await job().catch(error => (this.#failure ??= { error }))
      await this.breathe()
    }
    this.#running = undefined
  }
}

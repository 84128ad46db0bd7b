// Keeps a connection to each address of `coverage.attach`, from the start of a run.
import type { Notices } from '../counting/notices.ts'
import { Problem, reasonOf } from '../problem.ts'
import { addressesOf, type AttachOption } from './addresses.ts'
import { Link } from './link.ts'
import { within } from './session.ts'

const POLL_MS = { running: 50, idle: 500 }
const READY_MS = 15_000

export class Attachments {
  #option: AttachOption
  #root: string
  #links = new Map<string, Link>()
  #timer?: NodeJS.Timeout
  /** The call of an async function that is under way, or that has given this run's addresses. */
  #asked?: Promise<void>
  #failure?: unknown

  constructor(option: AttachOption, root: string) {
    this.#option = option
    this.#root = root
  }

  get links(): Link[] {
    return [...this.#links.values()]
  }

  async startRun(): Promise<void> {
    this.#asked = undefined
    for (const link of this.#links.values()) link.startRun()
    this.#pollEvery(POLL_MS.running)
    await within(READY_MS, this.#poll())
  }

  /** Resolves when counting is on wherever an address answers by now. */
  async ready(): Promise<void> {
    // An attempt that is under way may have begun before the target was there.
    const attempt = (): Promise<unknown> => Promise.all([this.#poll(), this.#asked?.then(() => this.#poll())])
    await within(READY_MS, attempt().then(attempt))
  }

  async take(): Promise<void> {
    await Promise.all(this.links.map(link => link.take()))
  }

  /** Takes the last counts, and names the addresses that gave none. */
  async endRun(notices: Notices): Promise<void> {
    await within(READY_MS, this.#poll())
    await this.take()
    this.#pollEvery(POLL_MS.idle)
    const failure = this.#failure
    if (failure instanceof Problem) notices.add({ message: failure.message, incomplete: true })
    else if (failure !== undefined) {
      notices.gap(
        `the function in coverage.attach threw (${reasonOf(failure)}), so what ran at its addresses is not counted.`,
        'Have it give the addresses once they are known.',
      )
    } else if (this.#links.size === 0 && typeof this.#option === 'function') {
      notices.warning(
        'the function in coverage.attach gave no address, so nothing outside Vitest is counted.',
        'Have it give the addresses once they are known.',
      )
    }
    for (const { address, hasAnswered, failure: reason, recording } of this.#links.values()) {
      if (!hasAnswered) {
        notices.gap(
          `${address} in coverage.attach did not answer (${reason}), so what ran there is not counted.`,
          'Start Node or Deno with --inspect-wait, or a browser with --remote-debugging-port, and list the address that it prints.',
        )
      }
      for (const refusal of recording.refusals) {
        notices.gap(
          `a target at ${address} would not start counting (${refusal}), so what ran there is not counted.`,
          "List only runtimes that have V8's profiler.",
        )
      }
    }
  }

  close(): void {
    clearInterval(this.#timer)
    for (const link of this.#links.values()) link.close()
    this.#links.clear()
    this.#timer = undefined
  }

  #pollEvery(ms: number): void {
    clearInterval(this.#timer)
    this.#timer = setInterval(() => void this.#poll(), ms).unref()
  }

  #poll(): Promise<unknown> {
    if (!this.#timer) return Promise.resolve()
    if (!this.#asked) this.#ask()
    return Promise.all(this.links.map(link => link.open()))
  }

  /** An async function may well start the target, so it is not called again once it has given an address. */
  #ask(): void {
    const fail = (error: unknown): void => void (this.#failure = error ?? 'undefined')
    try {
      const given = typeof this.#option === 'function' ? this.#option() : this.#option
      if (!(given instanceof Promise)) return void this.#use(given)
      this.#asked = given
        .then(value => this.#use(value))
        .catch(fail)
        .then(hasGiven => void (hasGiven || (this.#asked = undefined)))
    } catch (error) {
      fail(error)
    }
  }

  #use(given: unknown): boolean {
    const addresses = addressesOf(given)
    this.#failure = undefined
    if (!this.#timer) return false
    // An earlier answer may have been left over from another run.
    for (const link of this.links.filter(each => !each.hasAnswered && !addresses.includes(each.address))) {
      link.close()
      this.#links.delete(link.address)
    }
    for (const address of addresses)
      if (!this.#links.has(address)) this.#links.set(address, new Link(address, this.#root))
    return addresses.length > 0
  }
}

const QUIET_MS = 1000
const REDRAW_MS = 100

/** One line on a terminal, shown once the work after the tests has taken a second. */
export class Progress {
  #stream: NodeJS.WriteStream
  #nextAt = performance.now() + QUIET_MS
  #isShown = false

  constructor(stream: NodeJS.WriteStream = process.stderr) {
    this.#stream = stream
  }

  show(text: string, now: number = performance.now()): void {
    if (!this.#stream.isTTY || now < this.#nextAt) return
    this.#stream.write(`\r\x1b[2K % ${text}`)
    this.#isShown = true
    this.#nextAt = now + REDRAW_MS
  }

  /** Call it before anything else is printed. */
  clear(): void {
    if (this.#isShown) this.#stream.write('\r\x1b[2K')
    this.#isShown = false
    this.#nextAt -= this.#nextAt < performance.now() + REDRAW_MS ? REDRAW_MS : 0
  }
}

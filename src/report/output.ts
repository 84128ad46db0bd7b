import { closeSync, mkdirSync, openSync, readFileSync, writeFileSync, writeSync } from 'node:fs'
import { dirname, isAbsolute, resolve } from 'node:path'
import type { ContentWriter, FolderWriter } from './istanbul.ts'

const BUFFER_BYTES = 1 << 20
// Short strings are cheaper to join than to encode one by one. Long ones would only be copied once more.
const ENCODE_AT = 1024
const COLORS: Record<string, string> = { low: '31;1', medium: '33;1', high: '32;1' }

function terminalHasColors(): boolean {
  const { FORCE_COLOR, NO_COLOR, NODE_DISABLE_COLORS } = process.env
  if (FORCE_COLOR !== undefined) return FORCE_COLOR !== '0' && FORCE_COLOR !== 'false'
  if (NO_COLOR !== undefined || NODE_DISABLE_COLORS !== undefined) return false
  return Boolean(process.stdout.isTTY && process.stdout.hasColors?.())
}

class TerminalOutput implements ContentWriter {
  #pending = ''
  readonly #hasColors = terminalHasColors()

  write(text: string): void {
    this.#pending += text
  }

  println(line: string): void {
    this.write(`${line}\n`)
  }

  colorize(text: string, level = ''): string {
    return this.#hasColors && COLORS[level] ? `\u001b[${COLORS[level]}m${text}\u001b[0m` : text
  }

  close(): void {
    process.stdout.write(this.#pending)
    this.#pending = ''
  }
}

let spareBuffer: Buffer | undefined

/** Istanbul's own writer makes a system call for every line. */
class FileOutput implements ContentWriter {
  readonly #descriptor: number
  #buffer: Buffer | undefined = spareBuffer ?? Buffer.allocUnsafe(BUFFER_BYTES)
  #used = 0
  #pending = ''

  constructor(descriptor: number) {
    this.#descriptor = descriptor
    spareBuffer = undefined
  }

  write(text: string): void {
    if (text.length >= ENCODE_AT) this.#encode()
    this.#pending += text
    if (this.#pending.length >= ENCODE_AT) this.#encode()
  }

  println(line: string): void {
    this.write(`${line}\n`)
  }

  colorize(text: string): string {
    return text
  }

  close(): void {
    this.#encode()
    this.#flush()
    this.release()
  }

  release(): void {
    if (!this.#buffer) return
    spareBuffer = this.#buffer
    this.#buffer = undefined
    closeSync(this.#descriptor)
  }

  #encode(): void {
    const text = this.#pending
    if (text === '') return
    this.#pending = ''
    const mostBytes = text.length * 3
    if (this.#used + mostBytes > BUFFER_BYTES) this.#flush()
    if (mostBytes > BUFFER_BYTES) writeFileSync(this.#descriptor, text)
    else this.#used += this.#buffer!.write(text, this.#used)
  }

  #flush(): void {
    for (let done = 0; done < this.#used;) done += writeSync(this.#descriptor, this.#buffer!, done, this.#used - done)
    this.#used = 0
  }
}

export class OutputFolder implements FolderWriter {
  readonly #path: string
  readonly #opened: FileOutput[]
  readonly #made: Set<string>

  constructor(path: string, parent?: OutputFolder) {
    this.#path = path
    this.#opened = parent ? parent.#opened : []
    this.#made = parent ? parent.#made : new Set()
  }

  writeFile(name: string | null): ContentWriter {
    if (name === null || name === '-') return new TerminalOutput()
    const output = new FileOutput(openSync(this.#prepare(name), 'w'))
    this.#opened.push(output)
    return output
  }

  copyFile(source: string, name: string, header?: string): void {
    writeFileSync(this.#prepare(name), header ? header + readFileSync(source, 'utf8') : readFileSync(source))
  }

  writerForDir(name: string): FolderWriter {
    return new OutputFolder(this.#resolve(name), this)
  }

  /** Closes what a reporter that failed half-way left open. */
  release(): void {
    for (const output of this.#opened) output.release()
  }

  #resolve(name: string): string {
    if (isAbsolute(name)) throw new Error(`${name} is absolute, and must be relative to coverage.reportsDirectory`)
    return resolve(this.#path, name)
  }

  #prepare(name: string): string {
    const path = this.#resolve(name)
    const folder = dirname(path)
    if (!this.#made.has(folder)) mkdirSync(folder, { recursive: true })
    this.#made.add(folder)
    return path
  }
}

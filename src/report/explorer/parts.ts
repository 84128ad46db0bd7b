// Packs files into parts that the page inflates only when one of their files is opened.
import { promisify } from 'node:util'
import zlib from 'node:zlib'
import type { Detail, FileSummary } from './data.ts'

/** Enough for deflate to do well, and little enough to inflate within a frame or two. */
const PART_BYTES = 1 << 19

/** Runs on Node's thread pool, beside the work on the next part. Higher levels save a tenth, in twice the time. */
export async function compress(bytes: Uint8Array | string): Promise<string> {
  const options = { level: zlib.constants.Z_BEST_SPEED, chunkSize: Math.max(1024, Math.ceil(bytes.length / 3)) }
  return (await promisify(zlib.deflate)(bytes, options)).toString('base64')
}

export class Parts {
  #closed: Promise<string>[] = []
  /** Two buffers take turns. A new one for each part would have V8 collect the whole heap. */
  #bytes = Buffer.alloc(0)
  #other = Buffer.alloc(0)
  #used = 0

  async add(detail: Detail, source: string): Promise<FileSummary['place']> {
    const head = `${JSON.stringify(detail)}\n`
    // Room for the most that the text can take spares a pass to measure it.
    const mostBytes = (head.length + source.length) * 3
    if (this.#used >= PART_BYTES || this.#used + mostBytes > this.#bytes.length) {
      this.#close()
      await this.#closed.at(-2)
      if (this.#bytes.length < mostBytes) this.#bytes = Buffer.allocUnsafe(Math.max(PART_BYTES * 4, mostBytes))
    }
    const start = this.#used
    this.#used += this.#bytes.write(head, this.#used)
    this.#used += this.#bytes.write(source, this.#used)
    return [this.#closed.length, start, this.#used]
  }

  finish(): Promise<string[]> {
    this.#close()
    return Promise.all(this.#closed)
  }

  #close(): void {
    if (this.#used === 0) return
    this.#closed.push(compress(this.#bytes.subarray(0, this.#used)))
    ;[this.#bytes, this.#other, this.#used] = [this.#other, this.#bytes, 0]
  }
}

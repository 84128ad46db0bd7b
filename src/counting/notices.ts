import { relativePath } from '../paths.ts'
import { Problem } from '../problem.ts'
import { lineStarts, locationAt } from '../syntax/lines.ts'

export interface Notice {
  message: string
  /** Whether the report lacks data because of it. No gate passes then. */
  incomplete: boolean
  /** Whether it names items that show as not run because nobody can tell. That can only lower a figure. */
  unknown?: true
}

/** What went wrong in one run. Each message is kept once. */
export class Notices {
  /** Rises with each notice, repeated or not. */
  count = 0
  #root: string
  #byMessage = new Map<string, Notice>()

  constructor(root: string) {
    this.#root = root
  }

  /** A file, or an offset in its text, as messages name it. */
  name(path: string, text?: string, offset?: number): string {
    const file = relativePath(this.#root, path).replace(/[\n\r]/g, letter => JSON.stringify(letter).slice(1, -1))
    if (text === undefined || offset === undefined) return file
    const { line, column } = locationAt(lineStarts(text), offset)
    return `${file}:${line}:${column + 1}`
  }

  warning(what: string, wayOut: string): Notice {
    return this.add({ message: new Problem(what, wayOut).message, incomplete: false })
  }

  gap(what: string, wayOut: string): Notice {
    return this.add({ message: new Problem(what, wayOut).message, incomplete: true })
  }

  unknown(what: string, wayOut: string): Notice {
    return this.add({ message: new Problem(what, wayOut).message, incomplete: false, unknown: true })
  }

  add(notice: Notice): Notice {
    this.count++
    this.#byMessage.set(notice.message, notice)
    return notice
  }

  drain(): Notice[] {
    const notices = [...this.#byMessage.values()]
    this.#byMessage.clear()
    return notices
  }
}

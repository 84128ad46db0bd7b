// Watches which files this thread reads. Every function of node:fs, and Node's own loaders, end in one object of native
// functions. Wrapping those sees the calls of code that took its references earlier, and leaves node:fs as it is.
import { folderOf, isAbsolutePath, resolvePath } from '../../paths.ts'
import type { Read } from '../../payload.ts'
import { before, bindingOf, type Step } from './hooks.ts'

const NEVER_INPUTS = /(?:^|[\\/])node_modules(?:[\\/]|$)|^\/(?:proc|sys|dev)\//
/** What follows the prefix in the path of a temporary folder, or of something in it. */
const RANDOM_PART = /^\/?[^/]{6}(?:\/|$)/

export class FileWatcher {
  readonly reads: Map<string, Read> = new Map()
  /** Which reads count, if not all. */
  accepts?: (kind: Read[0], path: string) => boolean
  // Taken now, since a test may put mocks in their place.
  #exists = process.getBuiltinModule('node:fs').existsSync
  #cwd = process.cwd.bind(process)
  #onWindows = process.platform === 'win32'
  #ignored: string[]
  #isLooking = false
  /** What this thread made itself, and so does not depend on. */
  #made = new Set<string>()
  #temporary: string[] = []

  /** Throws if reads cannot be watched here. Paths that begin with one of `ignored` are left out. */
  constructor(ignored: string[], contentOnly: boolean = false) {
    this.#ignored = ignored
    const fs = process.getBuiltinModule('node:fs')
    const binding = bindingOf('fs')
    const steps = { ...this.#contentSteps(fs.constants), ...(contentOnly ? {} : this.#otherSteps()) }
    for (const [name, step] of Object.entries(steps)) before(binding, name, step)
    // These two have bindings of their own.
    before(process, 'loadEnvFile', (path: unknown) => this.#read('file', path ?? '.env'))
    const listed = (path: string): unknown => this.#read('tree', path)
    for (const name of ['read', 'readSync', 'entries', Symbol.asyncIterator]) {
      before(fs.Dir.prototype, name, function (this: { path: string }) {
        listed(this.path)
      })
    }

    const { stackTraceLimit } = Error
    try {
      Error.stackTraceLimit = 0
      fs.openSync('/truecov/none', 'r')
    } catch {
      if (this.reads.size === 0) throw new Error('node:fs does not use the functions that were wrapped')
    } finally {
      Error.stackTraceLimit = stackTraceLimit
    }
    this.reads.clear()
  }

  #contentSteps({ O_WRONLY, O_TRUNC, O_EXCL }: Record<string, number>): Record<string, Step> {
    const open = (path: unknown, flags: number): void => {
      if (flags & (O_TRUNC | O_EXCL)) this.#make(path)
      else if (!(flags & O_WRONLY)) this.#read('file', path)
    }
    const copy = (from: unknown, to: unknown): void => this.#copy(from, to)
    return {
      open,
      openFileHandle: open,
      readFileUtf8: (path: unknown) => this.#read('file', path),
      writeFileUtf8: (path: unknown, _: unknown, flags: number) => open(path, flags),
      copyFile: copy,
      cpSyncOverrideFile: copy,
      cpSyncCopyDir: copy,
      rename: copy,
      link: copy,
      mkdtemp: (prefix: unknown) => this.#temporary.push(this.#pathOf(prefix)?.replace(/X{6}$/, '') ?? '\0'),
    }
  }

  #otherSteps(): Record<string, Step> {
    const read = (kind: Read[0]) => (path: unknown) => this.#read(kind, path)
    return {
      access: read('exists'),
      existsSync: read('exists'),
      realpath: read('exists'),
      unlink: read('exists'),
      stat: read('size'),
      lstat: read('size'),
      readlink: read('file'),
      readdir: read('folder'),
      readdirRecursive: read('tree'),
      symlink: (target: unknown, path: unknown) =>
        this.#copy(resolvePath(folderOf(this.#pathOf(path) ?? '/'), String(target)), path),
      mkdir: (path: unknown) => this.#read('exists', path) === false && this.#make(path),
    }
  }

  #pathOf(given: unknown): string | undefined {
    const name = ArrayBuffer.isView(given) ? new TextDecoder().decode(given as Uint8Array) : given
    if (this.#isLooking || typeof name !== 'string' || NEVER_INPUTS.test(name)) return undefined
    try {
      const path = resolvePath(isAbsolutePath(name, this.#onWindows) ? '' : this.#cwd(), name, this.#onWindows)
      return this.#ignored.some(each => path.startsWith(each)) ? undefined : path
    } catch {
      // The working folder is gone, and nothing in it can be read.
      return undefined
    }
  }

  #make(given: unknown): void {
    const path = this.#pathOf(given)
    if (path) this.#made.add(path)
  }

  #copy(from: unknown, to: unknown): void {
    this.#read('tree', from)
    this.#make(to)
  }

  #wasMade(path: string): boolean {
    for (let at = path; this.#made.size > 0 && at.length > 1 && at.includes('/'); at = folderOf(at)) {
      if (this.#made.has(at)) return true
    }
    return this.#temporary.some(prefix => path.startsWith(prefix) && RANDOM_PART.test(path.slice(prefix.length)))
  }

  /** Whether the path exists, if the read counts. */
  #read(kind: Read[0], given: unknown): boolean | undefined {
    const path = this.#pathOf(given)
    if (path === undefined || this.#wasMade(path) || this.accepts?.(kind, path) === false) return undefined
    this.#isLooking = true
    const exists = this.#exists(path)
    this.#isLooking = false
    if (!this.reads.has(`${kind} ${path}`)) this.reads.set(`${kind} ${path}`, [kind, path, exists])
    return exists
  }
}

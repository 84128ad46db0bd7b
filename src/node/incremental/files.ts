// Watches which files this thread reads. Every function of node:fs, and Node's own loaders, end in one object of native
// functions. Wrapping those sees the calls of code that took its references earlier, and leaves node:fs as it is.
import { folderOf, normalizePath, resolvePath } from '../../paths.ts'
import type { Read } from '../../payload.ts'

type ReadKind = Read[0]

type Step = (...parameters: never[]) => void

/** Has `step` see the arguments of each call first. */
export function before(holder: object | undefined, name: PropertyKey, step: Step): void {
  const original = (holder as Record<PropertyKey, unknown> | undefined)?.[name]
  if (typeof original !== 'function') return
  const wrapper = function (this: unknown, ...parameters: never[]): unknown {
    step.apply(this, parameters)
    return Reflect.apply(original, this, parameters)
  }
  Reflect.set(holder!, name, Object.defineProperty(wrapper, 'name', { value: original.name }))
}

export function bindingOf(name: string): object {
  const { noDeprecation } = process
  Reflect.set(process, 'noDeprecation', true)
  try {
    return (process as unknown as { binding(name: string): object }).binding(name)
  } finally {
    Reflect.set(process, 'noDeprecation', noDeprecation)
  }
}

const NEVER_INPUTS = /(?:^|[\\/])node_modules(?:[\\/]|$)|^\/(?:proc|sys|dev)\//

export class FileWatcher {
  readonly reads: Map<string, Read> = new Map()
  isOn = true
  #fs = process.getBuiltinModule('node:fs')
  #exists = this.#fs.existsSync
  #ignored: string[]
  /** What this thread made itself, and so does not depend on. */
  #made = new Set<string>()
  #madePrefixes: string[] = []

  /** Throws if reads cannot be watched here. Paths that begin with one of `ignored` are left out. */
  constructor(ignored: string[], contentOnly: boolean = false) {
    this.#ignored = ignored
    const binding = bindingOf('fs')
    const { O_WRONLY, O_TRUNC, O_EXCL } = this.#fs.constants
    const read = (kind: ReadKind) => (path: unknown) => this.#read(kind, path)
    const open = (path: unknown, flags: number): void => {
      if (flags & (O_TRUNC | O_EXCL)) this.#make(path)
      else if (!(flags & O_WRONLY)) this.#read('file', path)
    }
    const copy = (from: unknown, to: unknown): void => {
      this.#read('tree', from)
      this.#make(to)
    }
    const content: Record<string, Step> = {
      open,
      openFileHandle: open,
      readFileUtf8: read('file'),
      writeFileUtf8: (path: unknown, _: unknown, flags: number) => open(path, flags),
      copyFile: copy,
      cpSyncOverrideFile: copy,
      cpSyncCopyDir: copy,
      rename: copy,
      link: copy,
      mkdtemp: (prefix: unknown) => void this.#madePrefixes.push(this.#pathOf(prefix) ?? '\0'),
    }
    const others: Record<string, Step> = {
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
        copy(resolvePath(folderOf(this.#pathOf(path) ?? '/'), String(target)), path),
      mkdir: (path: unknown) => {
        if (this.#read('exists', path)?.[2] === false) this.#make(path)
      },
    }
    for (const [name, step] of Object.entries(contentOnly ? content : { ...content, ...others }))
      before(binding, name, step)
    if (!contentOnly) this.#watchOthers()
    this.#check()
  }

  /** The readers that do not go through the binding. */
  #watchOthers(): void {
    const read = (kind: ReadKind, path: unknown): void => void this.#read(kind, path)
    before(process, 'loadEnvFile', (path: unknown) => read('file', path ?? '.env'))
    for (const name of ['read', 'readSync', 'entries', Symbol.asyncIterator]) {
      before(this.#fs.Dir.prototype, name, function (this: { path: string }) {
        read('tree', this.path)
      })
    }
  }

  #check(): void {
    try {
      this.#fs.openSync('/truecov-probe/none', 'r')
    } catch {}
    if (this.reads.size === 0) throw new Error('node:fs does not use the functions that were wrapped')
    this.reads.clear()
  }

  #pathOf(given: unknown): string | undefined {
    if (!this.isOn || typeof given === 'number' || given == null) return undefined
    const name =
      typeof given === 'string'
        ? given
        : ArrayBuffer.isView(given)
          ? Buffer.from(given as Buffer).toString()
          : undefined
    if (name === undefined || NEVER_INPUTS.test(name) || this.#ignored.some(each => name.startsWith(each)))
      return undefined
    const path = resolvePath(normalizePath(process.cwd()), name)
    return this.#ignored.some(each => path.startsWith(each)) ? undefined : path
  }

  #make(given: unknown): void {
    const path = this.#pathOf(given)
    if (path) this.#made.add(path)
  }

  #wasMade(path: string): boolean {
    if (
      this.#madePrefixes.some(
        prefix => path.startsWith(prefix) && /^[^/]{6,7}(?:\/|$)|^\/[^/]{6}(?:\/|$)/.test(path.slice(prefix.length)),
      )
    )
      return true
    for (let at = path; this.#made.size > 0 && at.length > 1 && at.includes('/'); at = folderOf(at)) {
      if (this.#made.has(at)) return true
    }
    return false
  }

  #read(kind: ReadKind, given: unknown): Read | undefined {
    const path = this.#pathOf(given)
    if (path === undefined || this.#wasMade(path)) return undefined
    const key = `${kind} ${path}`
    this.isOn = false
    const read: Read = [kind, path, this.#exists(path)]
    this.isOn = true
    if (!this.reads.has(key)) this.reads.set(key, read)
    return read
  }
}

// Finds out what is the case now, for comparing with a record or for making one.
import { relativePath, resolvePath } from '../../paths.ts'
import { ABSENT, digest, Disk } from './disk.ts'
import type { Fact, FactKind } from './records.ts'

/** What only the test runner knows. A module's `name` is the one in `Module.served` and in `compiled` facts. */
export interface Runner {
  includes(path: string): boolean
  /** A digest of a module's compiled text. Nothing if it does not compile. */
  compiled(name: string): Promise<string | undefined>
  /** A digest of what a module imports once it is compiled. Nothing if it would not load. */
  imports(name: string): Promise<string | undefined>
  /** Nothing if the project's global set-up has not run. */
  provided(project: string): string | undefined
}

/** The value of something that changed while the tests ran, so that nobody knows which value they saw. */
export const UNSETTLED = '\0'

export class Facts {
  readonly disk: Disk
  #root: string
  #runner: Runner
  #since: number
  #known = new Map<string, Fact>()

  /** What has changed after the time `since` is unsettled. */
  constructor(root: string, outputs: string[], runner: Runner, since: number = Infinity) {
    this.disk = new Disk(root, outputs)
    this.#root = root
    this.#runner = runner
    this.#since = since
  }

  ofPath(kind: Exclude<FactKind, 'compiled'>, path: string): Fact {
    return this.of(kind, relativePath(this.#root, path))
  }

  of(kind: Exclude<FactKind, 'compiled'>, name: string): Fact {
    const key = `${kind}\0${name}`
    let fact = this.#known.get(key)
    if (!fact) {
      this.disk.newest = 0
      const value = this.#valueOf(kind, name)
      this.#known.set(key, (fact = { kind, name, value: this.disk.newest > this.#since ? UNSETTLED : value }))
    }
    return fact
  }

  async compiled(name: string): Promise<Fact> {
    const key = `compiled\0${name}`
    if (!this.#known.has(key))
      this.#known.set(key, { kind: 'compiled', name, value: (await this.#runner.compiled(name)) ?? UNSETTLED })
    return this.#known.get(key)!
  }

  /** The reason why the first of `facts` that no longer holds does not. */
  async firstChange(facts: Fact[]): Promise<string | undefined> {
    for (const then of facts) {
      if (then.kind === 'provided' && this.#runner.provided(then.name) === undefined) continue
      const now = then.kind === 'compiled' ? await this.compiled(then.name) : this.of(then.kind, then.name)
      if (then.value !== now.value || then.value === UNSETTLED) return describeChange(then, now.value)
    }
    return undefined
  }

  #valueOf(kind: Exclude<FactKind, 'compiled'>, name: string): string {
    switch (kind) {
      case 'variable':
        return process.env[name] === undefined ? ABSENT : digest(process.env[name].replaceAll(this.#root, ''))
      case 'provided':
        return this.#runner.provided(name) ?? UNSETTLED
      case 'included':
        return String(this.#runner.includes(resolvePath(this.#root, name)))
      case 'names':
      case 'glob':
      case 'package':
        return this.disk[kind](name)
      default:
        return this.disk[kind](resolvePath(this.#root, name))
    }
  }
}

function describeChange({ kind, name, value }: Fact, now: string): string {
  const subject = name.slice(name.lastIndexOf('\n') + 1).replaceAll('\0', '') || 'the root folder'
  if (kind === 'compiled') return `${subject} ${now === UNSETTLED ? 'does not compile' : 'compiles differently'}`
  if (value === UNSETTLED)
    return `${kind === 'settings' ? `the settings for ${subject}` : subject} changed while it last ran`
  switch (kind) {
    case 'variable':
      return `the environment variable ${name} changed`
    case 'provided':
      return 'the values that it can inject changed'
    case 'included':
      return `${name} has ${now === 'true' ? 'entered' : 'left'} the report`
    case 'names':
    case 'glob':
      return `the files that match ${name} changed`
    case 'rivals':
      return `${name}, a mock of it or a file of the same name was added or removed`
    case 'settings': {
      const [before, after] = [value, now].map(each => each.split('\n'))
      const line = after.find(each => each && !before.includes(each)) ?? before.find(each => !after.includes(each))
      return `${line?.slice(0, line.lastIndexOf(' ')) ?? 'a settings file'} changed`
    }
    default:
      return `${subject} ${now === ABSENT ? 'was removed' : value === ABSENT ? 'was added' : 'changed'}`
  }
}

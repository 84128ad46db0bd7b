// The records on disk: one file, replaced whole. Each record says what it depends on, so runs need no lock. When two
// finish at once, the loser's test files run again.
import { createHash, randomUUID } from 'node:crypto'
import fs from 'node:fs'
import v8 from 'node:v8'
import { LazyItems } from '../../outline/items.ts'
import type { Outline } from '../../outline/outline.ts'
import type { Fact, Module, Records, TestRecord, Use, Version } from './records.ts'

const FILE = 'results.bin'
const HEADER = Buffer.from('truecov results 1\n'.padEnd(20, '\0'))
const BODY_START = HEADER.length + 20
const ABANDONED_AFTER_MS = 3_600_000

const checksumOf = (body: Buffer): Buffer => createHash('sha1').update(body).digest()

export class Store {
  readonly folder: string
  readonly path: string
  /** Whether there was a file that could not be used. */
  wasUnusable = false
  #records: Records = { tests: new Map(), versions: [] }
  #stamp?: string

  constructor(folder: string) {
    this.folder = folder
    this.path = `${folder}/${FILE}`
  }

  /** What is stored now. The file is read again only if another run has replaced it. */
  read(): Records {
    const stamp = this.#stampOnDisk()
    if (stamp === this.#stamp) return this.#records
    const records = stamp === undefined ? undefined : decode(this.path)
    this.#stamp = stamp
    this.wasUnusable = stamp !== undefined && !records
    return (this.#records = records ?? { tests: new Map(), versions: [] })
  }

  /** Stores `changed` over what is there, and drops the records that `keeps` refuses. */
  write(changed: Map<string, TestRecord>, versions: Version[], keeps: (record: TestRecord) => boolean): void {
    const before = this.read()
    const tests = new Map([...before.tests, ...changed].filter(([, record]) => keeps(record)))
    const known = new Set(before.versions)
    if (changed.size === 0 && tests.size === before.tests.size && versions.every(each => known.has(each))) return

    const records = share({ tests, versions })
    const body = v8.serialize(records)
    fs.mkdirSync(this.folder, { recursive: true })
    this.#removeAbandoned()
    const draft = `${this.path}.${randomUUID()}.tmp`
    try {
      fs.writeFileSync(draft, Buffer.concat([HEADER, checksumOf(body)]))
      fs.appendFileSync(draft, body)
      const stamp = stampOf(draft)
      fs.renameSync(draft, this.path)
      this.#stamp = stamp
      this.#records = records
      this.wasUnusable = false
    } finally {
      fs.rmSync(draft, { force: true })
    }
  }

  #stampOnDisk(): string | undefined {
    try {
      return stampOf(this.path)
    } catch {
      return undefined
    }
  }

  #removeAbandoned(): void {
    for (const name of fs.readdirSync(this.folder)) {
      if (!name.startsWith(`${FILE}.`) || !name.endsWith('.tmp')) continue
      const stats = fs.statSync(`${this.folder}/${name}`, { throwIfNoEntry: false })
      if (stats && Date.now() - stats.mtimeMs > ABANDONED_AFTER_MS) fs.rmSync(`${this.folder}/${name}`, { force: true })
    }
  }
}

function stampOf(path: string): string {
  const { ino, mtimeMs, size } = fs.statSync(path)
  return `${ino} ${mtimeMs} ${size}`
}

function decode(path: string): Records | undefined {
  try {
    const bytes = fs.readFileSync(path)
    const body = bytes.subarray(BODY_START)
    return bytes.subarray(0, BODY_START).equals(Buffer.concat([HEADER, checksumOf(body)]))
      ? v8.deserialize(body)
      : undefined
  } catch {
    return undefined
  }
}

/** The outline of a stored version. Storing keeps an object's fields, but not its class. */
export function outlineOf({ outline }: Version): Outline | undefined {
  return outline && 'packed' in outline ? Object.setPrototypeOf(outline, LazyItems.prototype) : outline
}

/** Makes equal parts one object, which is then stored once. Otherwise each run would add copies of its own. */
function share({ tests, versions }: Records): Records {
  const ids = new Map<unknown, number>()
  const idOf = (part: unknown): number => ids.get(part) ?? ids.set(part, ids.size).size - 1
  function pool<T extends object>(keyOf: (part: T) => string, rebuild: (part: T) => T = part => part): (part: T) => T {
    const [byIdentity, byKey] = [new Map<T, T>(), new Map<string, T>()]
    return part => {
      if (byIdentity.has(part)) return byIdentity.get(part)!
      const rebuilt = rebuild(part)
      const key = keyOf(rebuilt)
      if (!byKey.has(key)) byKey.set(key, rebuilt)
      return byIdentity.set(part, byKey.get(key)!).get(part)!
    }
  }
  const fact = pool<Fact>(({ kind, name, value }) => `${kind}\0${name}\0${idOf(value)}`)
  const version = pool<Version>(({ name, key, text }) => `${name}\0${key}\0${idOf(text)}`)
  const module = pool<Module>(
    each => [idOf(each.version), each.served?.name, each.served?.imports, each.facts.map(idOf)].join('\0'),
    each => ({ ...each, facts: each.facts.map(fact), version: each.version && version(each.version) }),
  )
  const use = pool<Use>(
    each => `${idOf(each.module)} ${idOf(each.counts)} ${each.unknown}`,
    each => ({ ...each, module: module(each.module) }),
  )
  return {
    versions: versions.map(version),
    tests: new Map(
      [...tests].map(([id, record]) => [id, { ...record, facts: record.facts.map(fact), uses: record.uses.map(use) }]),
    ),
  }
}

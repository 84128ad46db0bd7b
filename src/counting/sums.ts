// The counts of a run, added up as they arrive, so that memory follows the size of the source and not of the suite.
import type { Source } from './sources.ts'

/** A test file in a project. */
export interface TestFile {
  path: string
  project: string
}

export type Counts = Map<Source, Float64Array>

/** Must not keep `counts`. `unknown` has the indexes of those that nobody can tell. */
export type AddCounts = (source: Source, counts: ArrayLike<number>, unknown?: ArrayLike<number>) => void

export function addCounts(to: Counts, source: Source, counts: ArrayLike<number>, sign: number = 1): void {
  let sums = to.get(source)
  if (!sums) to.set(source, (sums = new Float64Array(counts.length)))
  for (let index = 0; index < counts.length; index++) sums[index] += sign * counts[index]
}

interface Entry {
  test: TestFile
  run: number
  counts: Counts
  /** For attribution, a bit for each count that is above zero. */
  reached: Map<Source, Uint8Array>
}

export class Sums {
  readonly totals: Counts = new Map()
  /** The items that some text could not tell. */
  readonly unknown: Map<Source, Set<number>> = new Map()
  /** Gives a function that is to get a test file's counts too. */
  listener?: (test: TestFile) => AddCounts | undefined
  #entries = new Map<string, Entry>()
  #run = 0
  #replaces: boolean
  #attributes: boolean

  /** With `replaces`, a test file that runs again takes back what it added before. */
  constructor({ replaces, attributes }: { replaces: boolean; attributes: boolean }) {
    this.#replaces = replaces
    this.#attributes = attributes
  }

  startRun(): void {
    this.#run++
  }

  clear(): void {
    this.totals.clear()
    this.unknown.clear()
    this.#entries.clear()
  }

  /** Gives the function that takes the counts of a test file. */
  open(test: TestFile | undefined): AddCounts {
    const entry = test && (this.#replaces || this.#attributes) ? this.#entryOf(test) : undefined
    const listener = test && this.listener?.(test)
    return (source, own, unknown) => {
      listener?.(source, own, unknown)
      addCounts(this.totals, source, own)
      if (unknown?.length)
        this.unknown.set(source, new Set([...(this.unknown.get(source) ?? []), ...Array.from(unknown)]))
      if (entry && this.#replaces) addCounts(entry.counts, source, own)
      if (!entry || !this.#attributes) return
      const bits = entry.reached.get(source) ?? new Uint8Array((own.length + 7) >> 3)
      for (let index = 0; index < own.length; index++) if (own[index] > 0) bits[index >> 3] |= 1 << (index & 7)
      entry.reached.set(source, bits)
    }
  }

  dropTests(isGone: (test: TestFile) => boolean): void {
    for (const [key, entry] of this.#entries) if (isGone(entry.test)) this.#drop(key, entry)
  }

  dropSource(source: Source): void {
    this.totals.delete(source)
    this.unknown.delete(source)
    for (const { counts, reached } of this.#entries.values()) for (const map of [counts, reached]) map.delete(source)
  }

  /** The test files that ran something in `source`, each with a check for one of its counts. */
  testsIn(source: Source): { test: TestFile; reached: (index: number) => boolean }[] {
    return [...this.#entries.values()].flatMap(({ test, reached }) => {
      const bits = reached.get(source)
      return bits ? [{ test, reached: (index: number) => (bits[index >> 3] & (1 << (index & 7))) !== 0 }] : []
    })
  }

  #entryOf(test: TestFile): Entry {
    const key = `${test.project}\0${test.path}`
    const earlier = this.#entries.get(key)
    if (earlier?.run === this.#run) return earlier
    if (earlier) this.#drop(key, earlier)
    return this.#entries.set(key, { test, run: this.#run, counts: new Map(), reached: new Map() }).get(key)!
  }

  #drop(key: string, { counts }: Entry): void {
    for (const [source, own] of counts) addCounts(this.totals, source, own, -1)
    this.#entries.delete(key)
  }
}

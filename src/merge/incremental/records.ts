// What is kept of a test file between runs. Test files share most of it, so these are graphs and are never changed.
import type { Notice } from '../../counting/notices.ts'
import type { Outline } from '../../outline/outline.ts'

export type FactKind =
  /** The content of a file. */
  | 'file'
  /** Whether a path exists, and as what. `size` adds a file's length. */
  | 'exists'
  | 'size'
  /** The names in a folder, and for `tree` all that is below it. */
  | 'folder'
  | 'tree'
  /** The names of the files that a glob matches, and for `glob` their content too. */
  | 'names'
  | 'glob'
  /** The files that an import or a mock of this one could resolve to. */
  | 'rivals'
  /** The manifests, lockfiles and compiler settings in and above a folder. */
  | 'settings'
  /** The content of a file of an installed package. */
  | 'package'
  | 'variable'
  /** Whether a file belongs in the report. */
  | 'included'
  /** What the bundler makes of a module. */
  | 'compiled'
  /** What global set-up hands to the tests of a project. */
  | 'provided'

/** Something that a result depends on, and its value then. Paths in `name` are relative to the root. */
export interface Fact {
  kind: FactKind
  name: string
  value: string
}

/** One text of a file in the report. */
export interface Version {
  name: string
  text: string
  /** Stands for the options that shaped the outline. */
  key: string
  outline?: Outline
  isCompiled?: boolean
}

export interface Module {
  facts: Fact[]
  /** Set if it has counts. */
  version?: Version
  /** Set if the module may be judged by function: the name by which the bundler knows it, and what it imported. */
  served?: { name: string; imports: string }
}

/** What one test file did with a module. */
export interface Use {
  module: Module
  /** See `packCounts`. */
  counts?: string
  /** The indexes of the counts that nobody could tell. */
  unknown?: number[]
}

export interface TestRecord {
  name: string
  project: string
  /** Stands for the versions and options that it ran with. */
  key: string
  /** Why its result cannot be used again. */
  unfit?: string
  facts: Fact[]
  uses: Use[]
  notices: Notice[]
}

export interface Records {
  /** By `idOfTest`. */
  tests: Map<string, TestRecord>
  /** The files of the latest report, so that they need no parsing. */
  versions: Version[]
}

export const idOfTest = (project: string, name: string): string => `${project}\0${name}`

let bytes = Buffer.allocUnsafe(0)

/**
 * For each count that is not zero, its distance from the one before and its value, in groups of seven bits.
 * A string, because most test files do the same with a module, and equal strings are easy to find.
 */
export function packCounts(counts: ArrayLike<number>): string {
  if (bytes.length < counts.length * 16) bytes = Buffer.allocUnsafe(counts.length * 16)
  let length = 0
  const put = (number: number): void => {
    for (; number >= 128; number = Math.floor(number / 128)) bytes[length++] = 128 + (number % 128)
    bytes[length++] = number
  }
  for (let index = 0, previous = 0; index < counts.length; index++) {
    const count = counts[index]
    if (count === 0) continue
    put((index - previous) * 2 + Number(count < 0))
    put(Math.abs(count))
    previous = index
  }
  return bytes.toString('latin1', 0, length)
}

/** Adds the packed counts to `counts`. */
export function unpackCounts(packed: string, counts: Float64Array): Float64Array {
  let at = 0
  const take = (): number => {
    for (let number = 0, scale = 1; ; scale *= 128) {
      const byte = packed.charCodeAt(at++)
      number += (byte & 127) * scale
      if (!(byte >= 128)) return number
    }
  }
  for (let index = 0; at < packed.length;) {
    const step = take()
    index += step >>> 1
    counts[index] += step & 1 ? -take() : take()
  }
  return counts
}

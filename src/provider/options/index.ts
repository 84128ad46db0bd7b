import type { ResolvedCoverageOptions } from 'vitest/node'
import { type AttachOption, readAttach } from '../../attach/addresses.ts'
import type { PatchOptions } from '../../gate/patch/options.ts'
import { type IncrementalOptions, readIncremental } from '../incremental/option.ts'
import { flag, listOf, type Reader, text } from './values.ts'

/** What truecov adds to Vitest's `coverage` options. */
export interface TruecovOptions {
  /** Adds inert syntax to the code under test, so that V8 also counts where it has no counter of its own. */
  exact?: boolean
  /** Judges only what changed since the merge base with `base`. */
  patch?: PatchOptions
  /** Records which test files ran each line, for `truecov who` and the HTML report. */
  attribution?: boolean
  /** Globs of NODE_V8_COVERAGE dumps, Playwright coverage and Istanbul JSON to add to the report. */
  import?: string[]
  /** Also counts child processes and worker threads. */
  autoAttachSubprocess?: boolean
  /** Addresses of V8 inspectors to count in during the run, or a function that gives those known so far. */
  attach?: AttachOption
  /** The reports folder of an earlier run, to compare this one with. */
  baseline?: string
  /** Runs only the test files that a change can affect, and carries the results of the rest. A string names the folder for them. */
  incremental?: boolean | string | IncrementalOptions
}

declare module 'vitest/node' {
  // A config's `coverage` is the first on Vitest 4 and 5, and extends the second on 3.2.
  interface CoverageOptions extends TruecovOptions {}
  interface BaseCoverageOptions extends TruecovOptions {}
}

export type Options = ResolvedCoverageOptions & TruecovOptions & { all?: boolean; extension?: string[] }

const READERS: { [Name in keyof TruecovOptions]-?: Reader<TruecovOptions[Name]> } = {
  attach: readAttach,
  attribution: flag,
  autoAttachSubprocess: flag,
  baseline: text('a folder'),
  exact: flag,
  import: listOf('globs'),
  incremental: readIncremental,
  // The gate checks this itself, so that a fault in it costs no report.
  patch: value => value as PatchOptions,
}

export const OWN_OPTIONS: string[] = Object.keys(READERS)

/** Gives each of truecov's options its declared type, or throws a `Problem`. */
export function settleOptions(options: Options): void {
  for (const [name, read] of Object.entries(READERS)) {
    const value: unknown = Reflect.get(options, name)
    if (value !== undefined) Reflect.set(options, name, read(value, `coverage.${name}`))
  }
}

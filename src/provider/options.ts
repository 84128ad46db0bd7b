import type { ResolvedCoverageOptions } from 'vitest/node'
import { Problem } from '../problem.ts'
import type { PatchOptions } from '../gate/patch/options.ts'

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
}

declare module 'vitest/node' {
  // A config's `coverage` is the first on Vitest 4 and 5, and extends the second on 3.2.
  interface CoverageOptions extends TruecovOptions {}
  interface BaseCoverageOptions extends TruecovOptions {}
}

export type Options = ResolvedCoverageOptions & TruecovOptions & { all?: boolean; extension?: string[] }

/** The command line gives options that Vitest does not know as text, and a list of one as a single value. */
export function settleOptions(options: Options): void {
  for (const name of ['exact', 'attribution', 'autoAttachSubprocess'] as const) {
    const value: unknown = options[name]
    if (value === 'true' || value === 'false') options[name] = value === 'true'
    else if (value !== undefined && typeof value !== 'boolean') {
      throw new Problem(`coverage.${name} is ${JSON.stringify(value)}.`, 'Set it to true or false.')
    }
  }
  if (options.import === undefined) return
  options.import = [options.import].flat()
  if (options.import.some(glob => typeof glob !== 'string' || glob === '')) {
    throw new Problem(`coverage.import is ${JSON.stringify(options.import)}.`, 'Give it a list of globs.')
  }
}

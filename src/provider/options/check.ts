// Options that Vitest takes without a word, and that do not do what their author meant.
import type { Vitest } from 'vitest/node'
import { Notices } from '../../counting/notices.ts'
import type { CoverageData } from '../../counting/results.ts'
import { printable } from '../../gate/text.ts'
import { someOf } from '../../problem.ts'
import { mayHaveMoreOptions, usesTestExclude, VITESTS_OPTIONS } from '../vitest.ts'
import { type Options, OWN_OPTIONS } from './index.ts'
import { isSettings, unknownOptions } from './names.ts'
import { ignoredOptions } from './projects.ts'

/** Adds what there is to say about the options to a result. */
export function withOptionNotices(data: CoverageData, vitest: Vitest, options: Options): CoverageData {
  const notices = new Notices(vitest.config.root)
  nameUnknown(options, notices)
  nameIgnored(vitest, options, notices)
  const before = notices.count
  if (!usesTestExclude) nameNegation(options, data.results.size === 0, notices)
  if (data.results.size === 0 && notices.count === before && data.notices.length === 0)
    nameEmptyReport(vitest, options, notices)
  return { ...data, notices: [...notices.drain(), ...data.notices] }
}

function nameUnknown(options: Options, notices: Notices): void {
  const settings = options as unknown as Record<string, unknown>
  // A subclass may have options of its own.
  const isOpen = mayHaveMoreOptions || options.provider === 'custom'
  for (const { name, meant } of unknownOptions(settings, [...VITESTS_OPTIONS, ...OWN_OPTIONS])) {
    if (isOpen && !meant) continue
    const value = settings[name]
    const wayOut = meant ? `Did you mean coverage.${meant}?` : 'Remove it, or correct its name.'
    // A config that passes with stock must still pass, but this one was written for truecov's gate.
    if (meant === 'patch' && isSettings(value) && options.patch === undefined) {
      notices.warning(`coverage.${name} is not an option, so the change was not judged, and the run fails.`, wayOut)
      process.exitCode = 1
    } else notices.warning(`coverage.${name} is not an option, so it has no effect.`, wayOut)
  }
}

function nameIgnored(vitest: Vitest, options: Options, notices: Notices): void {
  const places = ignoredOptions(vitest, options).map(
    ({ place, names }) => `${place} sets ${names.map(name => `coverage.${name}`).join(' and ')}`,
  )
  if (places.length === 0) return
  notices.warning(
    `Vitest ignores the coverage options of a project, and ${printable(someOf(places, 5))}.`,
    'Move them to the root config. To give one folder its own thresholds, use a glob in coverage.thresholds.',
  )
}

/** A file is excluded if any pattern matches it, and `!a` matches all but `a`. Alone at the start, that may be meant. */
function nameNegation({ exclude, changed }: Options, isEmpty: boolean, notices: Notices): void {
  const pattern = exclude.find((each, index) => /^!(?!\()/.test(each) && (isEmpty || index > 0))
  if (pattern === undefined) return
  const kept = printable(pattern.slice(1))
  const what = `coverage.exclude has "!${kept}", which excludes every file but ${kept} and takes nothing back`
  const wayOut = 'Remove it, and narrow the other patterns or coverage.include instead.'
  // Before 5, Vitest copies the patterns of test.include here.
  const origin = ' If it stands in test.include, move it to test.exclude, without the "!".'
  if (isEmpty && !changed) notices.gap(`${what}, so the report is empty.`, wayOut + origin)
  else notices.warning(`${what}.`, wayOut + origin)
}

/** The versions of Vitest read some globs differently, and an empty report meets every threshold. */
function nameEmptyReport({ config }: Vitest, { include, changed }: Options, notices: Notices): void {
  const isPartial = changed || config.changed || config.shard || config.watch || config.project.length > 0
  if (usesTestExclude || !include?.length || isPartial) return
  const globs = include.map(each => `"${each}"`)
  notices.warning(
    `the report is empty. coverage.include has ${printable(someOf(globs, 5))}.`,
    'Give globs that match files from the root, such as "src/**/*.ts", and that coverage.exclude does not take out.',
  )
}

// `truecov report`: merges results, then reports and judges them as the end of a Vitest run would.
import fs from 'node:fs'
import type { CoverageMap } from 'istanbul-lib-coverage'
import { toCoverageMap } from '../counting/results.ts'
import { type Metric, METRICS, type ThresholdResult } from '../gate/request.ts'
import { printable } from '../gate/text.ts'
import { judgeThresholds } from '../gate/thresholds.ts'
import { readBaseline } from '../merge/stored/baseline.ts'
import { REPORT_FILE } from '../merge/stored/format.ts'
import { realPath } from '../merge/stored/merge.ts'
import { normalizePath, relativePath, resolvePath } from '../paths.ts'
import { Problem } from '../problem.ts'
import { viewsOf } from '../report/file-view.ts'
import { Progress } from '../report/progress.ts'
import { checkReporter, type Publication, refuseThresholds, writeFiles, writeReview } from '../report/publish.ts'
import { BAD_USAGE, type Command, logger, MISSED, PASSED, readArguments } from './command.ts'
import { mergeInputs } from './inputs.ts'

const DEFAULT_REPORTERS = ['text', 'explorer', 'truecov']

const perMetric = <Group extends string>(group: Group) =>
  Object.fromEntries(METRICS.map(key => [`${group}.${key}`, { type: 'string' }])) as Record<
    `${Group}.${Metric}`,
    { type: 'string' }
  >

const FLAGS = {
  reporter: { type: 'string', multiple: true },
  out: { type: 'string', default: 'coverage' },
  include: { type: 'string', multiple: true },
  exclude: { type: 'string', multiple: true },
  baseline: { type: 'string' },
  'thresholds.100': { type: 'boolean' },
  'thresholds.perFile': { type: 'boolean' },
  'patch.base': { type: 'string' },
  ...perMetric('thresholds'),
  ...perMetric('patch'),
} as const

export const command: Command = {
  summary: 'Merge results, then report and judge them, with no test run',
  usage: `Usage: truecov report <input>... [flags]

An input is a reports folder, a ${REPORT_FILE}, anything that coverage.import reads, or a glob of those.

  --reporter <name>          Repeatable. The default is ${DEFAULT_REPORTERS.join(', ')}
  --out <folder>             Where reports are written. The default is coverage
  --thresholds.lines <n>     The lowest percentage allowed or, if negative, the most uncovered lines.
                             Likewise .statements, .functions and .branches
  --thresholds.100           Sets all four to 100
  --thresholds.perFile       Judges each file by itself
  --patch.base <ref>         Judges what changed since the merge base with this branch, tag or commit
  --patch.lines <n>          The threshold for changed lines. Likewise .statements, .functions and .branches
  --baseline <folder>        Compares with an earlier ${REPORT_FILE}
  --include <glob>           Repeatable. Reports only these files, and those of them that no input has as not run
  --exclude <glob>           Repeatable. Leaves these files out

The exit code is ${MISSED} if a gate is missed or its data is incomplete, and ${BAD_USAGE} for bad usage or input.`,
  run,
}

async function run(args: string[]): Promise<number> {
  const { values, positionals } = readArguments('report', args, FLAGS)
  if (positionals.length === 0) throw new Problem('`report` needs an input.', command.usage)
  const root = realPath(normalizePath(process.cwd()))
  const out = realPath(resolvePath(root, values.out))
  if (fs.existsSync(out) && !fs.statSync(out).isDirectory())
    throw new Problem(`--out names ${values.out}, which is a file.`, 'Name a folder.')
  const full = values['thresholds.100'] ? Object.fromEntries(METRICS.map(key => [key, 100])) : {}
  const limits = { ...limitsOf('thresholds', values), ...full }
  const patch = await patchOf(values['patch.base'], limitsOf('patch', values), root)
  for (const name of values.reporter ?? []) await checkReporter(name, root)
  const baseline = values.baseline === undefined ? undefined : readBaseline(values.baseline, root)

  const progress = new Progress()
  const selection = { include: values.include, exclude: values.exclude ?? [] }
  const { paths, ...merged } = await mergeInputs(positionals, root, selection, progress)
  const reporter = sparingInputs(values.reporter, paths, out, root).map(name => [name, {}])
  const map = toCoverageMap(merged.data.results)
  const options = { reporter, reportsDirectory: out, skipFull: false, patch }
  const publication: Publication = { ...merged, map, baseline, options, logger }

  const isWritten = await writeFiles(publication, progress)
  const thresholds = judge(map, limits, values['thresholds.perFile'] === true)
  for (const result of thresholds.filter(({ met }) => !met)) console.error(describeMiss(result, root))
  const isRefused = Object.keys(limits).length > 0 && refuseThresholds(publication)
  const passed = await writeReview(publication, () => thresholds)
  if (!isWritten) return BAD_USAGE
  return passed && !isRefused && thresholds.every(({ met }) => met) ? PASSED : MISSED
}

type Limits = Partial<Record<Metric, number>>

function limitsOf(group: string, values: Record<string, unknown>): Limits {
  const given = METRICS.filter(key => values[`${group}.${key}`] !== undefined).map(key => {
    const text = String(values[`${group}.${key}`])
    if (/^-?\d*\.?\d+$/.test(text) && Number(text) <= 100) return [key, Number(text)]
    throw new Problem(
      `--${group}.${key} is ${JSON.stringify(text)}, not a number up to 100.`,
      `Give a percentage such as 90, or a negative number such as -5 to allow five uncovered ${key}.`,
    )
  })
  return Object.fromEntries(given)
}

/** A base that git cannot compare with is found before any report is written. */
export async function patchOf(
  base: string | undefined,
  limits: Limits,
  root: string,
): Promise<(Limits & { base: string }) | undefined> {
  if (base === undefined && Object.keys(limits).length === 0) return undefined
  if (!base || base.startsWith('-'))
    throw new Problem('--patch.base must name a branch, tag or commit.', 'Add it, as in --patch.base origin/main.')
  await (await import('../gate/git/base.ts')).findMergeBase(root, base)
  return { base, ...limits }
}

/** A result that took the place of one of its inputs would be added to the others again by the next merge. */
function sparingInputs(chosen: string[] | undefined, inputs: string[], out: string, root: string): string[] {
  const files: Record<string, string | undefined> = { truecov: REPORT_FILE, json: 'coverage-final.json' }
  const replacesInput = (name: string): boolean => inputs.includes(`${out}/${files[name]}`)
  const clash = inputs.length > 1 && chosen?.find(replacesInput)
  if (!clash) return chosen ?? DEFAULT_REPORTERS.filter(name => !replacesInput(name))
  throw new Problem(
    `the reporter "${clash}" would write over the input ${relativePath(root, `${out}/${files[clash]}`)}.`,
    'Name another folder with --out.',
  )
}

function judge(map: CoverageMap, thresholds: Limits, perFile: boolean): ThresholdResult[] {
  if (Object.keys(thresholds).length === 0) return []
  return judgeThresholds([{ name: 'global', coverageMap: viewsOf(map), thresholds }], perFile)
}

function describeMiss({ file, key, threshold, actual }: ThresholdResult, root: string): string {
  const where = file === undefined ? '' : ` in ${printable(relativePath(root, file))}`
  return threshold < 0
    ? `ERROR: Uncovered ${key} (${actual}) exceed the threshold (${-threshold})${where}`
    : `ERROR: Coverage for ${key} (${actual}%) does not meet the threshold (${threshold}%)${where}`
}

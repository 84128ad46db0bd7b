// `truecov uncovered`: the gaps of the latest report, for people, editors and coding agents.
import fs from 'node:fs'
import { toCoverageMap } from '../counting/results.ts'
import type { ChangedFile, Patch } from '../gate/patch/patch.ts'
import { clip, counted, printable } from '../gate/text.ts'
import { type Uncovered, uncoveredIn } from '../gate/uncovered.ts'
import { realPath } from '../merge/stored/merge.ts'
import { isInside, normalizePath, relativePath, resolvePath } from '../paths.ts'
import { Problem } from '../problem.ts'
import { Progress } from '../report/progress.ts'
import { reviewRequestOf } from '../report/publish.ts'
import { EDITOR_BREAKS } from '../syntax/lines.ts'
import { type Command, PASSED, readArguments } from './command.ts'
import { type Merged, mergeInputs } from './inputs.ts'
import { patchOf } from './report.ts'

const SOURCE_LINES = 5
const LINE_LENGTH = 160

interface Gap extends Omit<Uncovered, 'start' | 'end'> {
  file: string
  line: number
  /** From one, as editors count. */
  column: number
  endLine: number
  source: string
}

export const command: Command = {
  summary: 'List the code that no test ran, with its source',
  usage: `Usage: truecov uncovered [<path>...] [flags]

Prints each gap in the given files and folders, or in all, as file:line with what is missing and its source.

  --dir <folder>        The reports folder, with a truecov.json or a coverage-final.json. The default is coverage
  --patch.base <ref>    Only what changed since the merge base with this branch, tag or commit
  --json                Prints { gaps: [{ file, line, column, endLine, kind, missing, unknown, source }], incomplete }

It is no gate: the exit code is 0 whatever it lists.`,
  run,
}

async function run(args: string[]): Promise<number> {
  const { values, positionals } = readArguments('uncovered', args, {
    dir: { type: 'string', default: 'coverage' },
    'patch.base': { type: 'string' },
    json: { type: 'boolean' },
  })
  const root = realPath(normalizePath(process.cwd()))
  if (!fs.existsSync(values.dir)) {
    throw new Problem(
      `the reports folder ${values.dir} does not exist.`,
      'Run `vitest run --coverage --coverage.reporter=truecov`, or name the folder with --dir.',
    )
  }
  const base = await patchOf(values['patch.base'], {}, root)
  const merged = await mergeInputs([values.dir], root, { exclude: [] }, new Progress())
  const { results, notices } = merged.data
  const patch = base && (await changesSince(base, merged))
  const changed = patch && new Map(patch.files.map(file => [file.path, file]))
  const incomplete = [
    ...notices.filter(notice => notice.incomplete).map(({ message }) => message),
    ...(patch?.gaps ?? []),
  ]
  for (const message of incomplete) console.error(message)

  const gaps = chosenPaths(positionals, [...results.keys()].sort(), root).flatMap(path => {
    const all = changed?.has(path) === false ? [] : uncoveredIn(results.get(path)!)
    const entries = changed?.has(path) ? withinChange(all, changed.get(path)!) : all
    const lines = entries.length > 0 ? merged.engine.sources.textOf(path).split(EDITOR_BREAKS) : []
    return entries.map(entry => gapOf(entry, relativePath(root, path), lines))
  })
  if (values.json) console.log(JSON.stringify({ gaps, incomplete }))
  else if (gaps.length > 0) console.log(gaps.map(describe).join('\n'))
  else console.log(incomplete.length > 0 ? 'No gap is known, but the data is incomplete.' : 'Nothing is uncovered.')
  return PASSED
}

async function changesSince(patch: { base: string }, merged: Merged): Promise<Patch> {
  const { judgePatch } = await import('../gate/patch/patch.ts')
  const options = { reporter: [], reportsDirectory: merged.engine.root, skipFull: false, patch }
  return judgePatch(
    reviewRequestOf({ ...merged, map: toCoverageMap(merged.data.results), options, logger: console }, []),
    patch,
  )
}

function chosenPaths(given: string[], paths: string[], root: string): string[] {
  if (given.length === 0) return paths
  const chosen = given.flatMap(name => {
    const wanted = realPath(resolvePath(root, name))
    const found = paths.filter(path => path === wanted || isInside(wanted, path))
    if (found.length > 0) return found
    throw new Problem(
      `${name} is not in the coverage report.`,
      'Check the path, and coverage.include and coverage.exclude.',
    )
  })
  return [...new Set(chosen)]
}

/** The lines that the changed-line gate finds uncovered, each in the words of the gaps that touch it. */
function withinChange(entries: Uncovered[], { spots }: ChangedFile): Uncovered[] {
  return spots.flatMap(({ first, last, reason }): Uncovered[] => {
    const [start, end] = [first, last].map(({ number }) => ({ line: number, column: 0 }))
    const touching = entries.filter(entry => entry.start.line <= end.line && entry.end.line >= start.line)
    if (touching.length === 0) return [{ start, end, kind: 'branch', missing: reason, unknown: false }]
    return touching.map(entry => ({
      ...entry,
      start: entry.start.line < start.line ? start : entry.start,
      end: entry.end.line > end.line ? end : entry.end,
    }))
  })
}

function gapOf({ start, end, ...what }: Uncovered, file: string, lines: string[]): Gap {
  const source = lines
    .slice(start.line - 1, end.line)
    .map(line => clip(line, 10 * LINE_LENGTH))
    .join('\n')
  return { file, line: start.line, column: start.column + 1, endLine: end.line, ...what, source }
}

function describe({ file, line, endLine, missing, unknown, source }: Gap): string {
  const lines = source.split('\n')
  const shown = lines.length > SOURCE_LINES + 1 ? lines.slice(0, SOURCE_LINES) : lines
  const width = String(line + shown.length - 1).length
  return [
    `${printable(file)}:${line}  ${printable(missing)}${endLine > line ? ` (to line ${endLine})` : ''}${unknown ? ', or its count is unknown' : ''}`,
    ...shown.map(
      (text, index) =>
        `  ${String(line + index).padStart(width)} | ${printable(clip(text.replaceAll('\t', '  '), LINE_LENGTH))}`,
    ),
    ...(shown.length < lines.length
      ? [`  ${' '.repeat(width)} | and ${counted(lines.length - shown.length, 'more line')}`]
      : []),
  ].join('\n')
}

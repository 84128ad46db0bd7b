import { mkdir, writeFile } from 'node:fs/promises'
import { dirname } from 'node:path'
import { figureOf, linesLabel, NOT_RUN, type Spot, type Tallies } from '../../gate/patch/file.ts'
import { markdownOptions } from '../../gate/patch/options.ts'
import type { ChangedFile, Patch } from '../../gate/patch/patch.ts'
import { METRICS, type ReviewRequest, type ThresholdResult } from '../../gate/request.ts'
import { clip, counted, printable } from '../../gate/text.ts'
import { relativePath, resolvePath } from '../../paths.ts'
import { Problem, reasonOf, someOf } from '../../problem.ts'
import { changeOfTotal, labelOf, stretchesOf } from './comparison.ts'
import { codeBlock, codeSpan, layOut, type List, tableHead, tableRow } from './markdown-layout.ts'

/** The judged change, why it could not be judged, or nothing when `coverage.patch` is not set. */
export type Outcome = Patch | Problem | undefined

const SPOTS_IN_A_CELL = 25

export async function writeMarkdown(
  request: ReviewRequest,
  outcome: Outcome,
  options: Record<string, unknown>,
): Promise<void> {
  const { file, maxLength } = markdownOptions(options)
  const path = resolvePath(request.directory, file)
  const markdown = renderMarkdown(request, outcome, maxLength)
  try {
    await mkdir(dirname(path), { recursive: true })
    await writeFile(path, markdown)
  } catch (error) {
    throw new Problem(
      `${printable(path)} could not be written (${printable(reasonOf(error))}).`,
      "Make the place writable, or change the markdown reporter's file option.",
    )
  }
}

export function renderMarkdown(request: ReviewRequest, outcome: Outcome, maxLength: number): string {
  const patch = outcome instanceof Problem ? undefined : outcome
  const gaps = [...request.incomplete, ...(outcome instanceof Problem ? [outcome.message] : (patch?.gaps ?? []))]
  const judged = [
    ...(patch?.thresholds ?? []).map(result => ({ ...result, label: 'Changed code' })),
    ...request.thresholds.map(result => ({ ...result, label: scopeLabel(result, request.root) })),
  ]
  const missed = judged.filter(({ met }) => !met)
  const met = judged.filter(({ met, file }) => met && file === undefined)
  const metPerFile = judged.length - missed.length - met.length

  const thresholdRows = [...missed, ...met].map(({ label, key, threshold, actual, met }) =>
    tableRow([
      label,
      key,
      threshold < 0 ? `at most ${-threshold} uncovered` : `${threshold}%`,
      threshold < 0 ? `${actual} uncovered` : `${actual}%`,
      met ? (gaps.length > 0 ? 'unconfirmed' : 'met') : '**missed**',
    ]),
  )
  if (metPerFile > 0) {
    const result = gaps.length > 0 ? 'unconfirmed' : 'met'
    thresholdRows.push(tableRow([`${metPerFile} more per file`, '', '', '', result]))
  }

  const { comparison } = request
  const totals = [
    ...tableHead(['', 'Lines', 'Statements', 'Functions', 'Branches']),
    totalsRow('All files', request.map.getCoverageSummary()),
    ...(comparison
      ? [tableRow(['Since the baseline', ...METRICS.map(key => changeOfTotal(comparison.totals[key]))])]
      : []),
    ...(patch?.files.length ? [totalsRow('Changed code', patch.tallies)] : []),
  ]
  const thresholdHead = tableHead(['Scope', 'Metric', 'Required', 'Actual', 'Result'])
  return layOut(
    [
      '## Coverage',
      verdict(judged.length, missed.length, gaps.length === 0),
      totals.join('\n'),
      aboutChange(outcome, gaps.length === 0),
      { heading: 'Why this is incomplete', head: [], rows: gaps.map(codeBlock), noun: 'message' },
      { heading: 'Thresholds', head: thresholdHead, rows: thresholdRows, noun: 'threshold' },
      changedFiles(patch?.files ?? []),
      lostCoverage(request),
      {
        heading: 'Notes',
        head: [],
        rows: [...(patch?.notes ?? []), ...(request.warnings ?? [])].map(codeBlock),
        noun: 'note',
      },
    ],
    maxLength,
  )
}

function verdict(judged: number, missed: number, isComplete: boolean): string {
  const failure = `**Failed:** ${missed} of ${counted(judged, 'threshold')} missed.`
  if (!isComplete) return `**Incomplete:** these figures do not tell the whole story.${missed ? ` ${failure}` : ''}`
  if (missed > 0) return failure
  return judged > 0 ? `**Passed:** ${counted(judged, 'threshold')} met.` : 'No thresholds are set.'
}

function aboutChange(outcome: Outcome, isComplete: boolean): string {
  if (!outcome) return 'Set `coverage.patch.base` to list the changed files and their uncovered lines.'
  if (outcome instanceof Problem) return 'The change was not judged.'
  const since = `since ${codeSpan(clip(outcome.base, 80))} (merge base \`${outcome.commit.slice(0, 7)}\`)`
  if (outcome.files.length > 0) return `Coverable code changed in ${counted(outcome.files.length, 'file')} ${since}.`
  return isComplete ? `The change ${since} has no coverable code.` : `The report has none of the code changed ${since}.`
}

function scopeLabel({ scope, file }: ThresholdResult, root: string): string {
  if (file === undefined) return scope === 'global' ? 'All files' : codeSpan(scope)
  const name = codeSpan(relativePath(root, file))
  return scope === 'global' || scope === 'per-file' ? name : `${name} in ${codeSpan(scope)}`
}

function totalsRow(label: string, tallies: Tallies): string {
  return tableRow([label, ...METRICS.map(key => figureOf(tallies[key]))])
}

function lostCoverage({ comparison, root }: ReviewRequest): List {
  const rows = (comparison?.lost ?? []).map(({ path, lines }) => {
    const places = stretchesOf(lines).map(stretch => codeSpan(`${relativePath(root, path)}:${labelOf(stretch)}`))
    return `- ${someOf(places, SPOTS_IN_A_CELL)}`
  })
  return { heading: 'Lost coverage without being edited', head: [], rows, noun: 'file' }
}

function changedFiles(files: ChangedFile[]): List {
  const uncovered = ({ tallies }: ChangedFile): number => tallies.lines.total - tallies.lines.covered
  const cell = (spots: Spot[]): string => someOf(spots.map(linesLabel), SPOTS_IN_A_CELL)
  const rows = files
    .toSorted((a, b) => uncovered(b) - uncovered(a) || b.spots.length - a.spots.length)
    .map(({ name, tallies, spots }) =>
      tableRow([
        codeSpan(name),
        figureOf(tallies.lines),
        figureOf(tallies.branches),
        cell(spots.filter(({ reason }) => reason === NOT_RUN)),
        cell(spots.filter(({ reason }) => reason !== NOT_RUN)),
      ]),
    )
  const head = tableHead(['File', 'Changed lines', 'Changed branches', 'Not run', 'Partly run'])
  return { heading: 'Changed files', head, rows, noun: 'changed file' }
}

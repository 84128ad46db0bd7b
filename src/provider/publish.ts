// What happens to a finished coverage map: reports are written, and gates are judged.
import fs from 'node:fs'
import type { CoverageMap } from 'istanbul-lib-coverage'
import type { Vitest } from 'vitest/node'
import { ATTRIBUTION_FILE, type AttributionTable } from '../attribution/table.ts'
import { normalizePath, relativePath } from '../paths.ts'
import { Problem, reasonOf } from '../problem.ts'
import type { ReviewRequest, ThresholdResult } from '../report/review/request.ts'
import { raisedThresholds } from '../report/thresholds.ts'
import { writeReports } from '../report/write.ts'
import type { Options } from './options.ts'
import type { Progress } from './progress.ts'
import { debug, type Tally } from './tally.ts'
import { configFileOf } from './vitest.ts'

export interface Publication {
  map: CoverageMap
  vitest: Vitest
  options: Options
  tally: Tally
  /** The messages that say why the map lacks data. */
  incomplete: string[]
  attribution?: AttributionTable
}

type ReporterEntry = [string, Record<string, unknown>]

const isReview = ([name]: ReporterEntry): boolean => name === 'markdown' || name === 'github'
const printsToTerminal = ([name, { file }]: ReporterEntry): boolean => /^(?:text|teamcity)/.test(name) || file === '-'

export function fail(vitest: Vitest, problem: Problem): void {
  vitest.logger.error(problem.message)
  process.exitCode = 1
}

export async function writeFiles(
  { map, vitest, options, tally, attribution }: Publication,
  progress: Progress,
): Promise<void> {
  const { root } = tally
  const directory = normalizePath(options.reportsDirectory)
  let previous: [name: string, start: number] | undefined
  const next = (name?: string): void => {
    if (previous) debug('reporter %s took %d ms', previous[0], Math.round(performance.now() - previous[1]))
    previous = name ? [name, performance.now()] : undefined
    progress.clear()
  }
  const reporters = (options.reporter as ReporterEntry[]).filter(entry => !isReview(entry))
  const toTerminal = new Set(reporters.filter(printsToTerminal).map(([name]) => name))
  const problems = await writeReports({
    map,
    root,
    directory,
    reporters,
    skipFull: options.skipFull,
    watermarks: options.watermarks ?? {},
    sourceOf: path => tally.sources.textOf(path),
    testsOf: attribution && (path => attribution.namesIn(relativePath(root, path))),
    onStart: next,
    onProgress(name, shareDone) {
      if (!toTerminal.has(name)) progress.show(`Writing the ${name} report: ${Math.floor(shareDone * 100)}%`)
    },
  })
  next()
  try {
    if (attribution) {
      fs.mkdirSync(directory, { recursive: true })
      fs.writeFileSync(
        `${directory}/${ATTRIBUTION_FILE}`,
        JSON.stringify(attribution.store(relativePath(directory, root))),
      )
    }
  } catch (error) {
    problems.push(
      new Problem(
        `${directory}/${ATTRIBUTION_FILE} was not written (${reasonOf(error)}).`,
        'Make the folder writable, or change coverage.reportsDirectory.',
      ),
    )
  }
  for (const problem of problems) fail(vitest, problem)
}

/** The changed-line gate and the review reporters. `thresholds` is called only if one of them is on. */
export async function writeReview(
  { map, vitest, options, tally, incomplete }: Publication,
  thresholds: () => ThresholdResult[],
): Promise<void> {
  const reporters = (options.reporter as ReporterEntry[]).filter(isReview) as ReviewRequest['reporters']
  if (options.patch === undefined && reporters.length === 0) return
  const { review } = await import('../report/review/index.ts')
  const passed = await review({
    map,
    root: tally.root,
    directory: normalizePath(options.reportsDirectory),
    patch: options.patch,
    reporters,
    thresholds: thresholds(),
    incomplete,
    tracksUntested: tally.files.tracksUntested,
    isCandidate: path => tally.files.includes(path),
    sourceOf: path => tally.sources.textOf(path),
    log: text => vitest.logger.log(text),
    error: text => vitest.logger.error(text),
  })
  if (!passed) process.exitCode = 1
}

export async function updateThresholds(
  vitest: Vitest,
  { thresholds }: Options,
  results: ThresholdResult[],
): Promise<void> {
  const format = thresholds?.autoUpdate
  const updates = raisedThresholds(results, typeof format === 'function' ? format : value => value)
  if (updates.length === 0) return
  const { updateConfigFile } = await import('../report/auto-update.ts')
  try {
    updateConfigFile(configFileOf(vitest), updates)
    vitest.logger.log(
      'Updating thresholds to configuration file. You may want to push with updated coverage thresholds.',
    )
  } catch (error) {
    if (!(error instanceof Problem)) throw error
    vitest.logger.warn(error.message)
  }
}

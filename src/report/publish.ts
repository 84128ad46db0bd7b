// What happens to a finished coverage map: reports are written, and gates are judged.
import fs from 'node:fs'
import type { CoverageMap } from 'istanbul-lib-coverage'
import { ATTRIBUTION_FILE } from '../counting/attribution/table.ts'
import { normalizePath, relativePath } from '../paths.ts'
import { Problem, reasonOf } from '../problem.ts'
import { expectedItems } from '../gate/patch/absent.ts'
import type { ReviewRequest, ThresholdResult } from '../gate/request.ts'
import { writeReports } from './write.ts'
import { debug } from '../debug.ts'
import type { CoverageData } from '../counting/results.ts'
import type { Progress } from './progress.ts'
import type { Engine } from '../counting/engine.ts'

export interface Logger {
  log(text: string): void
  warn(text: string): void
  error(text: string): void
}

export interface ReportOptions {
  reporter: unknown[]
  reportsDirectory: string
  skipFull: boolean
  watermarks?: Parameters<typeof writeReports>[0]['watermarks']
  patch?: unknown
}

export interface Publication {
  map: CoverageMap
  /** What the map was made from. */
  data: CoverageData
  logger: Logger
  options: ReportOptions
  engine: Engine
}

type ReporterEntry = [string, Record<string, unknown>]

const isReview = ([name]: ReporterEntry): boolean => name === 'markdown' || name === 'github'
const printsToTerminal = ([name, { file }]: ReporterEntry): boolean => /^(?:text|teamcity)/.test(name) || file === '-'

export function fail(logger: Logger, problem: Problem): void {
  logger.error(problem.message)
  process.exitCode = 1
}

export async function writeFiles(
  { map, logger, options, engine, data: { attribution, notices } }: Publication,
  progress: Progress,
): Promise<void> {
  const { root } = engine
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
    sourceOf: path => engine.sources.textOf(path),
    testsOf: attribution && (path => attribution.namesIn(relativePath(root, path))),
    incomplete: notices.filter(notice => notice.incomplete).map(({ message }) => message),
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
  for (const problem of problems) fail(logger, problem)
}

/** The changed-line gate and the review reporters. `thresholds` is called only if one of them is on. */
export async function writeReview(
  { map, logger, options, engine, data: { results, notices, attribution } }: Publication,
  thresholds: () => ThresholdResult[],
): Promise<void> {
  const reporters = (options.reporter as ReporterEntry[]).filter(isReview) as ReviewRequest['reporters']
  if (options.patch === undefined && reporters.length === 0) return
  const { review } = await import('./review/index.ts')
  const passed = await review({
    map,
    root: engine.root,
    directory: normalizePath(options.reportsDirectory),
    patch: options.patch,
    reporters,
    thresholds: thresholds(),
    incomplete: notices.filter(notice => notice.incomplete).map(({ message }) => message),
    warnings: notices.filter(notice => !notice.incomplete).map(({ message }) => message),
    results,
    testsOf: attribution && (path => attribution.namesIn(relativePath(engine.root, path))),
    tracksUntested: engine.files.tracksUntested,
    isCandidate: path => engine.files.includes(path),
    isLimited: engine.files.unlimited !== undefined,
    expectedItems: expectedItems(engine),
    sourceOf: path => engine.sources.textOf(path),
    log: text => logger.log(text),
    error: text => logger.error(text),
  })
  if (!passed) process.exitCode = 1
}

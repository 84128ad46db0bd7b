// What happens to a finished coverage map: reports are written, and gates are judged.
import fs from 'node:fs'
import type { CoverageMap } from 'istanbul-lib-coverage'
import { ATTRIBUTION_FILE } from '../counting/attribution/table.ts'
import type { Engine } from '../counting/engine.ts'
import type { CoverageData } from '../counting/results.ts'
import { debug } from '../debug.ts'
import { expectedItems } from '../gate/patch/absent.ts'
import type { ReviewRequest, ThresholdResult } from '../gate/request.ts'
import type { StoredBaseline } from '../merge/stored/baseline.ts'
import { REPORT_FILE, type StoredReport } from '../merge/stored/format.ts'
import { normalizePath, relativePath, resolvePath } from '../paths.ts'
import { Problem, reasonOf } from '../problem.ts'
import type { Progress } from './progress.ts'
import { REPORTER_NAMES, writeReports } from './write.ts'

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

export interface Publication extends Pick<StoredReport, 'scopes' | 'shard'> {
  map: CoverageMap
  /** What the map was made from. */
  data: CoverageData
  logger: Logger
  options: ReportOptions
  engine: Engine
  baseline?: StoredBaseline
  /** Whether a file that is not in the map would be, had a test loaded it. Without it, the engine's filter decides. */
  isCandidate?(path: string): boolean
}

type ReporterEntry = [string, Record<string, unknown>]

const REVIEW_REPORTERS = ['markdown', 'github', 'explorer']
const STORED_REPORTER = 'truecov'

const isReview = ([name]: ReporterEntry): boolean => REVIEW_REPORTERS.includes(name)
const isStored = ([name]: ReporterEntry): boolean => name === STORED_REPORTER
const printsToTerminal = ([name, { file }]: ReporterEntry): boolean => /^(?:text|teamcity)/.test(name) || file === '-'

/** Throws if no reporter has this name. */
export async function checkReporter(name: string, root: string): Promise<void> {
  const builtIn = [...REPORTER_NAMES, ...REVIEW_REPORTERS, STORED_REPORTER]
  if (!builtIn.includes(name)) await (await import('./custom-reporter.ts')).loadCustomReporter(name, root, builtIn)
}

/** Runs the reporters that need no verdict, and prints the run's messages. Resolves to whether all was written. */
export async function writeFiles(publication: Publication, progress: Progress): Promise<boolean> {
  const { map, logger, options, engine, data } = publication
  const { attribution, notices } = data
  const { root } = engine
  const directory = normalizePath(options.reportsDirectory)
  let previous: [name: string, start: number] | undefined
  const next = (name?: string): void => {
    if (previous) debug('reporter %s took %d ms', previous[0], Math.round(performance.now() - previous[1]))
    previous = name ? [name, performance.now()] : undefined
    progress.clear()
  }
  const reporters = (options.reporter as ReporterEntry[]).filter(entry => !isReview(entry) && !isStored(entry))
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
  async function store(path: string, write: () => Promise<void> | void): Promise<void> {
    try {
      fs.mkdirSync(directory, { recursive: true })
      await write()
    } catch (error) {
      const wayOut = 'Make the folder writable, or change coverage.reportsDirectory.'
      problems.push(new Problem(`${path} was not written (${reasonOf(error)}).`, wayOut))
    }
  }
  if (attribution) {
    const path = `${directory}/${ATTRIBUTION_FILE}`
    await store(path, () => fs.writeFileSync(path, JSON.stringify(attribution.store(relativePath(directory, root)))))
  }
  for (const [, { file = REPORT_FILE }] of (options.reporter as ReporterEntry[]).filter(isStored)) {
    const path = resolvePath(directory, String(file))
    const { writeStoredReport } = await import('../merge/stored/write.ts')
    await store(path, () =>
      writeStoredReport(path, { ...publication, root, textOf: each => engine.sources.textOf(each) }),
    )
  }
  for (const { message } of problems) logger.error(message)
  for (const { message } of notices) logger.warn(message)
  return problems.length === 0
}

/** Says what stands in the way of judging thresholds. Returns whether they must fail whatever the figures are. */
export function refuseThresholds({ map, data, logger }: Publication): boolean {
  if (data.notices.some(notice => notice.incomplete)) {
    const what = 'the thresholds cannot pass, because the coverage data is incomplete.'
    logger.error(new Problem(what, 'See the messages above.').message)
    return true
  }
  if (map.files().length === 0) {
    const wayOut = 'If that is not expected, check coverage.include and coverage.exclude.'
    logger.warn(new Problem('the report has no files, so the thresholds judged nothing.', wayOut).message)
  }
  return false
}

/**
 * The changed-line gate, the baseline and the review reporters. `thresholds` is called only if one of them is on.
 * Resolves to false when the run must fail.
 */
export async function writeReview(publication: Publication, thresholds: () => ThresholdResult[]): Promise<boolean> {
  const { options, baseline, data, logger } = publication
  if (baseline?.caveat) logger.warn(baseline.caveat.message)
  if (options.patch === undefined && !baseline?.files && !(options.reporter as ReporterEntry[]).some(isReview))
    return true
  const request = reviewRequestOf(publication, thresholds())
  if (baseline?.caveat) request.warnings!.push(baseline.caveat.message)
  if (baseline?.files) {
    const { compare } = await import('../gate/baseline.ts')
    const { sourceOf: textOf, isCandidate, tracksUntested } = request
    const isUnloaded = (path: string): boolean => !tracksUntested && isCandidate(path)
    request.comparison = compare(baseline.files, { results: data.results, textOf, isCandidate: isUnloaded })
  }
  return (await import('./review/index.ts')).review(request)
}

export function reviewRequestOf(
  { map, logger, options, engine, isCandidate, data: { results, notices, attribution } }: Publication,
  thresholds: ThresholdResult[],
): ReviewRequest {
  return {
    map,
    root: engine.root,
    directory: normalizePath(options.reportsDirectory),
    patch: options.patch,
    watermarks: options.watermarks,
    reporters: (options.reporter as ReporterEntry[]).filter(isReview) as ReviewRequest['reporters'],
    thresholds,
    incomplete: notices.filter(notice => notice.incomplete).map(({ message }) => message),
    warnings: notices.filter(notice => !notice.incomplete).map(({ message }) => message),
    results,
    testsOf: attribution && (path => attribution.namesIn(relativePath(engine.root, path))),
    tracksUntested: engine.files.tracksUntested,
    isCandidate: isCandidate ?? (path => engine.files.includes(path)),
    isLimited: engine.files.unlimited !== undefined,
    expectedItems: expectedItems(engine, isCandidate),
    sourceOf: path => engine.sources.textOf(path),
    log: text => logger.log(text),
    error: text => logger.error(text),
  }
}

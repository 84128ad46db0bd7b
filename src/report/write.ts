import { resolve } from 'node:path'
import type { CoverageMap } from 'istanbul-lib-coverage'
import type { Watermarks } from 'istanbul-lib-report'
import { Problem, reasonOf } from '../problem.ts'
import { viewsOf } from './file-view.ts'
import type { PageExtras } from './html/report.ts'
import { type Context, createContext, istanbulReporter, overlay } from './istanbul.ts'
import type { Options, Reporter } from './istanbul.ts'
import { OutputFolder } from './output.ts'
import { executeInSteps } from './steps.ts'

export interface ReportRequest {
  map: CoverageMap
  /** Vitest's root. Reporters get it as `projectRoot`, and custom reporters are resolved from it. */
  root: string
  /** Absolute. It is made when the first file is written. */
  directory: string
  reporters: [string, Record<string, unknown>][]
  skipFull: boolean
  watermarks: Partial<Watermarks>
  /** The text that was counted, without a BOM. If this throws, the file's page shows the reason. */
  sourceOf(path: string): string
  /** For each line, the names of the test files that ran it. */
  testsOf?(path: string): ReadonlyMap<number, readonly string[]> | undefined
  /** Why the data is known to be incomplete. */
  incomplete?: string[]
  /** Called before each reporter starts. */
  onStart?(reporter: string): void
  /** Called now and then while a built-in reporter runs. */
  onProgress?(reporter: string, shareDone: number): void
}

type ReporterClass = new (options: Options, extras: PageExtras) => Reporter

const BUILT_IN: Record<string, () => Promise<ReporterClass>> = {
  clover: async () => (await import('./formats/clover.ts')).CloverReport,
  cobertura: async () => (await import('./formats/cobertura.ts')).CoberturaReport,
  html: async () => (await import('./html/report.ts')).HtmlReport,
  'html-spa': async () => (await import('./html/spa.ts')).SpaReport,
  json: async () => istanbulReporter('json'),
  'json-summary': async () => istanbulReporter('json-summary'),
  lcov: async () => (await import('./formats/lcov.ts')).LcovReport,
  lcovonly: async () => (await import('./formats/lcovonly.ts')).LcovOnlyReport,
  none: async () => istanbulReporter('none'),
  teamcity: async () => istanbulReporter('teamcity'),
  text: async () => (await import('./formats/text.ts')).TextReport,
  'text-lcov': async () => (await import('./formats/lcovonly.ts')).TextLcovReport,
  'text-summary': async () => istanbulReporter('text-summary'),
}

export const REPORTER_NAMES: string[] = Object.keys(BUILT_IN)

/** Runs every reporter, whatever becomes of the others, and returns what went wrong. */
export async function writeReports(request: ReportRequest): Promise<Problem[]> {
  const problems: Problem[] = []
  let shared: Context | undefined
  for (const [name, own] of request.reporters) {
    request.onStart?.(name)
    const options = { skipFull: request.skipFull, projectRoot: request.root, ...own }
    try {
      if (!Object.hasOwn(BUILT_IN, name)) await runCustom(name, options, request)
      // Building the tree that the others use shifts the paths in the nested tree of the same context.
      else if (name === 'html-spa') await runBuiltIn(name, options, request, contextOf(request, viewsOf(request.map)))
      else await runBuiltIn(name, options, request, (shared ??= contextOf(request, viewsOf(request.map))))
    } catch (error) {
      problems.push(problemOf(error, name, request.directory))
    }
  }
  return problems
}

function contextOf(request: ReportRequest, coverageMap: CoverageMap): Context {
  return createContext({
    dir: request.directory,
    coverageMap,
    // Istanbul writes its defaults into the object that it is given.
    watermarks: { ...request.watermarks },
    sourceFinder: path => request.sourceOf(path),
  })
}

async function runBuiltIn(name: string, options: Options, request: ReportRequest, context: Context): Promise<void> {
  const Report = await BUILT_IN[name]()
  const writer = new OutputFolder(request.directory)
  try {
    const report = new Report(options, {
      testsOf: request.testsOf?.bind(request),
      incomplete: request.incomplete ?? [],
    })
    await executeInSteps(report, overlay(context, { writer }), share => request.onProgress?.(name, share))
  } finally {
    writer.release()
  }
}

/** A custom reporter gets Istanbul's context unchanged: it may count on unbuffered writes or on doing its own escaping. */
async function runCustom(name: string, options: Options, request: ReportRequest): Promise<void> {
  const { loadCustomReporter } = await import('./custom-reporter.ts')
  const Report = await loadCustomReporter(name, request.root, REPORTER_NAMES)
  await new Report(options).execute(contextOf(request, request.map))
}

function problemOf(error: unknown, reporter: string, directory: string): Problem {
  if (error instanceof Problem) return error
  const { syscall, path } = Object(error) as NodeJS.ErrnoException
  if (
    syscall === 'mkdir' ||
    syscall === 'write' ||
    (syscall === 'open' && resolve(path ?? '').startsWith(resolve(directory)))
  ) {
    return new Problem(
      `the reporter "${reporter}" cannot write to ${directory}, so its report is missing or incomplete: ${reasonOf(error)}`,
      'Make the folder writable, or choose another with coverage.reportsDirectory.',
    )
  }
  return new Problem(
    `the reporter "${reporter}" failed, so its report is missing or incomplete: ${reasonOf(error)}`,
    'Fix the reporter or its options, or remove it from coverage.reporter.',
  )
}

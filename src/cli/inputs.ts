// Turns the inputs of a command into one result, with no Vitest run.
import fs from 'node:fs'
import { glob } from 'tinyglobby'
import { Engine } from '../counting/engine.ts'
import { addResult, type CoverageData } from '../counting/results.ts'
import { REPORT_FILE, type StoredReport } from '../merge/stored/format.ts'
import { locateRoot } from '../merge/stored/locate.ts'
import { type LocatedReport, mergeReports, realPath } from '../merge/stored/merge.ts'
import { readReport } from '../merge/stored/read.ts'
import { relativePath, resolvePath } from '../paths.ts'
import { Problem } from '../problem.ts'
import type { Progress } from '../report/progress.ts'
import { candidatesOf, fileFilterOf, type Selection } from './files.ts'

export interface Merged {
  engine: Engine
  data: CoverageData
  scopes: StoredReport['scopes']
  /** Whether a file that is not in the result would be, had a test loaded it. */
  isCandidate(path: string): boolean
  /** The files that were read. */
  paths: string[]
}

const ISTANBUL_FILE = 'coverage-final.json'
/** What a reports folder may hold beside counts. */
const NOT_COUNTS = /^(?:coverage-summary|attribution|package(?:-lock)?|tsconfig)\.json$/

/** `input` is a folder, a file or a glob. */
async function filesOf(input: string, root: string): Promise<string[]> {
  const literal = resolvePath(root, input)
  const options = {
    cwd: root,
    absolute: true,
    dot: true,
    onlyFiles: false,
    expandDirectories: false,
    ignore: ['**/node_modules/**'],
  }
  const matches = fs.existsSync(literal) ? [literal] : (await glob(input, options)).sort()
  if (matches.length === 0) {
    throw new Problem(
      `${input} does not exist, and matches nothing.`,
      'Name a reports folder, a file of coverage data, or a glob of them.',
    )
  }
  return matches
    .map(realPath)
    .flatMap(path => (fs.statSync(path).isDirectory() ? filesIn(path, root).map(realPath) : path))
}

function filesIn(folder: string, root: string): string[] {
  const all = fs.readdirSync(folder).filter(name => name.endsWith('.json') && !NOT_COUNTS.test(name))
  // A run's reporters all hold the same counts.
  const one = [REPORT_FILE, ISTANBUL_FILE].find(name => all.includes(name))
  if (all.length > 0) return (one ? [one] : all.sort()).map(name => `${folder}/${name}`)
  throw new Problem(
    `${relativePath(root, folder) || '.'} holds no ${REPORT_FILE} and no other coverage data.`,
    'Run its tests with --coverage --coverage.reporter=truecov. A run whose tests fail writes no report.',
  )
}

/** A stored report may have any name, and begins with its version. */
function isStored(path: string): boolean {
  if (path.endsWith(`/${REPORT_FILE}`)) return true
  const head = Buffer.alloc(64)
  const file = fs.openSync(path, 'r')
  fs.readSync(file, head)
  fs.closeSync(file)
  return head.includes('"truecovReport"')
}

/** Throws a `Problem` for an input that cannot be used at all. */
export async function mergeInputs(
  inputs: string[],
  root: string,
  selection: Selection,
  progress: Progress,
): Promise<Merged> {
  const groups = await Promise.all(inputs.map(input => filesOf(input, root)))
  const paths = [...new Set(groups.flat())]
  const stored = new Set(paths.filter(isStored))
  const others = groups.map(group => group.filter(path => !stored.has(path))).filter(group => group.length > 0)
  const reports: LocatedReport[] = []
  for (const path of stored) {
    progress.show(`Reading reports: ${reports.length + 1} of ${stored.size}`)
    const report = readReport(path, relativePath(root, path))
    const own = locateRoot(report, root)
    if (own === undefined) {
      throw new Problem(
        `the sources of ${report.name}, such as ${[...report.files.keys()][0]}, cannot be found from here.`,
        'Run the command in a checkout of the project that was tested.',
      )
    }
    reports.push({ report, root: realPath(own) })
  }

  const scopes = reports.flatMap(({ report, root: own }) =>
    report.scopes.map(scope => ({ ...scope, root: relativePath(root, resolvePath(own, scope.root)) || '.' })),
  )
  const { files, isSelected } = fileFilterOf(root, selection, path => merged.results.has(path))
  const engine = new Engine({ root, files })
  const merged = mergeReports(reports, root, engine.notices, isSelected)
  if (others.length > 0) {
    const importer = new (await import('../merge/import/index.ts')).Importer(merged.results, engine)
    for (const group of others)
      await importer.add(group, path => progress.show(`Importing ${engine.notices.name(path)}`))
    progress.clear()
    if (importer.refusals.length > 0) throw importer.refusals[0]
  }
  const untested = await engine.finish(true, text => progress.show(text))
  for (const [path, result] of untested.results) addResult(merged.results, path, result)
  progress.clear()
  return {
    engine,
    data: { ...merged, notices: untested.notices },
    scopes: others.length > 0 || selection.include ? [...scopes, { root: '.', ...selection }] : scopes,
    isCandidate: candidatesOf(root, scopes, files),
    paths,
  }
}

import { readFileSync, realpathSync } from 'node:fs'
import { basename, extname } from 'node:path'
import { normalizePath, relativePath, resolvePath } from '../../paths.ts'
import { Problem, reasonOf } from '../../problem.ts'
import { findMergeBase } from '../git/base.ts'
import { readChanges } from '../git/changes.ts'
import type { LineRange } from '../git/diff.ts'
import { linesIn, linesOf } from './lines.ts'
import type { PatchOptions } from './options.ts'
import { firstCode, shapeOf } from './shape.ts'
import { changeOf, type FileChange, percentOf, type Tallies } from './file.ts'
import { METRICS, type ReviewRequest, type ThresholdResult } from '../request.ts'
import { counted, printable, someOf } from '../text.ts'

export interface ChangedFile extends FileChange {
  /** As the map has it. */
  path: string
  /** From the top of the repository. */
  name: string
  /** From Vitest's root. */
  localName: string
}

export interface Patch {
  base: string
  commit: string
  /** The files whose changes hold coverable code. */
  files: ChangedFile[]
  /** The lines that git shows as added, with code or without, by the file's path in the map. */
  added: Map<string, LineRange[]>
  tallies: Tallies
  thresholds: ThresholdResult[]
  /** Why the figures leave out changed code. With any of these, thresholds cannot pass. */
  gaps: string[]
  notes: string[]
}

const SOURCE_ENDINGS = ['.js', '.jsx', '.mjs', '.cjs', '.ts', '.tsx', '.mts', '.cts', '.vue', '.svelte']
const DECLARATION_FILE = /\.d\.(?:[cm]?|\w+\.)ts$/
const NOT_JUDGED = 'Not judged because they are git-ignored, in a submodule or not in the repository'

export async function judgePatch(request: ReviewRequest, options: PatchOptions): Promise<Patch> {
  const mergeBase = await findMergeBase(request.root, options.base)
  const [top, root] = [realPath(mergeBase.top), realPath(request.root)]
  const localName = (name: string): string => relativePath(root, resolvePath(top, name))
  const listed = (names: string[], most: number): string => someOf(names.map(localName).map(printable), most)

  const paths = new Map(request.map.files().map(path => [relativePath(top, realPath(path)), path]))
  const endings = new Set([...SOURCE_ENDINGS, ...request.map.files().map(path => extname(path) || basename(path))])
  const { added, known } = await readChanges(mergeBase, [...endings])

  const files: ChangedFile[] = []
  const addedByPath = new Map<string, LineRange[]>()
  const gaps: string[] = []
  const unloaded: string[] = []
  for (const [name, ranges] of added) {
    const path = paths.get(name)
    if (path === undefined) {
      if (request.tracksUntested || !SOURCE_ENDINGS.includes(extname(name)) || DECLARATION_FILE.test(name)) continue
      const absolute = resolvePath(top, name)
      // The caller knows the files in its root by the root's own spelling, which may go through a symlink.
      const spelled = localName(name).startsWith('../') ? absolute : resolvePath(request.root, localName(name))
      if (request.isCandidate(spelled) && changesCode(absolute, ranges)) unloaded.push(name)
      continue
    }
    let source: string
    try {
      source = request.sourceOf(path)
    } catch (error) {
      const what = `${listed([name], 1)} cannot be read (${printable(reasonOf(error))}), so its change was not judged.`
      gaps.push(new Problem(what, 'Report from the checkout that the tests ran on.').message)
      continue
    }
    addedByPath.set(path, ranges)
    const change = changeOf(request.map.fileCoverageFor(path).data, source, ranges)
    if (METRICS.some(key => change.tallies[key].total > 0))
      files.push({ path, name, localName: localName(name), ...change })
  }
  if (unloaded.length > 0) {
    const what = `The figures leave out ${counted(unloaded.length, 'changed file')} that no test loaded: ${listed(unloaded, 20)}.`
    const wayOut = 'Set coverage.include so that such files count as uncovered, or add them to coverage.exclude.'
    gaps.push(new Problem(what, wayOut).message)
  }

  const unknown = [...paths.keys()].filter(name => !known.has(name))
  const notes = unknown.length > 0 ? [`${NOT_JUDGED}: ${listed(unknown, 5)}.`] : []
  const tallies = sum(files)
  const thresholds = judge(tallies, options)
  return { base: options.base, commit: mergeBase.commit, files, added: addedByPath, tallies, thresholds, gaps, notes }
}

function realPath(path: string): string {
  try {
    const real = normalizePath(realpathSync.native(path))
    // Git on macOS composes accents, and the file system may not.
    return process.platform === 'darwin' ? real.normalize() : real
  } catch {
    return path
  }
}

function changesCode(path: string, ranges: LineRange[]): boolean {
  const source = readFileSync(path, 'utf8')
  const shape = shapeOf(path, source)
  return linesIn(linesOf(source), ranges).some(line => firstCode(shape, line) !== undefined)
}

function sum(files: FileChange[]): Tallies {
  const entries = METRICS.map(key => [
    key,
    {
      covered: files.reduce((count, file) => count + file.tallies[key].covered, 0),
      total: files.reduce((count, file) => count + file.tallies[key].total, 0),
    },
  ])
  return Object.fromEntries(entries) as Tallies
}

function judge(tallies: Tallies, options: PatchOptions): ThresholdResult[] {
  return METRICS.flatMap(key => {
    const threshold = options[key]
    if (threshold === undefined) return []
    const actual = threshold < 0 ? tallies[key].total - tallies[key].covered : percentOf(tallies[key])
    return { scope: 'patch', key, threshold, actual, met: threshold < 0 ? actual <= -threshold : actual >= threshold }
  })
}

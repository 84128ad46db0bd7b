import { realpathSync } from 'node:fs'
import { basename, extname } from 'node:path'
import { normalizePath, relativePath, resolvePath } from '../../paths.ts'
import { Problem, reasonOf, someOf } from '../../problem.ts'
import { findMergeBase } from '../git/base.ts'
import { readChanges } from '../git/changes.ts'
import type { LineRange } from '../git/diff.ts'
import { METRICS, type ReviewRequest, type ThresholdResult } from '../request.ts'
import { counted, printable } from '../text.ts'
import { changeOf, type FileChange, percentOf, type Tallies } from './file.ts'
import type { PatchOptions } from './options.ts'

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
/** Code only if a plugin compiles it, so it is looked for only where coverage.include can say so. */
const PLUGIN_ENDINGS = ['.astro', '.mdx', '.svx', '.marko', '.riot', '.gjs', '.gts', '.coffee', '.civet', '.imba']

const UNLOADED = [
  'no test loaded',
  'Set coverage.include so that such files count as uncovered, or add them to coverage.exclude.',
]
const LIMITED = [
  'this partial report does not have',
  'Run all tests, without --changed and coverage.changed, or give those the same base as coverage.patch.base.',
]
const NOT_JUDGED = 'Not judged because they are git-ignored, in a submodule or not in the repository'

export async function judgePatch(request: ReviewRequest, options: PatchOptions): Promise<Patch> {
  const mergeBase = await findMergeBase(request.root, options.base)
  const [top, root] = [realPath(mergeBase.top), realPath(request.root)]
  const localName = (name: string): string => relativePath(root, resolvePath(top, name))
  const listed = (names: string[], most: number): string => someOf(names.map(localName).map(printable), most)

  const paths = new Map(request.map.files().map(path => [relativePath(top, realPath(path)), path]))
  const endings = new Set([
    ...SOURCE_ENDINGS,
    ...PLUGIN_ENDINGS,
    ...request.map.files().map(path => extname(path) || basename(path)),
  ])
  const { added, known } = await readChanges(mergeBase, [...endings])

  const files: ChangedFile[] = []
  const addedByPath = new Map<string, LineRange[]>()
  const gaps: string[] = []
  const absent: string[] = []
  for (const [name, ranges] of added) {
    const path = paths.get(name)
    try {
      if (path === undefined) {
        // The caller knows the files in its root by the root's own spelling, which may go through a symlink.
        const spelled = localName(name).startsWith('../')
          ? resolvePath(top, name)
          : resolvePath(request.root, localName(name))
        const items = request.tracksUntested || isSource(name) ? await request.expectedItems(spelled) : undefined
        if (items && hasCode(changeOf(items, request.sourceOf(spelled), ranges))) absent.push(name)
        continue
      }
      const change = changeOf(request.map.fileCoverageFor(path).data, request.sourceOf(path), ranges)
      addedByPath.set(path, ranges)
      if (hasCode(change)) files.push({ path, name, localName: localName(name), ...change })
    } catch (error) {
      const what = `${listed([name], 1)} cannot be read (${printable(reasonOf(error))}), so its change was not judged.`
      gaps.push(new Problem(what, 'Fix it, or report from the checkout that the tests ran on.').message)
    }
  }
  if (absent.length > 0) {
    const [cause, wayOut] = request.tracksUntested || request.isLimited ? LIMITED : UNLOADED
    const what = `The figures leave out ${counted(absent.length, 'changed file')} that ${cause}: ${listed(absent, 20)}.`
    gaps.push(new Problem(what, wayOut).message)
  }

  const unknown = [...paths.keys()].filter(name => !known.has(name))
  const notes = mergeBase.notes.concat(unknown.length > 0 ? `${NOT_JUDGED}: ${listed(unknown, 5)}.` : [])
  const tallies = sum(files)
  const thresholds = judge(tallies, options)
  return {
    base: options.base,
    commit: mergeBase.commits[0],
    files,
    added: addedByPath,
    tallies,
    thresholds,
    gaps,
    notes,
  }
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

const isSource = (name: string): boolean => SOURCE_ENDINGS.includes(extname(name).toLowerCase())
const hasCode = ({ tallies }: FileChange): boolean => METRICS.some(key => tallies[key].total > 0)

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

import { existsSync } from 'node:fs'
import { copyFile, mkdtemp, rm, stat, utimes } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import type { MergeBase } from './base.ts'
import { addedLines, type LineRange } from './diff.ts'
import { git, lineOf } from './run.ts'

/** Names are from the top of the repository. */
export interface Changes {
  added: Map<string, LineRange[]>
  /** The files that git can speak for: neither ignored nor in another repository. */
  known: Set<string>
}

// diff-index is plumbing and reads few of the user's settings. These flags settle the rest, and the attributes.
const DIFF = [
  'diff-index',
  '--patch',
  '--unified=0',
  '--inter-hunk-context=0',
  '--diff-algorithm=myers',
  '--indent-heuristic',
  '--find-renames',
  '-l0',
  '--text',
  '--ignore-cr-at-eol',
  '--ignore-submodules',
  '--no-ext-diff',
  '--no-textconv',
  '--no-color',
  '--src-prefix=a/',
  '--dst-prefix=b/',
]

/** Compares the work tree with the merge base, for the files whose names have one of the `endings`. */
export async function readChanges({ top, commit }: MergeBase, endings: string[]): Promise<Changes> {
  const paths = ['--', ...endings.map(ending => `:(icase)*${ending.replace(/[*?[\\]/g, '\\$&')}`)]
  const listing = await git(top, ['ls-files', '-z', '-v', '--cached', '--others', '--exclude-standard', ...paths])
  const files = listing
    .toString()
    .split('\0')
    .filter(entry => entry !== '' && !entry.endsWith('/'))
    .map(entry => ({ tag: entry[0], name: entry.slice(2) }))
  // Git does not look at a file that is untracked, in conflict, assumed unchanged or marked skip-worktree.
  const unseen = files.filter(({ tag, name }) => tag !== 'H' && existsSync(join(top, name)))

  const scratch = await mkdtemp(join(tmpdir(), 'truecov-index-'))
  try {
    const index = join(scratch, 'index')
    await copyIndex(top, index)
    // An entry without file times is always read from the work tree, so any object will do and none is written.
    const input = unseen.map(({ name }) => `100644 ${commit}\t${name}\0`).join('')
    await git(top, ['update-index', '-z', '--index-info'], { index, input })
    const diff = await git(top, [...DIFF, commit, ...paths], { index })
    return { added: addedLines(diff), known: new Set(files.map(({ name }) => name)) }
  } finally {
    await rm(scratch, { recursive: true, force: true })
  }
}

async function copyIndex(top: string, copy: string): Promise<void> {
  const index = resolve(top, lineOf(await git(top, ['rev-parse', '--git-path', 'index'])))
  if (!existsSync(index)) return
  const seconds = Math.floor((await stat(index)).mtimeMs / 1000)
  await copyFile(index, copy)
  // Git trusts the times of files older than the index, so a younger copy would hide an edit made in the same second.
  await utimes(copy, seconds, seconds)
}

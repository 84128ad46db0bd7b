import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { MergeBase } from './base.ts'
import { addedLines, commonLines, type LineRange, PATCH_FLAGS } from './diff.ts'
import { undoFilters } from './filters.ts'
import { git } from './run.ts'
import { readWorkTree, type WorkTree } from './work-tree.ts'

/** Names are from the top of the repository. */
export interface Changes {
  added: Map<string, LineRange[]>
  /** The files that git can speak for: neither ignored nor in another repository. */
  known: Set<string>
}

/** Compares the work tree with the merge base, for the files whose names have one of the `endings`. */
export async function readChanges({ top, commits }: MergeBase, endings: string[]): Promise<Changes> {
  const paths = ['--', ...endings.map(ending => `:(icase)*${ending.replace(/[*?[\\]/g, '\\$&')}`)]
  const scratch = await mkdtemp(join(tmpdir(), 'truecov-git-'))
  try {
    const tree = await readWorkTree(top, paths, commits[0], join(scratch, 'index'))
    const added = await addedSince(commits[0], tree, scratch)
    // A line that any of the merge bases has is not the branch's.
    for (const commit of commits.slice(1)) {
      const also = await addedSince(commit, tree, scratch)
      for (const [name, ranges] of added) added.set(name, commonLines(ranges, also.get(name) ?? []))
    }
    return { added, known: new Set(tree.names) }
  } finally {
    await rm(scratch, { recursive: true, force: true })
  }
}

async function addedSince(commit: string, tree: WorkTree, scratch: string): Promise<Changes['added']> {
  // diff-index is plumbing, and reads few of the user's settings.
  const command = ['diff-index', ...PATCH_FLAGS, '--src-prefix=a/', '--dst-prefix=b/', commit, ...tree.paths]
  const added = addedLines(await git(tree.top, command, tree.call))
  await undoFilters(added, tree, commit, scratch)
  return added
}

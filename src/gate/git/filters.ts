// Git compares a file that has a `filter` attribute as the filter stores it, which may be encrypted or have other lines.
import { lstatSync } from 'node:fs'
import { copyFile, mkdir, mkdtemp, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { Problem } from '../../problem.ts'
import { printable } from '../text.ts'
import { addedLines, type LineRange, PATCH_FLAGS } from './diff.ts'
import { failure, fieldsOf, git, tryGit } from './run.ts'
import type { WorkTree } from './work-tree.ts'

const LFS_POINTER = 'version https://git-lfs.github.com/spec/'

async function withFilter({ top, call }: WorkTree, names: string[]): Promise<Set<string>> {
  const input = names.map(name => `${name}\0`).join('')
  const fields = fieldsOf(await git(top, ['check-attr', '-z', '--stdin', 'filter'], { ...call, input }))
  return new Set(fields.filter((_, at) => at % 3 === 0 && !/^(?:unspecified|unset|set)$/.test(fields[at + 2])))
}

/** The files that differ from `commit`, each with git's letter for how. */
async function differing({ top, paths, call }: WorkTree, commit: string): Promise<Map<string, string>> {
  const list = async (format: string): Promise<string[]> =>
    fieldsOf(
      await git(top, ['diff-index', '-z', '--no-renames', '--ignore-submodules', format, commit, ...paths], call),
    )
  const [statuses, counts] = await Promise.all([list('--name-status'), list('--numstat')])
  // A status is also given to a file that was only touched.
  const edited = new Set(counts.filter(line => !line.startsWith('0\t0\t')).map(line => line.replace(/^\S+\t\S+\t/, '')))
  return new Map(statuses.flatMap((name, at) => (at % 2 === 1 && edited.has(name) ? [[name, statuses[at - 1]]] : [])))
}

/** Corrects `added` for such files, by comparing each with its text as a checkout of `commit` would have it. */
export async function undoFilters(
  added: Map<string, LineRange[]>,
  tree: WorkTree,
  commit: string,
  scratch: string,
): Promise<void> {
  if ((await withFilter(tree, tree.names)).size === 0) return
  const statuses = await differing(tree, commit)
  const filtered = await withFilter(tree, [...statuses.keys()])
  if (filtered.size === 0) return

  const folder = await mkdtemp(join(scratch, 'texts-'))
  async function place(side: 'a' | 'b', name: string): Promise<string> {
    await mkdir(dirname(join(folder, side, name)), { recursive: true })
    return join(folder, side, name)
  }
  for (const side of ['a', 'b']) await mkdir(join(folder, side))
  for (const [name, status] of statuses) {
    // Any new or deleted file may be half of a rename.
    if (!filtered.has(name) && status !== 'A' && status !== 'D') continue
    added.delete(name)
    const path = join(tree.top, name)
    if (status !== 'D' && lstatSync(path).isFile()) await copyFile(path, await place('b', name))
    if (status === 'A') continue
    const text = await checkedOut(tree.top, commit, name)
    if (status === 'M' && text.toString('latin1', 0, LFS_POINTER.length) === LFS_POINTER) {
      throw new Problem(
        `${printable(name)} is stored with Git LFS, so its earlier text is not at hand, and the change was not judged.`,
        'Store source files in git itself.',
      )
    }
    await writeFile(await place('a', name), text)
  }
  const { code, output, reason } = await tryGit(folder, ['diff', '--no-index', ...PATCH_FLAGS, '--no-prefix', 'a', 'b'])
  if (code !== 0 && (code !== 1 || output.length === 0)) throw failure('diff', tree.top, reason)
  for (const [name, ranges] of addedLines(output)) added.set(name, ranges)
}

function checkedOut(top: string, commit: string, name: string): Promise<Buffer> {
  return git(top, ['cat-file', '--filters', `${commit}:${name}`])
}

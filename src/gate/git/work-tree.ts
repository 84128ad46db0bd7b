// A private index through which git sees the work tree as it is, whatever the repository's own index says.
import { existsSync, statSync } from 'node:fs'
import { copyFile, stat, utimes } from 'node:fs/promises'
import { join } from 'node:path'
import { fieldsOf, git, type GitCall, gitPath, lineOf, tryGit } from './run.ts'

export interface WorkTree {
  top: string
  /** The pathspecs that limit it, after `--`. */
  paths: string[]
  /** The files that git can speak for: neither ignored nor in another repository. */
  names: string[]
  /** What makes a command use the private index. */
  call: GitCall
}

const BY_EXACT_NAME = ['core.ignoreCase=false']
const UNTRACKED = ['--others', '--exclude-standard']

/** `commit` is any of the repository's, and `index` is a file to write. */
export async function readWorkTree(top: string, paths: string[], commit: string, index: string): Promise<WorkTree> {
  const files = fieldsOf(await git(top, ['ls-files', '-z', '-v', '--cached', ...UNTRACKED, ...paths]))
    .filter(entry => !entry.endsWith('/'))
    .map(entry => ({ tag: entry[0], name: entry.slice(2) }))
  const tracked = files.filter(({ tag }) => tag !== '?').map(({ name }) => name)
  const { respelled, outdated } = await respellings(top, paths, tracked)
  // Git does not look at a file that is untracked, in conflict, assumed unchanged or marked skip-worktree.
  const unseen = files.filter(({ tag, name }) => tag !== 'H' && existsSync(join(top, name))).map(({ name }) => name)

  await copyIndex(top, index)
  const call = { index, settings: BY_EXACT_NAME }
  // An entry without file times is always read from the work tree, so any object will do and none is written.
  const entries = (mode: string, names: string[]): string => names.map(name => `${mode} ${commit}\t${name}\0`).join('')
  const input = entries('100644', [...unseen, ...respelled]) + entries('0', outdated)
  await git(top, ['update-index', '-z', '--index-info'], { ...call, input })
  return { top, paths, names: [...files.map(({ name }) => name), ...respelled], call }
}

/** With core.ignoreCase, a file that is renamed only in case keeps its old name in the index. */
async function respellings(
  top: string,
  paths: string[],
  tracked: string[],
): Promise<{ respelled: string[]; outdated: string[] }> {
  const ignoresCase = lineOf((await tryGit(top, ['config', '--bool', 'core.ignoreCase'])).output) === 'true'
  if (!ignoresCase) return { respelled: [], outdated: [] }
  const oldNames = new Map(tracked.map(name => [name.toLowerCase(), name]))
  const oldName = (name: string): string | undefined => oldNames.get(name.toLowerCase())
  const untracked = fieldsOf(await git(top, ['ls-files', '-z', ...UNTRACKED, ...paths], { settings: BY_EXACT_NAME }))
  const respelled = untracked.filter(oldName)
  // Where the file system ignores case too, the old name still opens the file, and git would see no rename.
  const idOf = (name: string): bigint | undefined =>
    statSync(join(top, name), { bigint: true, throwIfNoEntry: false })?.ino
  return {
    respelled,
    outdated: respelled.filter(name => idOf(name) === idOf(oldName(name)!)).map(name => oldName(name)!),
  }
}

async function copyIndex(top: string, copy: string): Promise<void> {
  const index = await gitPath(top, 'index')
  if (!existsSync(index)) return
  const seconds = Math.floor((await stat(index)).mtimeMs / 1000)
  await copyFile(index, copy)
  // Git trusts the times of files older than the index, so a younger copy would hide an edit made in the same second.
  await utimes(copy, seconds, seconds)
}

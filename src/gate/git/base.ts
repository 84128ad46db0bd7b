import { readFile } from 'node:fs/promises'
import { normalizePath } from '../../paths.ts'
import { Problem } from '../../problem.ts'
import { printable } from '../text.ts'
import { git, gitPath, lineOf, tryGit, wordsOf } from './run.ts'

export interface MergeBase {
  /** The top of the work tree, with symlinks resolved. */
  top: string
  /** The newest first. There are several after two branches have merged each other. */
  commits: string[]
  /** What the user should know about the choice. */
  notes: string[]
}

const DEEPEN = 'Run git fetch --unshallow, or set fetch-depth: 0 on actions/checkout.'

export async function findMergeBase(root: string, base: string): Promise<MergeBase> {
  const problem = (cause: string, wayOut: string): Problem =>
    new Problem(`The change since "${printable(base)}" was not judged: ${cause}.`, wayOut)

  const found = await tryGit(root, ['rev-parse', '--show-toplevel'])
  if (!found.ok) {
    throw problem(
      `git finds no usable repository at ${printable(root)} (${found.reason})`,
      found.reason.includes('dubious ownership')
        ? "If you trust the repository, add it to git's safe.directory setting."
        : 'Run in a git checkout that has its .git folder, or remove coverage.patch.',
    )
  }
  const top = normalizePath(lineOf(found.output))
  const [head, { target, notes }, merging, cuts] = await Promise.all([
    commitOf(top, 'HEAD'),
    targetOf(top, base),
    commitsIn(top, 'MERGE_HEAD'),
    commitsIn(top, 'shallow'),
  ])
  if (!head) throw problem('the current branch has no commit', 'Make a first commit, or remove coverage.patch.')
  if (!target) {
    const history = cuts.length > 0 ? ' This clone is shallow: set fetch-depth: 0 on actions/checkout.' : ''
    throw problem(
      'git knows no commit of that name',
      `Check coverage.patch.base, or fetch it: git fetch origin BRANCH:refs/remotes/origin/BRANCH.${history}`,
    )
  }

  // During a merge, the work tree already holds the other side. Git then compares `target` with the merge to be.
  const heads = [head, ...merging]
  const shared = await tryGit(top, ['merge-base', '--all', target, ...heads])
  const commits = shared.ok ? wordsOf(shared.output) : []
  if (cuts.length > 0 && (await mayHideNewerBase(top, cuts, [target, ...heads], commits))) {
    throw problem('the clone is too shallow to show its merge base with HEAD', DEEPEN)
  }
  if (commits.length > 0) return { top, commits, notes }
  throw problem('it shares no history with HEAD', 'Set coverage.patch.base to the branch that this one started from.')
}

async function commitOf(top: string, ref: string): Promise<string | undefined> {
  const { ok, output } = await tryGit(top, ['rev-parse', '--verify', '--quiet', `${ref}^{commit}`])
  return ok ? /^[\da-f]+$/.exec(lineOf(output))?.[0] : undefined
}

/** Git takes a tag before a branch of the same name, and a local `origin/main` before the remote's. A base is neither. */
async function targetOf(top: string, base: string): Promise<{ target?: string; notes: string[] }> {
  const [, name, steps] = /^(.*?)([~^].*)?$/s.exec(base)!
  const refs = ['remotes', 'heads', 'tags'].map(kind => `refs/${kind}/${name}`)
  const commits = /^HEAD$|@\{|:/.test(name) ? [] : await Promise.all(refs.map(ref => commitOf(top, ref)))
  const chosen = commits.findIndex(commit => commit !== undefined)
  const other = commits.findIndex(commit => commit !== undefined && commit !== commits[chosen])
  if (other < 0) return { target: await commitOf(top, base), notes: [] }
  const note = `"${name}" is taken as ${refs[chosen]}. If you mean ${refs[other]}, give that as coverage.patch.base.`
  return { target: await commitOf(top, refs[chosen] + (steps ?? '')), notes: [printable(note)] }
}

/** The commits in one of git's own files, which is absent when there are none. */
async function commitsIn(top: string, file: string): Promise<string[]> {
  return readFile(await gitPath(top, file)).then(wordsOf, () => [])
}

/**
 * `cuts` are the commits whose parents a shallow clone lacks. The real merge base may lie behind one, if that is in
 * the history of only one side and is no older than the bases found.
 */
async function mayHideNewerBase(top: string, cuts: string[], tips: string[], bases: string[]): Promise<boolean> {
  if (bases.length === 0) return true
  const [target, ...heads] = tips
  if (bases.includes(target) || heads.every(head => bases.includes(head))) return false
  const dated = async (args: string[]): Promise<[seconds: number, commit: string][]> =>
    lineOf(await git(top, ['rev-list', '--timestamp', ...args, '--']))
      .split('\n')
      .map(line => [parseInt(line, 10), line.slice(line.indexOf(' ') + 1)])
  const [roots, found] = await Promise.all([
    dated(['--max-parents=0', ...tips, '--not', ...bases]),
    dated(['--no-walk', ...bases]),
  ])
  const oldest = Math.min(...found.map(([seconds]) => seconds))
  return roots.some(([seconds, commit]) => seconds >= oldest && cuts.includes(commit))
}

import { normalizePath } from '../../paths.ts'
import { Problem } from '../../problem.ts'
import { git, lineOf, tryGit } from './run.ts'
import { printable } from '../text.ts'

export interface MergeBase {
  /** The top of the work tree, with symlinks resolved. */
  top: string
  commit: string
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
  const [head, target] = await Promise.all([commitOf(top, 'HEAD'), commitOf(top, base)])
  if (!head) throw problem('the current branch has no commit', 'Make a first commit, or remove coverage.patch.')
  if (!target) {
    const history = (await isShallow(top)) ? ' This clone is shallow: set fetch-depth: 0 on actions/checkout.' : ''
    throw problem(
      'git knows no commit of that name',
      `Check coverage.patch.base, or fetch it: git fetch origin BRANCH:refs/remotes/origin/BRANCH.${history}`,
    )
  }

  const shared = await tryGit(top, ['merge-base', target, head])
  if (shared.ok) return { top, commit: lineOf(shared.output) }
  if (await isShallow(top)) throw problem('the clone is too shallow to have its merge base with HEAD', DEEPEN)
  throw problem('it shares no history with HEAD', 'Set coverage.patch.base to the branch that this one started from.')
}

async function commitOf(top: string, ref: string): Promise<string | undefined> {
  const { ok, output } = await tryGit(top, ['rev-parse', '--verify', '--quiet', `${ref}^{commit}`])
  return ok ? /^[\da-f]+$/.exec(lineOf(output))?.[0] : undefined
}

async function isShallow(top: string): Promise<boolean> {
  return lineOf(await git(top, ['rev-parse', '--is-shallow-repository'])) === 'true'
}

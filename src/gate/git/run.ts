import { spawn } from 'node:child_process'
import { resolve as resolvePath } from 'node:path'
import { Problem, reasonOf } from '../../problem.ts'
import { printable } from '../text.ts'

export interface GitCall {
  /** An index file to use in place of the repository's. */
  index?: string
  input?: string
  /** Each is `name=value`. */
  settings?: string[]
}

export interface GitResult {
  ok: boolean
  code: number | null
  output: Buffer
  /** Git's own words for a failure, fit to print. */
  reason: string
}

// Git exports the first five to its hooks, where they are only right for the folder that the hook starts in.
const MISLEADING = /^GIT_(?:DIR|WORK_TREE|COMMON_DIR|INDEX_FILE|PREFIX|DIFF_OPTS|EXTERNAL_DIFF|\w+_PATHSPECS)$/i

const SETTINGS = [
  'core.quotePath=true',
  'core.safecrlf=false',
  'core.ignoreStat=false',
  // With these left on, writing even a private index runs the user's programs or adds files to the repository.
  'core.fsmonitor=',
  'core.hooksPath=/dev/null',
  'core.splitIndex=false',
  'index.sparse=false',
]

function environment(index: string | undefined): NodeJS.ProcessEnv {
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !MISLEADING.test(name))),
    GIT_INDEX_FILE: index,
    // A partial clone would otherwise fetch the files it lacks.
    GIT_ALLOW_PROTOCOL: '',
    GIT_LFS_SKIP_SMUDGE: '1',
    LC_ALL: 'C',
  }
}

export function tryGit(
  folder: string,
  args: string[],
  { index, input, settings = [] }: GitCall = {},
): Promise<GitResult> {
  const options = [...SETTINGS, ...settings].flatMap(setting => ['-c', setting])
  return new Promise((resolve, reject) => {
    const child = spawn('git', [...options, ...args], { cwd: folder, env: environment(index), windowsHide: true })
    const output: Buffer[] = []
    let errors = ''
    child.stdout.on('data', (chunk: Buffer) => output.push(chunk))
    child.stderr.setEncoding('utf8').on('data', (chunk: string) => (errors += chunk))
    // The pipe breaks when git stops early, and the exit code tells of that.
    child.stdin.on('error', () => {}).end(input)
    child.on('error', error => {
      const what = `git could not be started (${printable(reasonOf(error))}), so the change was not judged.`
      reject(new Problem(what, 'Install git and put it on the PATH, or remove coverage.patch.'))
    })
    child.on('close', code => {
      const reason = /^(?:fatal|error): (.*)/m.exec(errors)?.[1] ?? (reasonOf(errors) || `exit code ${code}`)
      resolve({ ok: code === 0, code, output: Buffer.concat(output), reason: printable(reason) })
    })
  })
}

export async function git(folder: string, args: string[], call?: GitCall): Promise<Buffer> {
  const { ok, output, reason } = await tryGit(folder, args, call)
  if (ok) return output
  throw failure(args[0], folder, reason)
}

export function failure(command: string, folder: string, reason: string): Problem {
  return new Problem(
    `git ${command} failed in ${printable(folder)} (${reason}), so the change was not judged.`,
    'Check that git diff works there. A partial clone needs the files of the base: clone without --filter.',
  )
}

export function lineOf(output: Buffer): string {
  return output.toString().replace(/\n$/, '')
}

export function wordsOf(output: Buffer): string[] {
  return output.toString().match(/\S+/g) ?? []
}

/** The fields of a command that was run with `-z`. */
export function fieldsOf(output: Buffer): string[] {
  return output.toString().split('\0').slice(0, -1)
}

/** Where one of git's own files is, which in a linked work tree is not under `.git`. */
export async function gitPath(top: string, file: string): Promise<string> {
  return resolvePath(top, lineOf(await git(top, ['rev-parse', '--git-path', file])))
}

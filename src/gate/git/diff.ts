import { Problem } from '../../problem.ts'
import { printable } from '../text.ts'

/** Lines as git counts them: from 1, split on `\n` only, with both ends included. */
export type LineRange = [first: number, last: number]

/** Flags for a patch that `addedLines` can read, and that none of the user's settings and attributes bear on. */
export const PATCH_FLAGS: string[] = [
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
]

const ESCAPES: Record<string, string> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' }
// Enough for a hunk header. The lines of a hunk may be longer than a string can be.
const LINE_START = 100

/** The added lines of each file in a patch that has no context lines. */
export function addedLines(patch: Buffer): Map<string, LineRange[]> {
  const files = new Map<string, LineRange[]>()
  let name: string | undefined
  let inHeader = false
  let isLink = false
  for (let start = 0, end = 0; start < patch.length; start = end + 1) {
    end = patch.indexOf(10, start)
    if (end < 0) end = patch.length
    const line = patch.toString('latin1', start, inHeader ? end : Math.min(end, start + LINE_START))
    if (line.startsWith('diff --git ')) {
      inHeader = true
      isLink = false
      name = undefined
    } else if (line.startsWith('@@ ')) {
      inHeader = false
      const [, first, count = '1'] = /^@@ -\S+ \+(\d+)(?:,(\d+))? @@/.exec(line) ?? unreadable(line)
      if (name === undefined || Number(count) === 0) continue
      if (!files.has(name)) files.set(name, [])
      files.get(name)!.push([Number(first), Number(first) + Number(count) - 1])
    } else if (inHeader && /^(?:new file mode|index \S+) 120000$/.test(line)) {
      isLink = true
    } else if (inHeader && !isLink && /^\+\+\+ "?b\//.test(line)) {
      name = unquote(line.slice('+++ '.length)).slice('b/'.length)
    }
  }
  return files
}

function unreadable(line: string): never {
  throw new Problem(
    `git wrote a diff that truecov cannot read ("${printable(line)}"), so the change was not judged.`,
    'Check that the git on the PATH is git itself, not a wrapper that changes its output.',
  )
}

/** The lines that are in both lists. Each is in order, with no overlap. */
export function commonLines(one: LineRange[], other: LineRange[]): LineRange[] {
  const common: LineRange[] = []
  for (let left = 0, right = 0; left < one.length && right < other.length;) {
    const [first, last] = [Math.max(one[left][0], other[right][0]), Math.min(one[left][1], other[right][1])]
    if (first <= last) common.push([first, last])
    if (one[left][1] === last) left++
    else right++
  }
  return common
}

// Git puts a tab after a name that has a space, and writes other awkward names as C strings of bytes.
function unquote(field: string): string {
  const name = field.replace(/\t$/, '')
  if (!name.startsWith('"')) return name
  const bytes = name
    .slice(1, -1)
    .replace(/\\([0-7]{3}|.)/g, (_, code: string) =>
      code.length === 3 ? String.fromCharCode(parseInt(code, 8)) : (ESCAPES[code] ?? code),
    )
  return Buffer.from(bytes, 'latin1').toString()
}

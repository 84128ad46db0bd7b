// What a command line shows of the Node process that it may start.
import fs from 'node:fs'
import { resolve } from 'node:path'

// Taken now, because tests spy on them.
const { closeSync, openSync, readSync, statSync } = fs

export interface Command {
  runsNode: boolean
  /** Whether it takes NODE_V8_COVERAGE away from what it runs. */
  dropsVariable: boolean
  /** Whether it turns Node's permission model on. */
  isRestricted: boolean
  /** Whether it stops a process with a signal that leaves time to save. */
  stopsProcess: boolean
}

const RUNS_NODE = /(?:^|[\s/\\"'])(?:node|nodejs|tsx|npm|npx|pnpm|yarn)(?:\.exe|\.cmd)?(?=$|[\s"'])/
const DROPS_VARIABLE = /\benv\s+(?:-i?|--ignore-environment)\s|\bNODE_V8_COVERAGE=|(?:-u|unset)[\s=]+NODE_V8_COVERAGE\b/
const PASSES_VARIABLE = /\bNODE_V8_COVERAGE="?\$\{?NODE_V8_COVERAGE\b/
const PERMISSION = /(?:^|[\s="'])--(?:experimental-)?permission(?=$|[\s"'])/
/** Node and its own flags, which end where the program's begin. */
const NODE_FLAGS =
  /\bnode(?:js|\.exe)?["']?(?:\s+(?:(?:-[rC]|--(?:require|import|loader|conditions|env-file|allow-fs-\w+))\s+\S+|-\S+))*|\bNODE_OPTIONS=(?:"[^"]*"|'[^']*'|\S*)/g
const KILL = /(?:^|[\s/;&|])p?kill(?:all)?\s(?!.*-(?:0|9|(?:s\s+)?(?:SIG)?KILL)\b)/

const FILES_AT_MOST = 8
const HEAD_BYTES = 8192

/** `words` are the file and its arguments. `options` is the value of NODE_OPTIONS. */
export function readCommand([file, ...args]: string[], cwd: string, options: string): Command {
  const line = [file === process.execPath ? 'node' : file, ...args].join(' ')
  // Not what Node is given to evaluate.
  const own = /^\S*node\S* /.test(line) ? line.replace(/\s(?:-e|-p|--eval|--print)[\s=][^]*/, '') : line
  const paths = own.split(/[\s"';]+/).filter(word => /\/|\.sh$/.test(word))
  const text = [own, ...paths.slice(0, FILES_AT_MOST).map(path => commandsIn(resolve(cwd, path)))].join('\n')
  return {
    runsNode: RUNS_NODE.test(text),
    dropsVariable: DROPS_VARIABLE.test(text) && !PASSES_VARIABLE.test(text),
    isRestricted: [options, ...(text.match(NODE_FLAGS) ?? [])].some(flags => PERMISSION.test(flags)),
    stopsProcess: KILL.test(own),
  }
}

/** The start of a shell script without its comments, or the `#!` line of any other script. */
function commandsIn(path: string): string {
  try {
    // Reading a pipe or a device would take from it.
    if (!statSync(path).isFile()) return ''
    const file = openSync(path, 'r')
    const head = Buffer.alloc(HEAD_BYTES)
    const text = head.toString('utf8', 0, readSync(file, head, 0, HEAD_BYTES, 0))
    closeSync(file)
    const [first = ''] = /^#!.*/.exec(text) ?? []
    return path.endsWith('.sh') || /sh\b/.test(first) ? text.replace(/^[ \t]*#.*/gm, '') : first
  } catch {
    return ''
  }
}

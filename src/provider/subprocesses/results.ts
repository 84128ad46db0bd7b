// What is left in the dump folder when the tests are over: late dumps, and notes of children that gave none.
import fs from 'node:fs'
import type { Engine } from '../../counting/engine.ts'
import { printable } from '../../gate/text.ts'
import { DumpFolder, isAlive, type Note } from '../../node/subprocesses/folder.ts'
import { settleChildren } from '../../node/subprocesses/requests.ts'
import { isInside, normalizePath, resolvePath } from '../../paths.ts'

const PATIENCE_MS = 5000

const CAUSES = {
  killed: [
    'was killed before it could write its counts',
    "Stop it with child.kill('SIGTERM') while it is idle, or have it call process.exit() on the signal. SIGKILL leaves no counts.",
  ],
  busy: ['is still running, and is too busy to write its counts', 'Let it exit before the test ends.'],
  env: ['was started with an env of its own, without NODE_V8_COVERAGE', 'Pass that variable on to it unchanged.'],
  permission: ['ran under --permission, where Node writes no counts', 'Test it without that flag too.'],
  thread: [
    'wrote no counts, as happens when it has an env of its own',
    'Pass NODE_V8_COVERAGE on to it, and let it end or idle before the test ends.',
  ],
}

export function finishSubprocesses(parent: string, engine: Engine): void {
  for (const name of new DumpFolder(parent).names().filter(each => each !== 'unused')) {
    const folder = new DumpFolder(`${parent}/${name}`)
    const silent = settleChildren(folder, PATIENCE_MS)
    for (const pid of folder.idsIn('running').map(Number)) {
      // A child that has just ended by itself has moved its note.
      const isGone = !isAlive(pid)
      const note = folder.read(pid, 'running')
      if (note && (isGone || silent.includes(pid))) nameChild(note, isGone ? 'killed' : 'busy', engine)
      if (isGone) folder.remove(pid, 'running')
    }
    for (const id of folder.idsIn('uncounted')) {
      const note = folder.read(id, 'uncounted')
      if (note) nameChild(note, note.cause!, engine)
      folder.remove(id, 'uncounted')
    }
    engine.receive({ scripts: [], dumps: folder.takeDumps() })
  }
}

/** Counts are certain to be missing only if the child ran a file of the project. Any other may be a mere tool. */
function nameChild({ command, cwd }: Note, cause: keyof typeof CAUSES, { root, notices }: Engine): void {
  const [what, wayOut] = CAUSES[cause]
  if (cause === 'thread') return void notices.warning(`a worker thread ${what}, so what it ran is not counted.`, wayOut)
  const script = [...command, ...command.flatMap(each => each.split(/[\s"']+/))]
    .filter(word => /\.[cm]?[jt]sx?$|[\\/]/.test(word) && !/[\0\n]/.test(word) && word.length < 1000)
    .map(word => resolvePath(resolvePath(root, normalizePath(cwd)), word))
    .find(path => isInside(root, path) && !path.includes('/node_modules/') && isFile(path))
  const child = script ? notices.name(script) : printable(command.join(' ').slice(-80))
  notices[script ? 'gap' : 'warning'](`the child process ${child} ${what}, so what it ran is not counted.`, wayOut)
}

const isFile = (path: string): boolean => fs.existsSync(path) && fs.statSync(path).isFile()

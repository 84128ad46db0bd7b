// `autoAttachSubprocess`, inside the processes. Each child loads this with `--require`, and a test worker calls `watch`.
import { setTimeout } from 'node:timers'
import { takeCoverage } from 'node:v8'
import { isMainThread } from 'node:worker_threads'
import { clock, currentFolder, DumpFolder } from './folder.ts'
import { hookChildren, type Parent } from './hooks.ts'
import { REQUEST, type Request, settleChildren } from './requests.ts'
import { Threads } from './threads.ts'

export interface Subprocesses {
  folder: string
  /** The dumps that hold what children and threads have run since the last call. */
  take(): Promise<string[]>
}

const FLAG = `--require ${JSON.stringify(__filename)}`
/** A child that lives this long after it saved its counts for a signal was not the one meant. */
const SIGNAL_MS = 1000

export function watch(path: string): Subprocesses {
  const folder = new DumpFolder(path)
  const threads = new Threads(folder)
  hookChildren({ folder, flag: FLAG, since: 0 })
  return {
    folder: path,
    async take() {
      await threads.save()
      settleChildren(folder)
      return folder.takeDumps()
    },
  }
}

function startAsChild(path: string): void {
  const { pid, env } = process
  const folder = new DumpFolder(path)
  const threads = new Threads(folder)
  const parent: Parent = { folder, flag: FLAG, since: clock() }
  hookChildren(parent)
  if (!isMainThread) return

  // The program sees the options that it was given.
  if (env.NODE_OPTIONS === FLAG) delete env.NODE_OPTIONS
  else if (env.NODE_OPTIONS) env.NODE_OPTIONS = env.NODE_OPTIONS.replace(` ${FLAG}`, '')

  const onExit = (): void => {
    for (const state of ['running', 'saved'] as const) folder.move(pid, state, 'exiting')
  }
  process.on('exit', onExit)
  // Node writes the dump by itself before a process ends itself with a signal.
  parent.onOwnSignal = signal => void (process.listenerCount(signal) === 0 && onExit())
  process.on(REQUEST, async () => {
    const request = folder.read<Request>(pid, 'asked')
    if (!request) return
    folder.move(pid, 'asked', 'saving')
    await threads.save()
    takeCoverage()
    // With a listener, the program runs on after the signal.
    if (request.signal && process.listenerCount(request.signal) === 0) {
      folder.move(pid, 'running', 'saved')
      setTimeout(() => folder.move(pid, 'saved', 'running'), SIGNAL_MS).unref()
    }
    folder.remove(pid, 'saving')
  })
  folder.write(pid, 'running', { command: process.argv, cwd: currentFolder(), since: parent.since })
}

// Other runtimes read NODE_OPTIONS too, and write no dumps.
const { bun, deno } = process.versions
if (module.isPreloading && process.env.NODE_V8_COVERAGE && !bun && !deno) startAsChild(process.env.NODE_V8_COVERAGE)

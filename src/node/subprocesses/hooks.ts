// Watches what a process does to its children: each gets the preload, and is asked for a dump before it is stopped.
import { ChildProcess } from 'node:child_process'
import { constants } from 'node:os'
import { resolve } from 'node:path'
import { before, bindingOf } from '../incremental/hooks.ts'
import { readCommand } from './command.ts'
import { currentFolder, type DumpFolder, isAlive } from './folder.ts'
import { requestDumps } from './requests.ts'

/** What `node:child_process` hands to the system. */
interface Spawn {
  file: string
  args?: string[]
  cwd?: string
  envPairs?: string[]
}

export interface Parent {
  folder: DumpFolder
  /** The flag that loads the preload. */
  flag: string
  /** Processes that began before this are not its descendants. */
  since: number
  onOwnSignal?(signal: string): void
}

const STOPS = /^SIG(?:TERM|INT|HUP)$/

export function hookChildren(parent: Parent): void {
  const onSpawn = (spawn: Spawn): void => prepare(spawn, parent)
  before(ChildProcess.prototype, 'spawn', onSpawn)
  before(ChildProcess.prototype, 'kill', function (this: ChildProcess, signal: string | number = 'SIGTERM') {
    if (this.pid && this.exitCode === null && this.signalCode === null) beforeSignal(this.pid, signal, parent)
  })
  before(process, '_kill', (pid: number, signal: number) => beforeSignal(Number(pid), signal, parent))
  try {
    // The one place that `spawnSync`, `execSync` and `execFileSync` all pass, however they were imported.
    before(bindingOf('spawn_sync'), 'spawn', onSpawn)
  } catch {
    // A runtime without it still counts such children when they exit.
  }
}

function prepare(spawn: Spawn, parent: Parent): void {
  if (!spawn?.envPairs) return
  const { file, args = [], envPairs } = spawn
  const { folder, flag } = parent
  const words = [file, ...args.slice(1)]
  const cwd = resolve(currentFolder(), spawn.cwd ?? '')
  const options = envPairs.find(pair => pair.startsWith('NODE_OPTIONS='))
  const { runsNode, dropsVariable, isRestricted, stopsProcess } = readCommand(words, cwd, options ?? '')
  if (stopsProcess) saveDescendants('SIGTERM', parent)
  const lacksVariable = !envPairs.includes(`NODE_V8_COVERAGE=${folder.path}`)
  if (runsNode && (lacksVariable || dropsVariable || isRestricted))
    folder.noteUncounted(isRestricted ? 'permission' : 'env', words, cwd)
  // Under the permission model, a preload that may not be read is fatal.
  if (lacksVariable || isRestricted || options?.includes(flag)) return
  spawn.envPairs = [
    ...envPairs.filter(pair => pair !== options),
    options ? `${options} ${flag}` : `NODE_OPTIONS=${flag}`,
  ]
}

function beforeSignal(pid: number, given: string | number, parent: Parent): void {
  const { folder } = parent
  const signal = typeof given === 'string' ? given.toUpperCase() : signalNamed(given)
  if (!signal) return
  // It has outlived the signal for which it last saved its counts.
  if (folder.read(pid, 'saved') && isAlive(pid)) folder.move(pid, 'saved', 'running')
  if (STOPS.test(signal) && pid !== process.pid) {
    // A group, or a shell, stands for processes that are not known here.
    if (!folder.read(pid, 'running')) saveDescendants(signal, parent)
    else requestDumps(folder, [pid], { signal })
    folder.remove(pid, 'saved')
  }
  if ([0, process.pid].includes(Math.abs(pid))) parent.onOwnSignal?.(signal)
}

function signalNamed(number: number): string | undefined {
  return Object.entries(constants.signals).find(([, each]) => each === number)?.[0]
}

function saveDescendants(signal: string, { folder, since }: Parent): void {
  const pids = folder.idsIn('running').filter(pid => (folder.read(pid, 'running')?.since ?? 0) > since)
  requestDumps(folder, pids.map(Number), { signal })
}

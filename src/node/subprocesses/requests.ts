// Asks running children for a dump. A handler for SIGTERM would keep a busy child from ending, and would change what
// libraries such as signal-exit do. So the request is SIGURG, which ends nobody, and it is sent before the real signal.
import { constants } from 'node:os'
import { clock, type DumpFolder, isAlive, sendSignal } from './folder.ts'

export const REQUEST = 'SIGURG'

export interface Request {
  /** The signal that comes next. */
  signal?: string
}

/** A child that is busy for longer loses its counts. */
const SEEN_MS = 2000
const WRITTEN_MS = 30_000

/** Blocks until each has written a dump, or has shown that it will not. Returns those that did not answer. */
export function requestDumps(folder: DumpFolder, pids: number[], request: Request, patience = SEEN_MS): number[] {
  const alive = pids.filter(isAlive)
  // Windows has no such signal.
  if (!constants.signals[REQUEST]) return alive
  for (const pid of alive) {
    folder.write(pid, 'asked', request)
    sendSignal(pid, constants.signals[REQUEST])
  }
  const silent = waitWhile(patience, alive, pid => folder.read(pid, 'asked') !== undefined)
  for (const pid of alive) folder.remove(pid, 'asked')
  return [...silent, ...waitWhile(WRITTEN_MS, alive, pid => folder.read(pid, 'saving') !== undefined)]
}

/** Gets the counts of all children so far into dumps. Returns those that did not answer. */
export function settleChildren(folder: DumpFolder, patience = SEEN_MS): number[] {
  const silent = requestDumps(folder, folder.idsIn('running').map(Number), {}, patience)
  const exiting = folder.idsIn('exiting').map(Number)
  const slow = waitWhile(patience, exiting, () => true)
  for (const pid of exiting) if (!slow.includes(pid)) folder.remove(pid, 'exiting')
  return silent
}

function waitWhile(ms: number, pids: number[], isBusy: (pid: number) => boolean): number[] {
  const end = clock() + ms
  while ((pids = pids.filter(pid => isBusy(pid) && isAlive(pid))).length > 0 && clock() < end)
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2)
  return pids
}

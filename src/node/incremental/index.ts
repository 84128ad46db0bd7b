// What a test file depends on besides its modules' counts. A worker loads this only for incremental runs.
import type { Inputs } from '../../payload.ts'
import { reasonOf } from '../../problem.ts'
import { FileWatcher } from './files.ts'
import { before, bindingOf } from './hooks.ts'
import { watchFunctionTexts } from './texts.ts'

interface State {
  files?: FileWatcher
  /** Why the test file must always run. */
  unfit?: string
  unavailable?: string
  texts: Set<string>
}

const STATE = Symbol.for('truecov.inputs')

/** A worker that runs several test files loads these once, so each later test file may depend on them too. */
const CACHED = /\.(?:[cm]?[jt]s|json|wasm)$/

export function start(ignored: string[]): void {
  const holder = process as { [STATE]?: State }
  const state = (holder[STATE] ??= install(ignored))
  watchFunctionTexts(state.texts)
}

function install(ignored: string[]): State {
  const state: State = { texts: new Set() }
  const note = (reason: string) => (): void => void (state.unfit ??= reason)
  try {
    state.files = new FileWatcher(ignored)
    const { subscribe } = process.getBuiltinModule('node:diagnostics_channel')
    const { Server, Socket } = process.getBuiltinModule('node:net')
    subscribe('child_process', note('it starts a process'))
    before(bindingOf('spawn_sync'), 'spawn', note('it starts a process'))
    subscribe('worker_threads', note('it starts a thread'))
    subscribe('udp.socket', note('it opens a socket'))
    before(Socket.prototype, 'connect', note('it opens a socket'))
    before(Server.prototype, 'listen', note('it opens a socket'))
    before(process, 'dlopen', () => void (state.unavailable ??= 'it loads a native addon'))
  } catch (error) {
    state.unavailable = `its runtime cannot be watched (${reasonOf(error)})`
  }
  return state
}

/** `modules` are the ids that Vitest has evaluated. */
export function take(modules: string[]): Inputs {
  const state = (process as { [STATE]?: State })[STATE]!
  const reads = state.files?.reads ?? new Map()
  const inputs: Inputs = {
    modules,
    reads: [...reads.values()],
    texts: [...state.texts],
    unfit: state.unavailable ?? state.unfit,
  }
  for (const [key, [kind, path]] of reads) if (kind !== 'file' || !CACHED.test(path)) reads.delete(key)
  state.texts.clear()
  state.unfit = undefined
  return inputs
}

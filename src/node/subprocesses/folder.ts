// The folder in NODE_V8_COVERAGE. Node writes a dump there when a process or thread ends by itself. Beside the dumps,
// each child process keeps a note of its state, so that one which dies without a dump is missed.
import fs from 'node:fs'

// Taken now, because tests spy on them.
const { closeSync, fstatSync, mkdirSync, openSync, readdirSync, readFileSync, readSync } = fs
const { renameSync, unlinkSync, writeFileSync } = fs

/**
 * `running` has counts that are in no dump. `saved` has written them for a signal that may end it. `exiting` is about
 * to write its last dump. `asked` and `saving` are a request for a dump, before and after the child has seen it.
 * `uncounted` is of a process or thread that will never write one.
 */
export type State = 'running' | 'saved' | 'exiting' | 'asked' | 'saving' | 'uncounted'

export interface Note {
  command: string[]
  cwd: string
  /** When the process began, by a clock that all processes share. */
  since?: number
  cause?: 'env' | 'permission' | 'thread'
}

/** These run inside the user's programs, which a folder that has gone must not stop. */
function quietly<T>(action: () => T): T | undefined {
  try {
    return action()
  } catch {
    return undefined
  }
}

/** A test may have removed it. */
export const currentFolder = (): string => quietly(() => process.cwd()) ?? '/'

export class DumpFolder {
  readonly path: string

  constructor(path: string) {
    this.path = path
  }

  names(): string[] {
    return quietly(() => readdirSync(this.path)) ?? []
  }

  idsIn(state: State): string[] {
    return this.names().flatMap(name => (name.endsWith(`.${state}`) ? name.slice(0, -state.length - 1) : []))
  }

  read<T = Note>(id: string | number, state: State): T | undefined {
    return quietly(() => JSON.parse(readFileSync(`${this.path}/${id}.${state}`, 'utf8')))
  }

  write(id: string | number, state: State, content: object): void {
    quietly(() => {
      mkdirSync(this.path, { recursive: true })
      writeFileSync(`${this.path}/${id}.new`, JSON.stringify(content))
      renameSync(`${this.path}/${id}.new`, `${this.path}/${id}.${state}`)
    })
  }

  move(id: string | number, from: State, to: State): void {
    quietly(() => renameSync(`${this.path}/${id}.${from}`, `${this.path}/${id}.${to}`))
  }

  remove(id: string | number, state: State): void {
    quietly(() => unlinkSync(`${this.path}/${id}.${state}`))
  }

  noteUncounted(cause: Note['cause'], command: string[], cwd: string = currentFolder()): void {
    this.write(`${process.pid}-${clock()}`, 'uncounted', { cause, command, cwd })
  }

  /** The dumps that are new since the last call. They are renamed, so that each is handed over once. */
  takeDumps(): string[] {
    const dumps = this.names().flatMap(name => (name.endsWith('.json') ? `${this.path}/${name}` : []))
    return dumps.filter(path => !isBeingWritten(path)).map(path => (renameSync(path, `${path}.taken`), `${path}.taken`))
  }
}

function isBeingWritten(dump: string): boolean {
  const file = openSync(dump, 'r')
  const last = Buffer.alloc(1)
  readSync(file, last, 0, 1, Math.max(0, fstatSync(file).size - 1))
  closeSync(file)
  return last.toString() !== '}' && isAlive(Number(/coverage-(\d+)-[^/]*$/.exec(dump)?.[1]))
}

/** Taken now, because tests replace timers and mock `process.kill`. */
const { bigint } = process.hrtime
const kill = Reflect.get(process, '_kill') as (pid: number, signal: number) => number

/** In milliseconds. */
export const clock = (): number => Number(bigint() / 1000n) / 1000

export const sendSignal = (pid: number, signal: number): boolean => kill.call(process, pid, signal) === 0

export function isAlive(pid: number): boolean {
  // A child that has ended keeps its id until its parent, which may be waiting here, has seen it.
  return pid > 1 && sendSignal(pid, 0) && !/\) Z /.test(quietly(() => readFileSync(`/proc/${pid}/stat`, 'utf8')) ?? '')
}

// A worker thread writes its dump when it ends. One that is left running is made to write it through the inspector,
// which also reaches threads that are busy or nested.
import { clearTimeout, setTimeout } from 'node:timers'
import { isMainThread, threadId } from 'node:worker_threads'
import type { DumpFolder } from './folder.ts'

const ANSWER_MS = 10_000

export class Threads {
  #live = new Set<number>()
  #folder: DumpFolder

  constructor(folder: DumpFolder) {
    this.#folder = folder
    process.on('worker', worker => {
      const id = worker.threadId
      worker.once('online', () => this.#live.add(id))
      worker.once('exit', () => this.#live.delete(id) && this.#expectDumpOf(id))
    })
  }

  async save(): Promise<void> {
    if (this.#live.size === 0) return
    const before = this.#folder.names()
    const ids = [...this.#live]
    await inEachThread(
      `process.env.NODE_V8_COVERAGE === ${JSON.stringify(this.#folder.path)} && process.getBuiltinModule('v8').takeCoverage()`,
    ).catch(() => {})
    for (const id of ids) if (this.#live.has(id)) this.#expectDumpOf(id, before)
  }

  #expectDumpOf(id: number, except: string[] = []): void {
    const dump = new RegExp(`^coverage-${process.pid}-\\d+-${id}\\.json`)
    if (!this.#folder.names().some(name => dump.test(name) && !except.includes(name)))
      this.#folder.noteUncounted('thread', process.argv)
  }
}

async function inEachThread(expression: string): Promise<void> {
  const session = new (process.getBuiltinModule('node:inspector/promises').Session)()
  if (isMainThread) session.connect()
  else session.connectToMainThread()
  const threads = new Map<string, { title: string; url: string }>()
  let onAnswer = (): void => {}
  session.on('NodeWorker.attachedToWorker', ({ params }) => void threads.set(params.sessionId, params.workerInfo))
  for (const event of ['NodeWorker.receivedMessageFromWorker', 'NodeWorker.detachedFromWorker'])
    session.on(event, ({ params }: { params: { sessionId: string } }) => threads.delete(params.sessionId) && onAnswer())
  // An answer from the inspector does not keep a process alive, but this timer does.
  let timer: NodeJS.Timeout | undefined
  const timeout = new Promise<void>(resolve => (timer = setTimeout(resolve, ANSWER_MS)))
  try {
    await session.post('NodeWorker.enable', { waitForDebuggerOnStart: false })
    // In a pool of threads, this one and its like have counts that a dump would take from their collectors.
    const own = [...threads.values()].find(({ title }) => title.startsWith(`[worker ${threadId}]`))
    for (const [id, { url }] of threads) if (url === own?.url) threads.delete(id)
    const answered = new Promise<void>(resolve => (onAnswer = () => void (threads.size === 0 && resolve())))
    const message = JSON.stringify({ id: 1, method: 'Runtime.evaluate', params: { expression } })
    session.removeAllListeners('NodeWorker.attachedToWorker')
    for (const sessionId of threads.keys())
      session.post('NodeWorker.sendMessageToWorker', { sessionId, message }).catch(() => {})
    onAnswer()
    await Promise.race([answered, timeout])
  } finally {
    clearTimeout(timer)
    session.disconnect()
  }
}

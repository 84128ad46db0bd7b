// The three ways to get a session with each target that another one starts, before it runs any code.
import { attempt, type Cdp, type Session, tunnel } from './session.ts'

export interface TargetInfo {
  /** CDP's name for it, or `process` or `thread`. */
  type: string
  url: string
  targetId?: string
  canAccessOpener?: boolean
}

export const isNode = (type: string): boolean => type === 'process' || type === 'thread'

export interface Child {
  session: Session
  info: TargetInfo
  isWaiting: boolean
}

/** Resolves when counting is on in the child. */
export type Adopt = (child: Child) => Promise<void>

interface Attached {
  sessionId: string
  targetInfo: TargetInfo
  waitingForDebugger: boolean
}

const AUTO_ATTACH = { autoAttach: true, waitForDebuggerOnStart: true, flatten: true }

/** A browser's pages, or the frames and workers of a page or a worker. */
export function watchTargets(parent: Session, adopt: Adopt): Promise<unknown> {
  const sessions = sessionsOf(parent, 'Target.detachedFromTarget')
  parent.on<Attached>('Target.attachedToTarget', ({ sessionId, targetInfo, waitingForDebugger }) => {
    const session = parent.flat(sessionId)
    sessions.set(sessionId, session)
    void adopt({ session, info: targetInfo, isWaiting: waitingForDebugger })
  })
  return attempt(parent, 'Target.setAutoAttach', AUTO_ATTACH)
}

/** A process's worker threads, however deeply nested. */
export function watchThreads(process: Cdp, adopt: Adopt): Promise<unknown> {
  const sessions = sessionsOf(process, 'NodeWorker.detachedFromWorker', 'NodeWorker.receivedMessageFromWorker')
  process.on<{ sessionId: string; workerInfo: { url: string }; waitingForDebugger: boolean }>(
    'NodeWorker.attachedToWorker',
    ({ sessionId, workerInfo, waitingForDebugger }) => {
      // Deno announces a worker twice.
      if (sessions.has(sessionId)) return
      const session = tunnel(process, 'NodeWorker.sendMessageToWorker', sessionId)
      sessions.set(sessionId, session)
      session.on('close', () => void attempt(process, 'NodeWorker.detach', { sessionId }))
      void adopt({ session, info: { type: 'thread', url: workerInfo.url }, isWaiting: waitingForDebugger })
    },
  )
  return attempt(process, 'NodeWorker.enable', { waitForDebuggerOnStart: true })
}

/**
 * The workers and worklets of a page whose session is Playwright's. Only a flat session holds a worker back once
 * Playwright has resumed it, and Playwright passes on no messages of such a session. So one session holds the worker,
 * and a second one counts in it.
 */
export function watchWorkers(page: Cdp, adopt: Adopt): Promise<unknown> {
  const sessions = sessionsOf(page, 'Target.detachedFromTarget', 'Target.receivedMessageFromTarget')
  page.on<Attached>('Target.attachedToTarget', async ({ sessionId: holder, targetInfo: info, waitingForDebugger }) => {
    if (!waitingForDebugger) return
    const counter = await attempt<Attached>(page, 'Target.attachToTarget', { targetId: info.targetId, flatten: false })
    if (counter) {
      const session = tunnel(page, 'Target.sendMessageToTarget', counter.sessionId)
      sessions.set(counter.sessionId, session)
      session.on('close', () => void attempt(page, 'Target.detachFromTarget', { sessionId: counter.sessionId }))
      await adopt({ session, info, isWaiting: true })
    }
    await attempt(page, 'Target.detachFromTarget', { sessionId: holder })
  })
  const filter = ['worker', 'worklet'].map(type => ({ type }))
  return page.send('Target.setAutoAttach', { ...AUTO_ATTACH, filter })
}

/** A table of sessions by id, each of which is closed at the event `detached`, and fed by `received`. */
function sessionsOf(parent: Cdp, detached: string, received?: string): Map<string, Session> {
  const sessions = new Map<string, Session>()
  parent.on<{ sessionId: string }>(detached, ({ sessionId }) => {
    sessions.get(sessionId)?.close()
    sessions.delete(sessionId)
  })
  if (received) {
    parent.on<{ sessionId: string; message: string }>(received, ({ sessionId, message }) =>
      sessions.get(sessionId)?.receive(message),
    )
  }
  return sessions
}

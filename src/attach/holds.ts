// Breakpoints at the places where a browser throws counts away. They change no code, and go with the session.
import { attempt, type Cdp } from './session.ts'

const UNLOAD_EVENTS = ['beforeunload', 'pagehide']

/** Pauses at each call of a built-in function, and gives the breakpoint's id. Every realm of an isolate shares the breakpoint. */
export async function holdAtCall(cdp: Cdp, expression: string): Promise<string | undefined> {
  const found = await attempt<{ result: { objectId?: string } }>(cdp, 'Runtime.evaluate', { expression, silent: true })
  const objectId = found?.result.objectId
  if (!objectId) return undefined
  return (await attempt<{ breakpointId: string }>(cdp, 'Debugger.setBreakpointOnFunctionCall', { objectId }))
    ?.breakpointId
}

/** Pauses when a document is left. That needs a listener, which is put in a world that the page cannot see. */
export function holdAtUnload(cdp: Cdp): Promise<unknown> {
  const source = UNLOAD_EVENTS.map(name => `addEventListener('${name}', () => {})`).join(';')
  return Promise.all([
    attempt(cdp, 'Page.enable'),
    attempt(cdp, 'Page.addScriptToEvaluateOnNewDocument', { source, worldName: 'truecov', runImmediately: true }),
    ...UNLOAD_EVENTS.map(eventName => attempt(cdp, 'DOMDebugger.setEventListenerBreakpoint', { eventName })),
  ])
}

/** A worker runs on to the end of the task in which it calls `close`. */
export function holdAtEndOfTask(cdp: Cdp): Promise<unknown> {
  return attempt(cdp, 'Runtime.evaluate', { expression: 'queueMicrotask(() => { debugger })', silent: true })
}

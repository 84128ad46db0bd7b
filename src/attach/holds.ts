// Breakpoints at the places where a browser throws counts away. They change no code, and go with the session.
import { attempt, type Cdp } from './session.ts'

export const OWN_LISTENER = 'truecov'
const UNLOAD_EVENTS = ['beforeunload', 'pagehide']
/** A page's own listeners for these may be the last code that it runs. */
const LAST_EVENTS = [...UNLOAD_EVENTS, 'visibilitychange', 'unload']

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
  const source = UNLOAD_EVENTS.map(name => `addEventListener('${name}', function ${OWN_LISTENER}() {})`).join(';')
  return Promise.all([
    attempt(cdp, 'Page.enable'),
    attempt(cdp, 'Page.addScriptToEvaluateOnNewDocument', { source, worldName: 'truecov', runImmediately: true }),
    ...LAST_EVENTS.map(eventName => attempt(cdp, 'DOMDebugger.setEventListenerBreakpoint', { eventName })),
  ])
}

/** Pauses again when the code that is paused has run to its end. */
export function holdAtEndOfTask(cdp: Cdp): Promise<unknown> {
  return attempt(cdp, 'Runtime.evaluate', { expression: 'queueMicrotask(() => { debugger })', silent: true })
}

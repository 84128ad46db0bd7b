// Runs in the page of a browser that has no V8. There the server adds counters to each file: see provider/counters.
import type { Payload } from '../payload.ts'

export const COUNTERS_COMMAND = '__truecovCounters'

/** The property of the top window in which each file keeps its counters, by the number that the server gave it. */
export const REGISTRY = '__truecov_counters__'

export interface CountedPayload extends Payload {
  counters: [file: number, counts: number[]][]
}

interface Page {
  __vitest_browser_runner__?: {
    config?: { browser?: { name?: string } }
    commands: { triggerCommand(name: string, parameters: unknown[]): Promise<void> }
  }
  location: { origin: string }
  navigator: { userAgent: string }
  top: { [REGISTRY]?: Record<number, Float64Array> }
}

const page = globalThis as unknown as Page

/** Takes the name of one of Vitest's browser instances. */
export const lacksV8 = (browser: string = ''): boolean => /firefox|webkit|safari/i.test(browser)

export const isWanted = (): boolean => lacksV8(page.__vitest_browser_runner__?.config?.browser?.name)

export function start(): Promise<void> {
  return page.__vitest_browser_runner__!.commands.triggerCommand(COUNTERS_COMMAND, [page.navigator.userAgent])
}

export async function take(): Promise<CountedPayload> {
  const counters: CountedPayload['counters'] = []
  for (const [file, counts] of Object.entries(page.top[REGISTRY] ?? {})) {
    if (!counts.some(Boolean)) continue
    counters.push([Number(file), Array.from(counts)])
    counts.fill(0)
  }
  return { scripts: [], counters, origin: page.location.origin }
}

export async function stop(): Promise<void> {}

// Runs in the page. Only the server can speak CDP, so each step is a browser command: see commands.ts.
import type { Payload } from '../payload.ts'
import { factoryMocks, type Mocker, watchFactoryMocks } from './mocks.ts'

export const COMMAND = '__truecov'

export type Step = 'start' | 'take' | 'stop'

interface Page {
  __vitest_browser_runner__?: { commands: { triggerCommand<T>(name: string, parameters: unknown[]): Promise<T> } }
  __vitest_mocker__?: Mocker
  location: { origin: string }
  navigator?: { userAgent?: string }
}

const page = globalThis as unknown as Page

export const isWorkerd = (): boolean => page.navigator?.userAgent === 'Cloudflare-Workers'

export function isBrowser(): boolean {
  // Cloudflare's plugin imitates the browser runner inside workerd, where node:inspector does the work.
  return page.__vitest_browser_runner__ !== undefined && !isWorkerd()
}

function ask<T>(step: Step): Promise<T> {
  return page.__vitest_browser_runner__!.commands.triggerCommand(COMMAND, [step, page.location.origin, factoryMocks()])
}

export function start(): Promise<void> {
  watchFactoryMocks(page.__vitest_mocker__)
  return ask('start')
}

export const take = (): Promise<Payload> => ask('take')
export const stop = (): Promise<void> => ask('stop')

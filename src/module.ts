// Loaded in every test worker and page, so the provider is imported only when it is asked for.
import type { CoverageProviderModule } from 'vitest/node'
import * as browser from './browser/collector.ts'
import * as counters from './browser/counters.ts'
import * as node from './node/collector.ts'
import { watchingInputs, watchingPage } from './node/incremental/load.ts'

/** In a variable, so that Vite does not follow it into Node-only code when it scans for a browser. */
const PROVIDER = './provider.js'

function collector(): typeof node {
  if (!browser.isBrowser()) return watchingInputs(node)
  return counters.isWanted() ? counters : watchingPage(browser)
}

export const providerModule: CoverageProviderModule = {
  startCoverage: () => collector().start(),
  takeCoverage: options => collector().take(options?.moduleExecutionInfo),
  stopCoverage: options => (options?.isolate === false ? undefined : collector().stop()),
  async getProvider() {
    const { V8CoverageProvider } = await import(/* @vite-ignore */ PROVIDER)
    return new V8CoverageProvider()
  },
}

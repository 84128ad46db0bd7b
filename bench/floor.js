// A provider that has V8 count, asks for the counts and drops them. No V8 provider can cost less.
import { Session } from 'node:inspector/promises'

const session = new Session()
const nothing = () => {}

export default {
  async startCoverage() {
    session.connect()
    await session.post('Profiler.enable')
    await session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true })
  },
  takeCoverage: () => session.post('Profiler.takePreciseCoverage').then(nothing),
  stopCoverage: nothing,
  getProvider() {
    let options
    return {
      name: 'v8',
      initialize: vitest => (options = vitest.config.coverage),
      resolveOptions: () => options,
      clean: nothing,
      onAfterSuiteRun: nothing,
      generateCoverage: nothing,
      reportCoverage: nothing,
    }
  },
}

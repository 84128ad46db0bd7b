// Firefox and WebKit have no V8, so the files that they load get counters. The code for that is loaded only for them.
import type { TestProject, Vitest } from 'vitest/node'
import { type CountedPayload, COUNTERS_COMMAND, lacksV8 } from '../../browser/counters.ts'
import type { Engine } from '../../counting/engine.ts'
import type { Loader } from '../../counting/host.ts'
import type { Payload } from '../../payload.ts'
import { registerBrowserCommand, reportersOf } from '../vitest.ts'
import type { CountingServer } from './server.ts'

export class BrowserCounters {
  /** By Vite's server, which the browsers of one project share. */
  #servers = new WeakMap<object, CountingServer>()

  constructor(vitest: Vitest, engine: Engine, isExact: boolean) {
    const wanting = vitest.projects.filter(({ config }) => config.browser?.enabled && lacksV8(config.browser.name))
    if (wanting.length === 0) return
    const serverOf = async (project: TestProject): Promise<CountingServer> => {
      const { CountingServer } = await import('./server.ts')
      const { vite } = project.browser!
      if (!this.#servers.has(vite)) this.#servers.set(vite, new CountingServer(project, engine, isExact))
      return this.#servers.get(vite)!
    }
    // A page's own HTML may load files before the page asks for anything.
    reportersOf(vitest).push({
      async onTestRunStart() {
        for (const project of wanting) if (project.browser) await serverOf(project)
      },
    })
    registerBrowserCommand(vitest, COUNTERS_COMMAND, async ({ project }: { project: TestProject }, agent: string) => {
      ;(await serverOf(project)).agents.add(agent)
    })
  }

  /** If a page sent counters: the ranges that V8 would have given, and the texts that they are ranges of. */
  read(payload: Payload | CountedPayload, project: TestProject): { payload: Payload; loader: Loader } | undefined {
    return 'counters' in payload ? this.#servers.get(project.browser!.vite)?.read(payload, project) : undefined
  }
}

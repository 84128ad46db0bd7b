// The server's side of browser coverage: one CDP session for each page.
import type { Profiler } from 'node:inspector'
import type { PageWorkers } from '../attach/page-workers.ts'
import type { Cdp } from '../attach/session.ts'
import { decodeEscapes, withoutQuery } from '../paths.ts'
import { COUNT_BLOCKS, hasStoppedCounting, packScript, type Payload, type ScriptShape, shapeOf } from '../payload.ts'
import { reasonOf } from '../problem.ts'
import type { Step } from './collector.ts'

export interface CommandContext {
  sessionId: string
  provider: { name: string; getCDPSession?(sessionId: string): Promise<Cdp> }
}

interface PageState {
  cdp?: Cdp
  workers?: PageWorkers
  unavailable?: string
  counting: boolean
  shapes: Map<string, ScriptShape>
  /** The paths that have had a mock's factory. V8 may report a script after the test file that loaded it. */
  mocked: Set<string>
}

type Command = (
  context: CommandContext,
  step: Step,
  origin: string,
  mocks: string[] | null,
) => Promise<Payload | undefined>

const VITESTS_OWN = /\/node_modules\/|\/__vitest_\w*\/|\/@id\/|\/@vite\//

const isProjects = (url: string, origin: string): boolean => url.startsWith(`${origin}/`) && !VITESTS_OWN.test(url)

export function createCommand(): Command {
  const pages = new Map<string, PageState>()
  return async (context, step, origin, mocks) => {
    if (!pages.has(context.sessionId))
      pages.set(context.sessionId, { counting: false, shapes: new Map(), mocked: new Set() })
    const page = pages.get(context.sessionId)!
    if (step === 'take') return take(page, origin, mocks)
    await (step === 'start' ? start(page, context, origin) : stop(page))
    return undefined
  }
}

async function start(page: PageState, { provider, sessionId }: CommandContext, origin: string): Promise<void> {
  await page.workers?.forget()
  if (page.counting) return
  try {
    if (!provider.getCDPSession) throw new Error(`the ${provider.name} provider has no CDP session`)
    if (page.cdp) {
      // Code left from the last test file lost its counters when coverage stopped, and V8 would reuse it.
      await page.cdp.send('HeapProfiler.collectGarbage')
    } else {
      page.cdp = await provider.getCDPSession(sessionId)
      const { PageWorkers } = await import('../attach/page-workers.ts')
      page.workers = new PageWorkers(page.cdp, url => isProjects(url, origin))
      await page.workers.watch()
    }
    await page.cdp.send('Profiler.enable')
    await page.cdp.send('Profiler.startPreciseCoverage', COUNT_BLOCKS)
    page.counting = true
  } catch (error) {
    page.unavailable = `its browser does not offer V8's profiler (${reasonOf(error)})`
  }
}

async function take(page: PageState, origin: string, mocks: string[] | null): Promise<Payload> {
  const { cdp, counting, shapes, mocked, unavailable } = page
  if (!cdp || !counting) return { scripts: [], unavailable }
  const { result } = await cdp.send<Profiler.TakePreciseCoverageReturnType>('Profiler.takePreciseCoverage')
  const ofWorkers = await page.workers!.take()
  if (hasStoppedCounting(result)) {
    await cdp.send('Profiler.startPreciseCoverage', COUNT_BLOCKS)
    return { scripts: ofWorkers.scripts, origin, losses: [...ofWorkers.losses, { cause: 'profiler' }] }
  }
  // Whether a mock's URL has the server's base, or its escapes, differs between versions.
  for (const url of mocks ?? []) mocked.add(decodeEscapes(withoutQuery(url)))
  const isMocked = (url: string): boolean => {
    const path = decodeEscapes(withoutQuery(url))
    return !mocks || [...mocked].some(each => path.endsWith(each))
  }
  const scripts = result
    .filter(({ url }) => isProjects(url, origin))
    .map(script => {
      if (!shapes.has(script.scriptId)) shapes.set(script.scriptId, shapeOf(script))
      return {
        ...packScript(script, shapes.get(script.scriptId)!),
        mayBeMock: isMocked(script.url) && hasShapeOfMock(script),
      }
    })
  return { scripts: [...scripts, ...ofWorkers.scripts], origin, losses: ofWorkers.losses }
}

/** What Vitest serves for a factory has its top level, and at most one callback. */
function hasShapeOfMock({ functions }: Profiler.ScriptCoverage): boolean {
  return functions.length <= 2
}

/** V8 keeps every script alive while it counts, so a page that goes on to other test files stops in between. */
async function stop(page: PageState): Promise<void> {
  if (!page.counting) return
  page.counting = false
  page.shapes.clear()
  await page.workers!.forget()
  await page.cdp!.send('Profiler.stopPreciseCoverage')
}

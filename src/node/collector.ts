// Collects through node:inspector, in Node, workerd and Bun. Built-in modules are fetched rather than imported,
// because with `provider: 'custom'` a browser loads this file too.
import type { Profiler, Session } from 'node:inspector'
import { isWorkerd } from '../browser/collector.ts'
import { isInside, pathOfUrl, relativePath, withoutQuery } from '../paths.ts'
import {
  type CollectorSettings,
  COUNT_BLOCKS,
  hasStoppedCounting,
  matcherOf,
  packScript,
  type Payload,
  type ScriptShape,
  SETTINGS_KEY,
  shapeOf,
  type SubprocessSettings,
} from '../payload.ts'
import { reasonOf } from '../problem.ts'
import { keepRewritten } from './rewritten.ts'
import type * as preload from './subprocesses/index.ts'

export type ExecutionInfo = Map<string, { startOffset: number }>

interface State {
  session?: Session
  unavailable?: string
  subprocesses?: preload.Subprocesses
  rewritten?: Map<string, string>
  /** By script id, or null for a script that is not wanted. V8 shows a script's extent only when its top level runs. */
  shapes: Map<string, ScriptShape | null>
}

const STATE = Symbol.for('truecov.collector')

/** On `process`, because this module is evaluated again between calls, and vm pools have a new global for each file. */
function state(): State {
  return ((process as { [STATE]?: State })[STATE] ??= { shapes: new Map() })
}

interface WorkerState {
  ctx?: { pool?: string }
  providedContext?: Record<string, CollectorSettings>
  config?: { experimental?: { viteModuleRunner?: boolean } }
}

const worker = (): WorkerState | undefined => (globalThis as { __vitest_worker__?: WorkerState }).__vitest_worker__
const settings = (): CollectorSettings | undefined => worker()?.providedContext?.[SETTINGS_KEY]

function post<T>(session: Session, method: string, parameters: object = {}): Promise<T> {
  return new Promise((resolve, reject) => {
    session.post(method, parameters, (error, result) => (error ? reject(error) : resolve(result as T)))
  })
}

export async function start(): Promise<void> {
  const current = state()
  const subprocesses = settings()?.subprocesses
  if (subprocesses) {
    current.subprocesses ??= watchSubprocesses(subprocesses)
    process.env.NODE_V8_COVERAGE = current.subprocesses.folder
  }
  if (worker()?.config?.experimental?.viteModuleRunner === false && !current.rewritten)
    keepRewritten((current.rewritten = new Map()))
  if (current.session) return
  try {
    const session = new (process.getBuiltinModule('node:inspector').Session)()
    session.connect()
    await post(session, 'Profiler.enable')
    await post(session, 'Profiler.startPreciseCoverage', COUNT_BLOCKS)
    current.session = session
  } catch (error) {
    current.unavailable = isWorkerd()
      ? 'the Worker lacks the compatibility flags enable_nodejs_inspector_module and enable_nodejs_inspector_local_dev'
      : `node:inspector does not work there (${reasonOf(error)})`
  }
}

/** Each worker has a folder of its own, so that a dump belongs to the test file that it runs. */
function watchSubprocesses({ folder, preload: path }: SubprocessSettings): preload.Subprocesses {
  const { watch }: typeof preload = process.getBuiltinModule('node:module').createRequire(path)(path)
  return watch(`${folder}/${process.getBuiltinModule('node:crypto').randomUUID()}`)
}

export async function take(executionInfo?: ExecutionInfo): Promise<Payload> {
  const { session, shapes, subprocesses, rewritten, unavailable } = state()
  if (!session) return { scripts: [], unavailable: unavailable ?? 'its pool never started coverage' }
  const { result } = await post<Profiler.TakePreciseCoverageReturnType>(session, 'Profiler.takePreciseCoverage')
  const dumps = await subprocesses?.take()
  if (hasStoppedCounting(result)) {
    // For the worker's later test files.
    await post(session, 'Profiler.startPreciseCoverage', COUNT_BLOCKS)
    return { scripts: [], dumps, losses: [{ cause: 'profiler' }] }
  }
  learnShapes(result, shapes, executionInfo)
  const scripts = result.flatMap(script => {
    const shape = shapes.get(script.scriptId)
    return shape ? [{ ...packScript(script, shape), text: rewritten?.get(script.url) }] : []
  })
  return { scripts, dumps }
}

function learnShapes(scripts: Profiler.ScriptCoverage[], shapes: State['shapes'], executionInfo?: ExecutionInfo): void {
  const isExcluded = exclusionsOf(settings())
  const latest = new Map<string, ScriptShape>()
  const unknown = scripts.filter(({ scriptId }) => !shapes.has(scriptId))
  for (const script of unknown.sort((a, b) => Number(b.scriptId) - Number(a.scriptId))) {
    const id =
      script.url.startsWith('node:') || script.url.includes('/node_modules/') ? undefined : pathOfUrl(script.url)
    if (!id || isExcluded(withoutQuery(id))) {
      shapes.set(script.scriptId, null)
      continue
    }
    const recorded = executionInfo?.get(id) ?? executionInfo?.get(script.url) ?? executionInfo?.get(withoutQuery(id))
    const shape = shapeOf(script, recorded?.startOffset)
    // Vitest keeps only a module's latest wrapper. An earlier one, as outside a web worker, differs as the lengths do.
    const later = shape.startOffset > 0 ? latest.get(id) : undefined
    if (later) shape.otherOffset = later.startOffset + shape.length - later.length
    else if (shape.startOffset > 0) latest.set(id, shape)
    shapes.set(script.scriptId, shape)
  }
}

function exclusionsOf(given?: CollectorSettings): (path: string) => boolean {
  const matches = matcherOf(given?.excluded ?? [])
  return path => !!given && isInside(given.root, path) && matches(relativePath(given.root, path))
}

export async function stop(): Promise<void> {
  const current = state()
  const { session } = current
  // These pools end the worker next, and stopping would cost a walk over its heap.
  if (!session || /^(?:forks|threads)$/.test(worker()?.ctx?.pool ?? '')) return
  current.session = undefined
  current.shapes.clear()
  await post(session, 'Profiler.stopPreciseCoverage')
  session.disconnect()
}

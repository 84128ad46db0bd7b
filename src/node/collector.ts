// Collects through node:inspector, in Node, workerd and Bun. Built-in modules are fetched rather than imported,
// because with `provider: 'custom'` a browser loads this file too.
import type { Profiler, Session } from 'node:inspector'
import { isInside, pathOfUrl, relativePath, withoutQuery } from '../paths.ts'
import {
  type CollectorSettings,
  packScript,
  type Payload,
  type ScriptShape,
  SETTINGS_KEY,
  shapeOf,
} from '../payload.ts'
import { reasonOf } from '../problem.ts'
import { takeDumps, watchSubprocesses } from './subprocesses.ts'

export type ExecutionInfo = Map<string, { startOffset: number }>

interface State {
  session?: Session
  unavailable?: string
  dumpFolder?: string
  /** By script id, or null for a script that is not wanted. V8 shows a script's extent only when its top level runs. */
  shapes: Map<string, ScriptShape | null>
}

const STATE = Symbol.for('truecov.collector')

/** On `process`, because this module is evaluated again between calls, and vm pools have a new global for each file. */
function state(): State {
  return ((process as { [STATE]?: State })[STATE] ??= { shapes: new Map() })
}

function settings(): CollectorSettings | undefined {
  const { __vitest_worker__: worker } = globalThis as {
    __vitest_worker__?: { providedContext?: Record<string, CollectorSettings> }
  }
  return worker?.providedContext?.[SETTINGS_KEY]
}

function post<T>(session: Session, method: string, parameters: object = {}): Promise<T> {
  return new Promise((resolve, reject) => {
    session.post(method, parameters, (error, result) => (error ? reject(error) : resolve(result as T)))
  })
}

export async function start(): Promise<void> {
  const current = state()
  const dumpFolder = settings()?.dumpFolder
  if (dumpFolder) current.dumpFolder = watchSubprocesses(dumpFolder, current.dumpFolder)
  if (current.session) return
  try {
    const session = new (process.getBuiltinModule('node:inspector').Session)()
    session.connect()
    await post(session, 'Profiler.enable')
    await post(session, 'Profiler.startPreciseCoverage', { callCount: true, detailed: true })
    current.session = session
  } catch (error) {
    current.unavailable = `node:inspector does not work there (${reasonOf(error)})`
  }
}

export async function take(executionInfo?: ExecutionInfo): Promise<Payload> {
  const { session, shapes, dumpFolder, unavailable } = state()
  if (!session) return { scripts: [], unavailable: unavailable ?? 'its pool never started coverage' }
  const { result } = await post<Profiler.TakePreciseCoverageReturnType>(session, 'Profiler.takePreciseCoverage')
  const isExcluded = exclusionsOf(settings())
  const payload: Payload = { scripts: [], dumps: dumpFolder ? takeDumps(dumpFolder) : undefined }
  for (const script of result) {
    let shape = shapes.get(script.scriptId)
    if (shape === undefined) {
      const id = script.url.includes('/node_modules/') ? undefined : pathOfUrl(script.url)
      const recorded =
        id && (executionInfo?.get(id) ?? executionInfo?.get(script.url) ?? executionInfo?.get(withoutQuery(id)))
      shape = !id || isExcluded(withoutQuery(id)) ? null : shapeOf(script, recorded ? recorded.startOffset : undefined)
      shapes.set(script.scriptId, shape)
    }
    if (shape) payload.scripts.push(packScript(script, shape))
  }
  return payload
}

function exclusionsOf(given?: CollectorSettings): (path: string) => boolean {
  const patterns = given?.excluded.map(source => new RegExp(source)) ?? []
  return path =>
    !!given && isInside(given.root, path) && patterns.some(pattern => pattern.test(relativePath(given.root, path)))
}

export async function stop(): Promise<void> {
  const current = state()
  const { session } = current
  if (!session) return
  current.session = undefined
  current.shapes.clear()
  await post(session, 'Profiler.stopPreciseCoverage')
  session.disconnect()
}

// Adds a test file's inputs to what the collector sends, if the run is incremental.
import { type CollectorSettings, type Payload, SETTINGS_KEY } from '../../payload.ts'
import { reasonOf } from '../../problem.ts'
import { watchFunctionTexts } from './texts.ts'

/** In a variable, so that it stays a file of its own, which other runs never load. */
const WATCHER = './inputs.js'

interface WorkerState {
  providedContext?: Record<string, CollectorSettings>
  moduleExecutionInfo?: Map<string, unknown>
  /** On 3.2, where only this has the queries of ids. */
  moduleCache?: Map<string, { evaluated?: boolean }>
}

const worker = (): WorkerState | undefined => (globalThis as { __vitest_worker__?: WorkerState }).__vitest_worker__
const watcher = (): Promise<typeof import('./index.ts')> => import(/* @vite-ignore */ WATCHER)

interface Collector {
  start(): Promise<void>
  take(evaluated?: Map<string, never>): Promise<Payload>
}

export function watchingInputs<T extends Collector>(collector: T): T {
  const ignored = worker()?.providedContext?.[SETTINGS_KEY]?.notInputs
  if (!ignored) return collector
  return {
    ...collector,
    async start() {
      // A failure shows again when the inputs are taken.
      const inputs = await watcher().catch(() => undefined)
      await collector.start()
      inputs?.start(ignored)
    },
    async take(evaluated) {
      const inputs = await watcher()
        .then(({ take }) => take(idsOf(evaluated)))
        .catch(error => ({
          modules: [],
          reads: [],
          texts: [],
          unfit: `its runtime cannot be watched (${reasonOf(error)})`,
        }))
      return { ...(await collector.take(evaluated)), inputs }
    },
  }
}

const pageTexts = new Set<string>()

/** The server adds what a page loads. A page has no settings yet at the start, so the server's answer tells it. */
export function watchingPage<T extends Collector>(collector: T): T {
  return {
    ...collector,
    async start() {
      const answer = (await collector.start()) as Payload | undefined
      if (answer?.inputs) watchFunctionTexts(pageTexts)
    },
    async take() {
      const { inputs, ...payload } = await collector.take()
      return { ...payload, inputs: inputs && { ...inputs, texts: [...pageTexts] } }
    },
  }
}

function idsOf(evaluated: Map<string, unknown> | undefined): string[] {
  const { moduleExecutionInfo, moduleCache = [] } = worker()!
  const queried = [...moduleCache].flatMap(([id, module]) => (module.evaluated && id.includes('?') ? id : []))
  return [...(evaluated ?? moduleExecutionInfo!).keys(), ...queried]
}

// What Node writes to the folder in NODE_V8_COVERAGE.
import type { Profiler } from 'node:inspector'
import { scriptsOfDump } from '../../counting/engine.ts'
import type { ImportContext } from './context.ts'

interface Dump {
  result: Profiler.ScriptCoverage[]
}

export function isDump(data: unknown): data is Dump {
  return Array.isArray((data as Dump | null)?.result)
}

export async function countDump({ result }: Dump, { engine, add, otherVersion }: ImportContext): Promise<void> {
  for (const script of scriptsOfDump(result)) {
    const plan = await engine.planner.planForOutside(script, otherVersion)
    if (plan) engine.apply(plan, script, add)
  }
}

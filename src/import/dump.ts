// What Node writes to the folder in NODE_V8_COVERAGE.
import type { Profiler } from 'node:inspector'
import { scriptsOfDump } from '../provider/tally.ts'
import type { Intake } from './intake.ts'

interface Dump {
  result: Profiler.ScriptCoverage[]
}

export function isDump(data: unknown): data is Dump {
  return Array.isArray((data as Dump | null)?.result)
}

export async function countDump({ result }: Dump, { tally, add, otherVersion }: Intake): Promise<void> {
  for (const script of scriptsOfDump(result)) {
    const plan = await tally.planner.planForOutside(script, otherVersion)
    if (plan) tally.apply(plan, script, add)
  }
}

// What Playwright's `page.coverage.stopJSCoverage()` returns.
import type { Profiler } from 'node:inspector'
import { packScript, shapeOf } from '../../payload.ts'
import type { ImportContext } from './context.ts'

type Entry = Profiler.ScriptCoverage & { source?: string }

export function isPageCoverage(data: unknown): data is Entry[] {
  return Array.isArray(data) && data.every(entry => typeof entry?.url === 'string' && Array.isArray(entry.functions))
}

export async function countPage(entries: Entry[], { engine, scripts, add, name }: ImportContext): Promise<void> {
  for (const entry of entries) {
    const { url, source: text } = entry
    const script = packScript(entry, shapeOf(entry))
    const plan = await scripts.plan({ url, text, script, name: `${url.slice(0, 200) || 'a script'} in ${name}` })
    if (plan) engine.apply(plan, script, add)
  }
}

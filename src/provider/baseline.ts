import type { StoredBaseline } from '../merge/stored/baseline.ts'
import { Problem } from '../problem.ts'

/** A branch's first run may have no baseline yet, and a comparison is no gate, so a fault here only gets a message. */
export async function baselineOf(given: string, root: string): Promise<StoredBaseline> {
  const { readBaseline } = await import('../merge/stored/baseline.ts')
  try {
    return readBaseline(given, root)
  } catch (error) {
    if (!(error instanceof Problem)) throw error
    return { caveat: error }
  }
}

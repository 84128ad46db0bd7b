import type { Engine } from '../../counting/engine.ts'
import type { AddCounts } from '../../counting/sums.ts'
import type { ScriptPlanner } from './scripts.ts'

/** What the reader of each format is given. */
export interface ImportContext {
  /** The imported file, as messages name it. */
  name: string
  engine: Engine
  scripts: ScriptPlanner
  add: AddCounts
  otherVersion(path: string): void
}

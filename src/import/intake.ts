import type { AddCounts } from '../provider/ledger.ts'
import type { Tally } from '../provider/tally.ts'

/** What the reader of each format is given. */
export interface Intake {
  /** The imported file, as messages name it. */
  name: string
  tally: Tally
  add: AddCounts
  otherVersion(path: string): void
}

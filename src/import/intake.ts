import type { Counts } from '../provider/ledger.ts'
import type { Tally } from '../provider/tally.ts'

/** What the reader of each format is given. */
export interface Intake {
  /** The imported file, as messages name it. */
  name: string
  tally: Tally
  /** The reader adds to these. */
  counts: Counts
  otherVersion(path: string): void
}

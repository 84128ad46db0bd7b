// The state of one comparison of two trees, and the few ways in which it changes.
import type { Compiler } from '../rules.ts'
import type { Constants } from '../trees/constants.ts'
import { measure, type Part, type Tree } from '../trees/part.ts'
import { stemOf } from '../trees/summary.ts'
import type { MapHints } from './hints.ts'

export interface Match {
  source: Tree
  script: Tree
  constants: Constants
  hints: MapHints
  compilers: Compiler[]
  /** Whether the compiler folds, joins and inlines code, so that code may have run of which nothing is left. */
  folds: boolean
  /** The source's parts that the map and their own kind or word agree on. */
  confirmed: Set<Part>
  /** The source's leaves that the map finds in several places. */
  copied: Set<Part>
}

export function pair(part: Part, mate: Part): void {
  part.mate = mate
  mate.mate = part
}

export function unpair(part: Part): void {
  if (part.mate) part.mate.mate = undefined
  part.mate = undefined
}

/** Pairs two parts with one hash, and all that is in them. */
export function pairWhole({ source, script }: Match, part: Part, mate: Part): boolean {
  const size = part.last - part.index
  if (size !== mate.last - mate.index) return false
  for (let step = 0; step <= size; step++) {
    const [ours, theirs] = [source[part.index + step], script[mate.index + step]]
    if (ours.kind !== theirs.kind || ours.mate || theirs.mate) return false
  }
  for (let step = 0; step <= size; step++) pair(source[part.index + step], script[mate.index + step])
  return true
}

export function remeasure({ source, script }: Match): void {
  measure(source, true)
  measure(script, false)
}

/** Whether two leaves, or two parts without regard to their children, are the same. */
export function isSame(part: Part, other: Part): boolean {
  if (part.kind !== other.kind) return false
  if (part.kind !== 'Word') return part.kind === 'Function' || part.word === other.word
  if (part.isNameless !== other.isNameless) return part.word === other.word && part.role !== other.role
  if (part.isNameless) return true
  return part.word === other.word || part.alias === other.alias
}

/** Whether a word is declared or assigned to. The two become each other. */
export const isTarget = ({ role, parent, slot }: Part): boolean =>
  role === 'binding' || (parent!.kind === 'AssignmentExpression' && slot === 0)

/** Whether `other` may be the word `part` under a name that a compiler gave it. */
export function isRenamed(part: Part, other: Part): boolean {
  if (part.kind !== 'Word' || other.kind !== 'Word') return false
  if (part.word[0] === '#' && other.word[0] === '#') return true
  if (other.role !== 'variable' && other.role !== 'binding') return false
  return (
    part.role !== 'text' &&
    stemOf(part.alias) !== '' &&
    stemOf(part.alias) === stemOf(other.alias).slice(-stemOf(part.alias).length)
  )
}

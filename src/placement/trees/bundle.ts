import { lastAtMost } from '../../arrays/search.ts'
import type { Rewrite } from '../rules.ts'
import type { Segments } from '../segments.ts'

/** Leaves out the statements of a bundle's other sources, so that each source costs only its own size. */
export function ownCodeOf({ inScript, inSource }: Segments): Rewrite[] {
  if (!inSource.includes(-1)) return []
  const isOthers = (start: number, end: number): boolean => {
    const at = lastAtMost(inScript, start)
    return (at < 0 || inSource[at] === -1) && !(inScript[at + 1] < end)
  }
  return [({ type, start, end }) => (/Statement$|Declarat/.test(type) && isOthers(start, end) ? null : undefined)]
}

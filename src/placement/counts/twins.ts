// A minifier joins arms that say the same: `if (a) return; if (b) return` becomes `if (a || b) return`.
import { append } from '../../arrays/search.ts'
import { isDecision, type Part, type Tree } from '../trees/part.ts'

/** How many equal parts on each side are looked at. */
const NEARBY = 32

const isArm = (part: Part): boolean => part.parent?.kind === 'ConditionalExpression' && part.slot > 0

/** Gives the parts with a partner that a part without one may have been joined to. */
export function twinsIn(source: Tree, text: string): (part: Part) => Part[] {
  const groups = new Map<string, Part[]>()
  const places = new Map<Part, [group: Part[], at: number]>()
  for (const part of source) {
    if (!part.isStatement && !isArm(part)) continue
    const key = `${chainOf(part).parent?.index} ${part.hash}`
    append(groups, key, part)
    places.set(part, [groups.get(key)!, groups.get(key)!.length - 1])
  }
  const textOf = ({ start, end }: Part): string => text.slice(start, end).replace(/[\s;]/g, '')
  return part => {
    const [group, at] = places.get(part) ?? [[], 0]
    const isTwin = (other: Part): boolean =>
      (other.mate !== undefined || other.paired > 0) && other.parent !== part.parent && textOf(other) === textOf(part)
    const sibling = isArm(part)
      ? group.slice(Math.max(0, at - 1), at + 2).filter(other => other.parent === part.parent && other.paired > 0)
      : []
    const nearest = [
      group.slice(Math.max(0, at - NEARBY), at).findLast(isTwin),
      group.slice(at + 1, at + NEARBY).find(isTwin),
    ]
    return [...sibling, ...nearest.filter(twin => twin !== undefined)]
  }
}

/** The outermost of the decisions that lead straight to a part. Only the arms of these, and what follows, are joined. */
function chainOf(part: Part): Part {
  const isLink = (holder: Part): boolean =>
    isDecision(holder) ||
    holder.kind.startsWith('Switch') ||
    (holder.kind === 'Block' && /^(?:If|Switch)/.test(holder.parent?.kind ?? ''))
  for (let steps = 0; steps < NEARBY && part.parent && isLink(part.parent); steps++) part = part.parent
  return part
}

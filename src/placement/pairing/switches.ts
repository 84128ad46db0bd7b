// A minifier puts earlier statements into the head of a `switch`, and drops the clauses that change nothing.
import type { Part } from '../trees/part.ts'
import { imageOf } from './holders.ts'
import { type Match, pair } from './match.ts'

export function pairSwitches(match: Match): void {
  for (const part of match.source) {
    if (part.kind !== 'SwitchStatement') continue
    const other = part.mate ?? switchOn(match, part.children[0])
    if (other?.kind !== part.kind || (other.mate && other.mate !== part)) continue
    pair(part, other)
    const free = other.children.slice(1).filter(({ mate }) => !mate)
    const open = part.children.slice(1).filter(({ mate }) => !mate)
    for (const clause of open) {
      const [ours, theirs] = [open, free].map(clauses => clauses.filter(each => hasSameTest(clause, each)))
      const mate = ours.length === theirs.length ? theirs[ours.indexOf(clause)] : undefined
      if (mate && !mate.mate) pair(clause, mate)
    }
  }
}

function switchOn(match: Match, subject: Part): Part | undefined {
  let image = subject.high >= 0 ? imageOf(match, subject) : undefined
  while (image?.parent && !image.isStatement && image.parent.kind !== 'SwitchStatement') {
    const { parent } = image as Part & { parent: Part }
    const isLast = parent.kind === 'SequenceExpression' && parent.children.at(-1) === image
    image = isLast || subject.covers(parent) ? parent : undefined
  }
  return image?.slot === 0 && !image.isStatement ? image.parent : undefined
}

function hasSameTest({ children: [test] }: Part, { children: [other] }: Part): boolean {
  return test.hash === other.hash || (test.high >= 0 && other.covers(test) && test.covers(other))
}

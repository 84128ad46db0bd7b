import type { Constants } from './constants.ts'
import { targetOf } from './jumps.ts'
// The code that can never run, which compilers drop.
import { isDecision, isJump, type Part, partsIn, type Tree } from './part.ts'

/** A plugin may have removed a jump, so it counts for more if it is found in the script. */
const [JUMPS, JUMP_IS_LEFT] = [1, 2]

const isDeclaredFunction = ({ node }: Part): boolean => node.type === 'FunctionDeclaration'

/** The outermost parts that a constant rules out, and those that nothing leads to and of which nothing is left. */
export function deadParts(source: Tree, constants: Constants): Part[] {
  const { ends, skipped } = endsOf(source, constants)
  const dead: Part[] = []
  const isPastEnd = new Uint8Array(source.length)
  for (let index = 1; index < source.length; index++) {
    const part = source[index]
    const { parent, slot } = part as Part & { parent: Part }
    const before = part.isStatement ? parent.children[slot - 1] : undefined
    if (before) isPastEnd[index] = ends[before.index] | isPastEnd[before.index]
    const isIdleHandler =
      parent.kind === 'TryStatement' && (slot === 1 || slot === 2) && !mayThrow(source, parent.children[0])
    const isUnreached = (isPastEnd[index] && !isDeclaredFunction(part)) || isIdleHandler || skipped.has(part)
    const isRuledOut =
      parent.kind === 'Loop'
        ? slot > 1 && constants.isTruthy(parent.children[1]) === false
        : slot > 0 && isDecision(parent) && constants.outcomeOf(parent) === (slot === 2)
    const isCutOff = isPastEnd[index] & JUMP_IS_LEFT && !isDeclaredFunction(part)
    if (!isRuledOut && !isCutOff && !(isUnreached && part.paired === 0 && !part.mate)) continue
    dead.push(part)
    index = part.last
  }
  return dead
}

const mayThrow = (source: Tree, part: Part): boolean =>
  part.works || [...partsIn(source, part)].some(({ role, owner }) => role === 'variable' && owner === part.owner)

/** `ends` has those flags for each statement that never runs to its end. `skipped` are the clauses that nothing leads to. */
function endsOf(source: Tree, constants: Constants): { ends: Uint8Array; skipped: Set<Part> } {
  const ends = new Uint8Array(source.length)
  const skipped = new Set<Part>()
  const broken = new Set(source.filter(({ kind }) => kind === 'BreakStatement').map(targetOf))
  for (let index = source.length - 1; index >= 0; index--) {
    const part = source[index]
    const { kind, children } = part
    const [first, second, third, fourth] = children.slice(0, 4).map(child => ends[child.index])
    if (kind === 'Block') ends[index] = children.reduce((all, child) => all | ends[child.index], 0)
    else if (kind === 'TryStatement') {
      const isCaught = children[2].kind === 'Block' && mayThrow(source, children[0])
      ends[index] = fourth | (first & (isCaught ? third : first))
    } else if (kind === 'IfStatement') {
      const outcome = constants.outcomeOf(part)
      ends[index] = outcome === undefined ? second & third : outcome ? second : third
    } else if (kind === 'SwitchStatement') {
      const { passed, isExhaustive } = constants.clausesOf(part)
      let goesOn = false
      for (const clause of children.slice(1)) {
        const [, body] = clause.children
        if (!goesOn && passed.has(clause) && !body.children.some(isDeclaredFunction)) skipped.add(clause)
        else goesOn = !ends[body.index]
      }
      if (isExhaustive && !goesOn && !broken.has(part)) ends[index] = JUMPS
    } else if (kind === 'LabeledStatement' && !broken.has(part)) ends[index] = first
    else if (kind === 'Loop' && !broken.has(part))
      ends[index] = children[1].kind === 'Nothing' || constants.isTruthy(children[1]) ? JUMPS : 0
    else if (isJump(part)) ends[index] = part.mate || part.paired > 0 ? JUMPS | JUMP_IS_LEFT : JUMPS
  }
  return { ends, skipped }
}

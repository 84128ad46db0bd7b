// The code that can never run, which compilers drop. This follows from the source alone.
import { constantOf } from '../../flow/constants.ts'
import { isDecision, isJump, type Part, partsIn, type Tree } from '../trees/part.ts'

/** What is known of a value before the program runs. */
interface Known {
  isTruthy?: boolean
  isNullish?: boolean
}

const UNSEEN: Known = {}
const OBJECT: Known = { isTruthy: true, isNullish: false }

export class Constants {
  #known: Known[]

  constructor(source: Tree) {
    this.#known = source.map(() => UNSEEN)
    for (let index = source.length - 1; index >= 0; index--) this.#known[index] = this.#evaluate(source[index])
  }

  isTruthy(part: Part): boolean | undefined {
    return this.#known[part.index].isTruthy
  }

  /** Whether a decision always goes to its first arm, or right operand, or never does. */
  outcomeOf({ word, children: [test] }: Part): boolean | undefined {
    const { isTruthy, isNullish } = this.#known[test.index]
    if (word === '??') return isNullish
    return word === '||' && isTruthy !== undefined ? !isTruthy : isTruthy
  }

  #evaluate(part: Part): Known {
    const { kind, node, word, children } = part
    const known = (slot: number): Known => this.#known[children.at(slot)!.index]
    if (part.role === 'literal') {
      const constant = word === 'undefined' && node.type !== 'Literal' ? { value: undefined } : constantOf(node)
      return constant ? { isTruthy: Boolean(constant.value), isNullish: constant.value == null } : UNSEEN
    }
    switch (kind) {
      case 'Function':
      case 'Class':
      case 'ArrayExpression':
      case 'ObjectExpression':
      case 'NewExpression':
        return OBJECT
      case 'TemplateLiteral': {
        const hasText = (child: Part): boolean => child.role === 'literal' && child.word !== ''
        return { isTruthy: children.some(hasText) || undefined, isNullish: false }
      }
      case 'BinaryExpression':
        return { isNullish: false }
      case 'UnaryExpression':
        if (word === 'void') return { isTruthy: false, isNullish: true }
        return {
          isTruthy: word === '!' && known(0).isTruthy !== undefined ? !known(0).isTruthy : undefined,
          isNullish: false,
        }
      case 'SequenceExpression':
        return known(-1)
      case 'ConditionalExpression': {
        const outcome = this.outcomeOf(part)
        return outcome === undefined ? either(known(1), known(2)) : known(outcome ? 1 : 2)
      }
      case 'LogicalExpression': {
        const outcome = this.outcomeOf(part)
        if (outcome !== undefined) return known(outcome ? 1 : 0)
        const passed = word === '||' ? OBJECT : word === '&&' ? { isTruthy: false } : { isNullish: false }
        return either({ ...known(0), ...passed }, known(1))
      }
      default:
        return UNSEEN
    }
  }
}

function either(a: Known, b: Known): Known {
  return {
    isTruthy: a.isTruthy === b.isTruthy ? a.isTruthy : undefined,
    isNullish: a.isNullish === b.isNullish ? a.isNullish : undefined,
  }
}

/** The outermost parts that a constant rules out, and those that nothing leads to and of which nothing is left. */
export function deadParts(source: Tree, constants: Constants): Part[] {
  const ends = endsOf(source, constants)
  const dead: Part[] = []
  const isPastEnd = new Uint8Array(source.length)
  for (let index = 1; index < source.length; index++) {
    const part = source[index]
    const { parent, slot } = part as Part & { parent: Part }
    const before = part.isStatement ? parent.children[slot - 1] : undefined
    if (before) isPastEnd[index] = ends[before.index] | isPastEnd[before.index]
    const isIdleHandler =
      parent.kind === 'TryStatement' && (slot === 1 || slot === 2) && !mayThrow(source, parent.children[0])
    const isUnreached = (isPastEnd[index] && part.node.type !== 'FunctionDeclaration') || isIdleHandler
    const isRuledOut =
      parent.kind === 'Loop'
        ? slot > 1 && constants.isTruthy(parent.children[1]) === false
        : slot > 0 && isDecision(parent) && constants.outcomeOf(parent) === (slot === 2)
    const isCutOff = isPastEnd[index] & JUMP_IS_LEFT && part.node.type !== 'FunctionDeclaration'
    if (!isRuledOut && !isCutOff && !(isUnreached && part.paired === 0 && !part.mate)) continue
    dead.push(part)
    index = part.last
  }
  return dead
}

const mayThrow = (source: Tree, part: Part): boolean =>
  part.works || [...partsIn(source, part)].some(({ role, owner }) => role === 'variable' && owner === part.owner)

/** A plugin may have removed a jump, so it counts for more if it is found in the script. */
const [JUMPS, JUMP_IS_LEFT] = [1, 2]

/** For each statement that never runs to its end, those flags. */
function endsOf(source: Tree, constants: Constants): Uint8Array {
  const ends = new Uint8Array(source.length)
  for (let index = source.length - 1; index >= 0; index--) {
    const part = source[index]
    const [first, second, third, fourth] = part.children.slice(0, 4).map(child => ends[child.index])
    if (part.kind === 'Block') ends[index] = part.children.reduce((all, child) => all | ends[child.index], 0)
    else if (part.kind === 'TryStatement')
      ends[index] = fourth | (first & (part.children[2].kind === 'Block' ? third : first))
    else if (part.kind === 'IfStatement') {
      const outcome = constants.outcomeOf(part)
      ends[index] = outcome === undefined ? second & third : outcome ? second : third
    } else if (isJump(part)) ends[index] = part.mate || part.paired > 0 ? JUMPS | JUMP_IS_LEFT : JUMPS
  }
  return ends
}

// What the source alone says about the values of its parts, and so about its decisions.
import { type Constant, constantOf } from '../../flow/constants.ts'
import type { Part, Tree } from './part.ts'

/** What is known of a value before the program runs. */
interface Known {
  isTruthy?: boolean
  isNullish?: boolean
  constant?: Constant
}

const UNSEEN: Known = {}
const OBJECT: Known = { isTruthy: true, isNullish: false }

const valueOf = (value: unknown): Known => ({ isTruthy: Boolean(value), isNullish: value == null, constant: { value } })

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

  /** The clauses of a `switch` that it never goes to, and whether it is certain to go to one. */
  clausesOf({ children: [subject, ...clauses] }: Part): { passed: Set<Part>; isExhaustive: boolean } {
    const chosen = this.#known[subject.index].constant
    const [passed, values] = [new Set<Part>(), new Set<unknown>()]
    const fallback = clauses.find(({ children: [test] }) => test.kind === 'Nothing')
    let isDecided = false
    for (const clause of clauses) {
      const own = this.#known[clause.children[0].index].constant
      if (isDecided || (own && (values.has(own.value) || (chosen && chosen.value !== own.value)))) passed.add(clause)
      else if (own && chosen) isDecided = true
      if (own) values.add(own.value)
    }
    if (fallback && isDecided) passed.add(fallback)
    return { passed, isExhaustive: isDecided || fallback !== undefined }
  }

  #evaluate(part: Part): Known {
    const { kind, node, word, children } = part
    const known = (slot: number): Known => this.#known[children.at(slot)!.index]
    if (part.role === 'literal') {
      if (node.type === 'TemplateElement') return valueOf(word)
      const constant = word === 'undefined' && node.type !== 'Literal' ? { value: undefined } : constantOf(node)
      return constant ? valueOf(constant.value) : UNSEEN
    }
    switch (kind) {
      case 'Function':
      case 'Class':
      case 'ArrayExpression':
      case 'ObjectExpression':
      case 'NewExpression':
        return OBJECT
      case 'TemplateLiteral': {
        const values = children.map(child => (child.kind === 'Nothing' ? { value: '' } : known(child.slot).constant))
        if (values.every(each => each !== undefined)) return valueOf(values.map(({ value }) => String(value)).join(''))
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

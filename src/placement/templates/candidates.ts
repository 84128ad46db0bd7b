// Lists what the sites of a template may have become in the script.
import type { Node } from 'oxc-parser'
import type { Counter } from '../../flow/counters.ts'
import { childrenOf } from '../../syntax/ast.ts'
import type { Candidate } from './locate.ts'
import { armOf, isBlankedIfNull, type Kind, kindOf } from './sites.ts'
import { bare, type Speller, type Unwrap } from './spelling.ts'

export interface Found {
  node: Node
  /** For a condition, the counters of its arms. For a default or a declaration, its own. */
  counters?: Counter[]
}

export type Copy = Found & Candidate

export interface Place {
  path: string
  role: string
  order?: number
}

/** Knows one compiler's code. It walks a node itself and returns true, or leaves the node to the general walk. */
export type Visitor = (node: Node, place: Place, walk: Walk) => boolean

export class Walk {
  readonly copies: Copy[] = []
  /** False inside a function that the author may have written, where an `if` is not the template's. */
  isOutsideFunctions = true
  #speller: Speller
  #unwrap: Unwrap
  #visitor: Visitor

  constructor(speller: Speller, unwrap: Unwrap, visitor: Visitor) {
    this.#speller = speller
    this.#unwrap = unwrap
    this.#visitor = visitor
  }

  visit(wrapped: Node | null | undefined, place: Place): void {
    if (!wrapped) return
    const node = bare(wrapped)
    if (this.#visitor(node, place, this)) return
    const kind = kindOf(node)
    if (kind) this.add(kind, node, node, place)
    if (node.type !== 'TemplateLiteral') {
      const { isOutsideFunctions } = this
      this.isOutsideFunctions &&= kind !== 'function'
      this.children(node, place)
      this.isOutsideFunctions = isOutsideFunctions
      return
    }
    for (const each of node.expressions) {
      if (isBlankedIfNull(each)) this.children(bare(each), place)
      else this.visit(each, place)
    }
  }

  children(node: Node, place: Place): void {
    for (const child of childrenOf(node)) this.visit(child, place)
  }

  /** `spelt` is the part of `node` that the author's words are in. */
  add(kind: Kind, node: Node, spelt: Node, place: Place, counters?: Counter[]): Copy {
    const { start, end } = kind === 'condition' ? spelt : node
    const copy = { kind, node, start, end, spelling: this.#speller.spell(spelt, this.#unwrap), counters, ...place }
    this.copies.push(copy)
    return copy
  }

  /** The copies, for a compiler that keeps the order of the source wherever a place does not say otherwise. */
  inOrder(): Copy[] {
    return this.copies.map(each => ({ ...each, order: each.order ?? each.start }))
  }

  /** Adds a template's `if`, and returns the places of its two arms. */
  condition(node: Node, test: Node, place: Place, arms: Counter[]): Place[] {
    const { spelling } = this.add('condition', node, test, place, arms)
    this.visit(test, place)
    return arms.map((_, arm) => ({ ...place, path: place.path + armOf(spelling, arm) }))
  }
}

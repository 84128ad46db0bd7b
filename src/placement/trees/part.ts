// A part is a node of a syntax tree in the one form that a source and a script are compared in.
import type { Node } from 'oxc-parser'

/** What a word is: a variable that is read, one that is declared, a property, a value, or a piece of markup. */
export type Role = 'variable' | 'binding' | 'name' | 'literal' | 'text'

export class Part {
  /**
   * The node's type, or one of these, whose children have fixed places. `Nothing` fills a place that is empty.
   * - `Word`: a name or a literal
   * - `Block`: a list of statements, with the blocks in it dissolved. Every body and every arm of an `if` is one.
   * - `Function`: name, parameters, body
   * - `Loop`: init, test, update, body
   * - `Each`: target, list, body
   * - `Field`: key, value, decorators
   * - `TryStatement`: block, parameter, handler, finalizer
   */
  readonly kind: string
  readonly node: Node
  /** The node as it stands in the text, before markers and wrappers were taken off. */
  readonly written: Node
  readonly parent: Part | undefined
  /** The function or field whose own code this is, or else the root. */
  readonly owner: Part
  readonly children: Part[] = []
  /** Its place among its parent's children. */
  readonly slot: number
  /** In its tree, where parents come first. Those below it run up to `last`. */
  readonly index: number
  last: number
  /** A word, or an operator. */
  word = ''
  /** For an imported variable, `word` is the name that its module gives it, and this is the one that is written. */
  alias = ''
  role?: Role
  /** Whether it is a variable that a minifier may have renamed, so that its name says nothing. */
  isNameless = false
  hash = 0
  leaves = 0
  /** How much its words tell it from other code. */
  weight = 0
  isLeaf = false
  /** Whether running it may throw or change something, other than a variable. */
  works = false
  /** Its partner in the other tree. */
  mate?: Part
  /** How many leaves in it have a mate, and the lowest and highest index of those mates. Set by `measure`. */
  paired = 0
  low = Infinity
  high = -1

  constructor(kind: string, node: Node, written: Node, parent: Part | undefined, index: number) {
    this.kind = kind
    this.node = node
    this.written = written
    this.parent = parent
    this.owner = !parent ? this : parent.kind === 'Function' || parent.kind === 'Field' ? parent : parent.owner
    this.slot = parent ? parent.children.push(this) - 1 : 0
    this.index = this.last = index
  }

  get start(): number {
    return this.node.start
  }

  get end(): number {
    return this.node.end
  }

  get isStatement(): boolean {
    return this.parent?.kind === 'Block'
  }

  holds(other: Part): boolean {
    return this.index <= other.index && other.index <= this.last
  }

  /** Whether every mate of a leaf in `other`, which is in the other tree, lies in this. */
  covers(other: Part): boolean {
    return other.high < 0 || (this.index <= other.low && other.high <= this.last)
  }
}

/** In the order of the text, parents first. The first is a block. */
export type Tree = Part[]

export const isJump = ({ kind }: Part): boolean => /^(?:Return|Throw|Break|Continue)Statement$/.test(kind)

export const isDecision = ({ kind }: Part): boolean =>
  kind === 'IfStatement' || kind === 'ConditionalExpression' || kind === 'LogicalExpression'

export const bodyOf = (part: Part): Part => part.children.at(-1)!

export function* partsIn(tree: Tree, { index, last }: Part): Generator<Part> {
  while (index <= last) yield tree[index++]
}

/** Whether a property's function now stands alone at the top level, as when a route is split off into a module. */
export const isLifted = ({ kind, parent, mate }: Part): boolean =>
  kind === 'Function' &&
  parent!.kind === 'Property' &&
  mate?.parent!.kind === 'VariableDeclarator' &&
  !mate.owner.parent

/** A function declaration is no evidence of where the code around it is, since compilers move them. */
export function measure(tree: Tree, skipsDeclarations: boolean): void {
  for (const part of tree) {
    const mate = part.isLeaf ? part.mate : undefined
    part.paired = mate ? 1 : 0
    part.low = mate?.index ?? Infinity
    part.high = mate?.index ?? -1
  }
  for (let index = tree.length - 1; index > 0; index--) {
    const { parent, paired, low, high, node } = tree[index]
    if (isLifted(tree[index])) continue
    parent!.paired += paired
    if (paired === 0 || (skipsDeclarations && node.type === 'FunctionDeclaration')) continue
    parent!.low = Math.min(parent!.low, low)
    parent!.high = Math.max(parent!.high, high)
  }
}

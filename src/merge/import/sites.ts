// The places in a source at which another tool may have a count, and how their counts depend on one another. Hints play
// no part here, since the other tool may know other ones.
import type { Node, Program } from 'oxc-parser'
import { type AnyFunction, childrenOf, operandsOf, type Span, withoutTypes } from '../../syntax/ast.ts'

/** Code that is entered equally often all along, unless something in it throws. */
export interface Stretch {
  sites: Site[]
  /** When this one never ran, nor did the stretch. */
  within?: Stretch
  /** It ran as often as all of `plus` together, less `minus`. */
  plus?: Stretch[]
  minus?: Stretch
  /** Its count, if nothing else gives one. */
  otherwise?: number
}

export interface Site extends Span {
  /** Where the construct begins that the site belongs to, such as the declaration of a value. */
  head: number
  /** Its first token that a compiler keeps, which comes after any parentheses and types. */
  inner: number
  stretch: Stretch
  /** The body of the function that holds it. */
  owner?: FunctionSite
  /** What the other tool counted here. */
  count?: number
}

export interface StatementSite extends Site {
  type: Node['type']
  /** For the value of a field: which of its class's initialisers runs it. */
  field?: 'static' | 'instance'
}

/** The span is that of the body. */
export interface FunctionSite extends Site {
  /** Whether a compiler may turn it into a state machine. */
  pauses: boolean
}

export interface Sites {
  top: Stretch
  /** Each by its start. */
  statements: Map<number, StatementSite>
  functions: Map<number, FunctionSite>
  ifs: Map<number, [Site, Site]>
  /** The arms of every other branch. Several may share a start, and the first of those is the widest. */
  arms: Map<number, Site>
  /** The arms of each `?:` and of each logical expression, under Istanbul's name for it. */
  choices: { type: 'cond-expr' | 'binary-expr'; arms: Site[] }[]
}

const JUMP = /^(?:Return|Throw|Break|Continue)Statement$/
const COUNTED =
  /^(?:Expression|Return|Throw|Break|Continue|Debugger|Labeled|Try|With|While|DoWhile|For\w*|If|Switch)Statement$/
const OPENS_WITH_CHILD =
  /^(?:Member|Call|Binary|Logical|Conditional|Assignment|Sequence|Chain|TaggedTemplate)Expression$|^ExpressionStatement$/

export function sitesOf(program: Program): Sites {
  const walk = new SiteWalk()
  walk.list(program.body, walk.sites.top)
  return walk.sites
}

class SiteWalk {
  readonly sites: Sites = {
    top: { sites: [] },
    statements: new Map(),
    functions: new Map(),
    ifs: new Map(),
    arms: new Map(),
    choices: [],
  }
  #owner?: FunctionSite
  /** Rises wherever control may leave. */
  #exits = 0

  list(statements: Node[], at: Stretch): Stretch {
    for (const statement of statements) at = this.#statement(statement, at)
    return at
  }

  #site(node: Node, stretch: Stretch, head: number = node.start): Site {
    const site = { start: node.start, end: node.end, head, inner: innerStart(node), stretch, owner: this.#owner }
    stretch.sites.push(site)
    return site
  }

  #counted(node: Node, at: Stretch, head?: number, field?: StatementSite['field']): void {
    this.sites.statements.set(node.start, Object.assign(this.#site(node, at, head), { type: node.type, field }))
  }

  #arm(node: Node, at: Stretch, head?: number): Site {
    const site = this.#site(node, at, head)
    if (!this.sites.arms.has(node.start)) this.sites.arms.set(node.start, site)
    return site
  }

  /** Returns the stretch that follows the statement. */
  #statement(node: Node, at: Stretch): Stretch {
    const exits = this.#exits
    let after = below(at)
    if (COUNTED.test(node.type)) this.#counted(node, at)
    switch (node.type) {
      case 'BlockStatement':
      case 'StaticBlock':
      case 'TSModuleBlock':
        return this.list(node.body, at)
      case 'ExportNamedDeclaration':
        if (node.declaration?.type === 'VariableDeclaration')
          this.#declare(node.declaration.declarations, at, node.start)
        else if (node.declaration) this.#expression(node.declaration, at)
        break
      case 'VariableDeclaration':
        this.#declare(node.declarations, at, node.start)
        break
      case 'IfStatement': {
        this.#expression(node.test, at)
        const [yes, no] = choiceOf(at)
        const otherwise = node.alternate ?? ({ type: 'EmptyStatement', start: node.end, end: node.end } as Node)
        this.sites.ifs.set(node.start, [this.#site(node.consequent, yes), this.#site(otherwise, no)])
        after = { ...after, plus: [this.#statement(node.consequent, yes), this.#statement(otherwise, no)] }
        break
      }
      case 'SwitchStatement':
        this.#expression(node.discriminant, at)
        for (const clause of node.cases) {
          if (clause.test) this.#expression(clause.test, below(at))
          this.list(clause.consequent, this.#arm(clause, below(at)).stretch)
        }
        break
      case 'TryStatement':
        this.#statement(node.block, at)
        if (node.handler) this.#expression(node.handler, below(at))
        if (node.finalizer) this.#statement(node.finalizer, { ...below(at), plus: [at] })
        break
      case 'WhileStatement':
      case 'DoWhileStatement':
      case 'ForStatement':
      case 'ForInStatement':
      case 'ForOfStatement': {
        const once = 'init' in node ? node.init : 'right' in node ? node.right : undefined
        for (const child of childrenOf(node)) this.#expression(child, child === once ? at : below(at))
        break
      }
      default:
        for (const part of isFunction(node) ? [node] : childrenOf(node)) this.#expression(part, at)
        if (JUMP.test(node.type)) {
          this.#exits++
          return { sites: [], plus: [] }
        }
    }
    return exits === this.#exits ? at : after
  }

  #declare(declarators: { start: number; id: Node; init: Node | null }[], at: Stretch, start: number): void {
    for (const [index, { id, init, start: own }] of declarators.entries()) {
      if (init) this.#counted(init, at, index === 0 ? start : own)
      for (const part of init ? [id, init] : [id]) this.#expression(part, at)
    }
  }

  /** A loop, because generated code has chains of thousands. */
  #expression(root: Node, from: Stretch): void {
    const pending: [Node, Stretch][] = [[root, from]]
    const next = (nodes: Node[], at: Stretch): void => {
      for (const node of nodes.toReversed()) pending.push([node, at])
    }
    for (let entry; (entry = pending.pop());) {
      const [node, at] = entry
      if (isStatement(node)) this.#statement(node, at)
      else if (isFunction(node)) this.#function(node, node.start, at)
      else if (
        (node.type === 'MethodDefinition' || (node.type === 'Property' && (node.method || node.kind !== 'init'))) &&
        isFunction(node.value)
      ) {
        next(
          childrenOf(node).filter(child => child !== node.value),
          at,
        )
        this.#function(node.value, node.start, at)
      } else if (node.type === 'ClassBody') {
        const instance = below(at)
        for (const member of node.body) {
          const isField = member.type === 'PropertyDefinition' || member.type === 'AccessorProperty'
          const own = isField && !member.static ? instance : at
          if (isField && member.value)
            this.#counted(member.value, own, member.start, member.static ? 'static' : 'instance')
          this.#expression(member, own)
        }
      } else if (node.type === 'ConditionalExpression') {
        const [yes, no] = choiceOf(at)
        this.sites.choices.push({
          type: 'cond-expr',
          arms: [this.#arm(node.consequent, yes), this.#arm(node.alternate, no)],
        })
        next([node.alternate], no)
        next([node.consequent], yes)
        next([node.test], at)
      } else if (node.type === 'LogicalExpression') {
        const operands = operandsOf(node)
        const arms = operands.map((operand, index) => this.#arm(operand, index === 0 ? at : below(at)))
        this.sites.choices.push({ type: 'binary-expr', arms })
        for (let index = operands.length - 1; index >= 0; index--) next([operands[index]], arms[index].stretch)
      } else if (node.type === 'AssignmentPattern') {
        next([node.right], this.#arm(node.right, below(at), node.start).stretch)
        next(
          childrenOf(node).filter(child => child !== node.right),
          at,
        )
      } else {
        if (node.type === 'YieldExpression') this.#exits++
        const maySkip =
          node.type === 'ChainExpression' || (node.type === 'AssignmentExpression' && /^[|&?]{2}/.test(node.operator))
        next(childrenOf(node), maySkip ? below(at) : at)
      }
    }
  }

  #function(node: AnyFunction, head: number, outside: Stretch): void {
    const { body } = node
    if (!body) return
    const [owner, exits] = [this.#owner, this.#exits]
    // A declaration can be called from code that comes before it.
    const at = below(node.type === 'FunctionDeclaration' ? (owner?.stretch ?? this.sites.top) : outside)
    this.#owner = Object.assign(this.#site(body, at, head), { pauses: node.async || node.generator })
    this.sites.functions.set(body.start, this.#owner)
    for (const parameter of node.params) this.#expression(parameter, at)
    if (body.type !== 'BlockStatement') this.#counted(body, at, node.start + 1)
    this.#expression(body, at)
    this.#owner = owner
    this.#exits = exits
  }
}

const below = (within: Stretch): Stretch => ({ sites: [], within })

function choiceOf(before: Stretch): [Stretch, Stretch] {
  const yes: Stretch = { ...below(before), plus: [before] }
  yes.minus = { ...below(before), plus: [before], minus: yes }
  return [yes, yes.minus]
}

const isStatement = ({ type }: Node): boolean => /Statement$|Block$|^VariableDeclaration$|^ExportNamed/.test(type)

const isFunction = (node: Node): node is AnyFunction => /^(?:Arrow)?Function(?:Declaration|Expression)$/.test(node.type)

function innerStart(node: Node): number {
  for (;;) {
    node = withoutTypes(node)
    const first: Node | undefined = childrenOf(node)[0]
    if (!first || !OPENS_WITH_CHILD.test(node.type)) return node.start
    node = first
  }
}

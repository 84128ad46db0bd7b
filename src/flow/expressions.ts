// Carries counters through expressions. See flow.ts.
import type {
  AwaitExpression,
  Class,
  ConditionalExpression,
  LogicalExpression,
  Node,
  YieldExpression,
} from 'oxc-parser'
import {
  type AnyFunction,
  childrenOf,
  isDirective,
  isLink,
  linksOf,
  operandsOf,
  partsOf,
  skipTrivia,
  targetOf,
} from '../syntax/ast.ts'
import { constantOf } from './constants.ts'
import { type Counter, NEVER } from './counters.ts'
import { Flow, type Owner } from './flow.ts'
import { isExpressionMarker } from './markers.ts'

/** The tokens at which a range begins. V8 drops a continuation counter that would begin at the same offset. */
const RANGE_OPENER = /[?:]|\|\||&&|(?:else|case|default|catch|finally)(?![\w$])/y

/** The function being walked. */
export interface Frame {
  owner: number
  /** Offsets that hold the continuation counter of an enclosing node. V8 keeps only the outermost at an offset. */
  claimed: Set<number>
  end: number
}

export abstract class ExpressionFlow {
  readonly flow: Flow
  protected frame!: Frame
  /**
   * V8 visits a private field's value twice, and drops as duplicates the counters that follow its statements and
   * awaits. That reaches into the functions that it compiles at once, which are those in parentheses.
   */
  protected losesContinuations = false

  constructor(text: string) {
    this.flow = new Flow(text)
  }

  /** Takes how often the list was entered, and returns how often it ran to its end. */
  protected abstract statements(list: Node[], entry: Counter): Counter

  /** Walks `walk` as the code of a function of its own, and returns that function. */
  protected within(owner: Omit<Owner, 'entered'>, walk: (calls: Counter, owner: Owner) => void): Owner {
    const outer = this.frame
    const index = this.flow.owners.length
    const calls = this.flow.counters.calls(index)
    const added: Owner = { ...owner, entered: calls }
    this.flow.owners.push(added)
    this.frame = { owner: index, claimed: new Set(), end: owner.end }
    walk(calls, added)
    this.frame = outer
    return added
  }

  /** V8's own count for the range that begins at or just before `offset`. Dead code has no ranges. */
  protected counted(offset: number, entry: Counter): Counter {
    return entry === NEVER ? NEVER : this.flow.counters.rangeAt(this.frame.owner, offset)
  }

  /** Walks an expression whose count differs from that of the text before it. */
  protected region(node: Node, entry: Counter): Counter {
    this.flow.mark(node.start, entry)
    return this.expression(node, entry)
  }

  /** Takes how often the expression was begun, and returns how often it was completed, as far as V8 can tell. */
  protected expression(node: Node, entry: Counter): Counter {
    const { flow } = this
    switch (node.type) {
      case 'Identifier':
      case 'Literal':
        return entry
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        this.function(node, node.start, entry)
        return entry
      case 'Property':
        if (node.value.type === 'FunctionExpression' && (node.method || node.kind !== 'init')) {
          const exit = this.expression(node.key, entry)
          this.function(node.value, node.start, exit)
          return exit
        }
        return this.#inOrder(childrenOf(node), entry)
      case 'ClassDeclaration':
      case 'ClassExpression':
        return this.#class(node, entry)
      case 'ConditionalExpression':
        return this.#conditional(node, entry)
      case 'CallExpression':
      case 'MemberExpression': {
        const links = linksOf(node)
        let exit = this.expression(targetOf(links[0]), entry)
        for (const link of links) for (const part of partsOf(link)) exit = this.expression(part, exit)
        return exit
      }
      case 'LogicalExpression':
        flow.mark(node.start, entry)
        return this.#resume(node, this.#logical(node, entry))
      case 'BinaryExpression':
        return this.#inOrder(operandsOf(node), entry)
      case 'AssignmentPattern':
        this.expression(node.left, entry)
        return this.#uncounted(node.right, entry)
      case 'AssignmentExpression':
        if (/^(?:&&|\|\||\?\?)=/.test(node.operator))
          return this.#uncounted(node.right, this.expression(node.left, entry))
        if (!node.left.type.endsWith('Pattern')) return this.expression(node.right, this.expression(node.left, entry))
        return this.#resume(node, this.expression(node.left, this.region(node.right, entry)))
      case 'ChainExpression':
        return this.#chain(node.expression, entry)
      case 'AwaitExpression':
      case 'YieldExpression':
        return this.#suspend(node, entry)
      default:
        return this.#inOrder(childrenOf(node), entry)
    }
  }

  protected function(node: AnyFunction, start: number, outside: Counter): Owner {
    const body = node.body!
    const isBlock = body.type === 'BlockStatement'
    const headEnd = isBlock ? body.start : body.start - 1
    if (isBlock && body.body[0]?.type === 'ExpressionStatement' && body.body[0].directive === 'use asm')
      this.flow.hasAsm = true
    const { losesContinuations } = this
    this.losesContinuations &&= /[(!]\s*$/.test(this.flow.text.slice(Math.max(0, start - 80), start))
    const walked = this.within({ kind: 'function', start, end: node.end, headEnd }, (calls, owner) => {
      this.#inOrder(node.params, calls)
      // In exact mode a marker opens the body when a call may not get that far.
      const first = isBlock
        ? body.body.find(statement => !isDirective(statement) && statement.type !== 'EmptyStatement')
        : body
      const opener = first?.type === 'ExpressionStatement' ? first.expression : first
      owner.entered = this.#pastMarker(opener, calls)
      this.flow.mark(body.start, owner.entered)
      if (isBlock) this.statements(body.body, calls)
      else this.expression(body, calls)
    })
    this.losesContinuations = losesContinuations
    this.flow.mark(node.end, outside)
    return walked
  }

  /** The count inside `node` if it is one of exact mode's markers, and otherwise `entry`. */
  #pastMarker(node: Node | undefined, entry: Counter): Counter {
    return node?.type === 'ConditionalExpression' && isExpressionMarker(node)
      ? this.counted(node.alternate.start, entry)
      : entry
  }

  #inOrder(nodes: Node[], entry: Counter): Counter {
    for (const node of nodes) entry = this.expression(node, entry)
    return entry
  }

  #resume(node: Node, exit: Counter): Counter {
    this.flow.mark(node.end, exit)
    return exit
  }

  /** Code that may be skipped and has no counter. It is taken to run always, and to change nothing after it. */
  #uncounted(node: Node, entry: Counter): Counter {
    this.region(node, entry)
    return this.#resume(node, entry)
  }

  /** How often control goes on, when of `reached` times `taken` went into optional code and `left` came out of it. */
  #rejoin(reached: Counter, taken: Counter, left: Counter): Counter {
    const { counters } = this.flow
    return counters.minus(reached, counters.minus(taken, left))
  }

  #conditional(first: ConditionalExpression, entry: Counter): Counter {
    const { flow } = this
    const chain: [node: Node, leftFirstArm: Counter][] = []
    if (!isExpressionMarker(first)) flow.mark(first.start, entry)
    let node: Node = first
    for (; node.type === 'ConditionalExpression'; node = node.alternate) {
      const { test, consequent, alternate } = node
      const tested = this.expression(test, entry)
      const known = constantOf(test)
      const arms = [consequent, alternate].map((arm, index) =>
        known && Boolean(known.value) === (index === 1) ? NEVER : this.counted(arm.start, tested),
      )
      flow.decide(consequent, arms[1])
      chain.push([node, this.region(consequent, arms[0])])
      entry = arms[1]
      flow.mark(alternate.start, entry)
    }
    return chain.reduceRight(
      (exit, [each, left]) => this.#resume(each, flow.counters.plus(left, exit)),
      this.expression(node, entry),
    )
  }

  #logical(node: LogicalExpression, entry: Counter): Counter {
    const steps: LogicalExpression[] = []
    let first: Node = node
    for (; first.type === 'LogicalExpression'; first = first.left) steps.push(first)
    let exit = this.expression(first, entry)
    let isDecided = false
    for (const { left: before, operator, right } of steps.reverse()) {
      const continuesChain = before.type === 'LogicalExpression' && before.operator === operator
      const known = constantOf(continuesChain ? before.right : before)
      const decides = known && (operator === '??' ? known.value !== null : Boolean(known.value) === (operator === '||'))
      isDecided = Boolean(decides) || (continuesChain && isDecided)
      const taken = isDecided ? NEVER : this.counted(right.start, exit)
      this.flow.mark(right.start, taken)
      const left = right.type === 'LogicalExpression' ? this.#logical(right, taken) : this.expression(right, taken)
      exit = this.#rejoin(exit, taken, left)
    }
    return exit
  }

  #chain(last: Node, entry: Counter): Counter {
    const links = isLink(last) ? linksOf(last) : []
    let current = this.expression(links.length > 0 ? targetOf(links[0]) : last, entry)
    let exit = current
    for (const link of links) {
      if (link.optional) {
        let operator = skipTrivia(this.flow.text, targetOf(link).end)
        while (this.flow.text[operator] === ')') operator = skipTrivia(this.flow.text, operator + 1)
        current = this.counted(operator, current)
        this.flow.mark(operator, current)
      }
      const left = this.#inOrder(partsOf(link), current)
      exit = this.#rejoin(exit, current, left)
      current = left
    }
    return this.#resume(last, exit)
  }

  #suspend(node: AwaitExpression | YieldExpression, entry: Counter): Counter {
    const next = skipTrivia(this.flow.text, node.end)
    const offset = this.flow.text[next] === ';' ? next + 1 : node.end
    const { claimed, end } = this.frame
    // The range of an `else` begins where the first arm ends.
    const following = skipTrivia(this.flow.text, offset)
    RANGE_OPENER.lastIndex = this.flow.text.startsWith('else', following) ? following : offset
    const hasCounter =
      !this.losesContinuations && !claimed.has(offset) && offset < end - 1 && !RANGE_OPENER.test(this.flow.text)
    claimed.add(offset)
    const suspended = node.argument ? this.expression(node.argument, entry) : entry
    return hasCounter ? this.#resume(node, this.counted(offset, suspended)) : suspended
  }

  #class(node: Class, entry: Counter): Counter {
    let exit = node.superClass ? this.expression(node.superClass, entry) : entry
    const members = node.body.body
    for (const member of members) {
      this.flow.mark(member.start, exit)
      if ('key' in member && member.computed) exit = this.expression(member.key, exit)
      if (member.type === 'MethodDefinition') this.function(member.value, member.start, exit)
    }
    for (const kind of ['static', 'instance'] as const) {
      const parts = members.filter(member =>
        member.type === 'StaticBlock'
          ? kind === 'static'
          : member.type === 'PropertyDefinition' && member.static === (kind === 'static'),
      )
      if (parts.length === 0) continue
      this.within({ kind, start: node.start, end: node.end, headEnd: node.start }, current => {
        for (const part of parts) {
          if (part.type === 'StaticBlock') current = this.statements(part.body, current)
          else if (part.type === 'PropertyDefinition' && part.value) {
            if (!part.computed) this.flow.mark(part.start, current)
            const { losesContinuations } = this
            this.losesContinuations ||= part.key.type === 'PrivateIdentifier'
            current = this.region(part.value, current)
            this.losesContinuations = losesContinuations
          }
        }
      })
    }
    return this.#resume(node, exit)
  }
}

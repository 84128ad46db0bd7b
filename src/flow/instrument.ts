// Counters in the code, for an engine that has none of its own. Each stands where V8 would count, and is reported as
// a range of the text without them, so the flow reads them as it reads V8's. They add no line.
import type { Class, Node, Program } from 'oxc-parser'
import { type Compact, compact } from '../arrays/compact.ts'
import { FunctionFlag } from '../payload.ts'
import {
  childrenOf,
  hasContinuationCounter,
  isDirective,
  isFunctionOrClass,
  isLink,
  type Link,
  linksOf,
  runsInPlace,
  skipTrivia,
  type Span,
  staticName,
  targetOf,
} from '../syntax/ast.ts'
import { parse } from '../syntax/parse.ts'
import { Insertions } from './instrument-text.ts'
import { isExpressionMarker } from './markers.ts'

export interface Instrumented {
  code: string
  /** How many counters it has. */
  size: number
  /** Like a script's packed `functions`, with the index of a counter in place of each count. */
  layout: Compact
}

/** What V8 would report as a function. */
interface Unit extends Span {
  flags: number
  calls: number
  /** By the offset at which the flow reads it. */
  blocks: Map<number, number>
}

/** `increment` gives the expression that raises a counter. `code` should have exact mode's markers. */
export function instrument(code: string, increment: (counter: number) => string): Instrumented {
  const walk = new Instrumenting(code, increment)
  walk.script(parse(code, 'js').program)
  const layout = walk.units.flatMap(({ flags, start, end, calls, blocks }) => {
    const ranges = [...blocks].sort(([a], [b]) => a - b).flatMap(([offset, counter]) => [offset, offset + 1, counter])
    return [flags, blocks.size + 1, start, end, calls].concat(ranges)
  })
  return { code: walk.text.toString(), size: walk.size, layout: compact(layout) }
}

/** The packed `functions` that V8 would have given. */
export function functionsOf(layout: Compact, counts: ArrayLike<number>): number[] {
  const functions: number[] = []
  for (let at = 0; at < layout.length;) {
    const [before, end] = [functions.length, at + 2 + layout[at + 1] * 3]
    let hasRun = false
    functions.push(layout[at], layout[at + 1])
    for (at += 2; at < end; at += 3) {
      functions.push(layout[at], layout[at + 1], counts[layout[at + 2]])
      hasRun ||= counts[layout[at + 2]] > 0
    }
    if (!hasRun) functions.length = before
  }
  return functions
}

class Instrumenting {
  readonly text: Insertions
  readonly units: Unit[] = []
  size = 0
  #code: string
  #increment: (counter: number) => string
  /** A list in place of recursion, because generated code has chains of thousands. */
  #pending: [Node, Unit][] = []

  constructor(code: string, increment: (counter: number) => string) {
    this.#code = code
    this.#increment = increment
    this.text = new Insertions(code)
  }

  script(program: Program): void {
    const unit = this.#unit(FunctionFlag.script, { start: 0, end: this.#code.length })
    const first = program.body.find(node => !isDirective(node))
    if (first) this.text.before(first.start, `;${this.#increment(unit.calls)};`)
    this.#list(program.body, unit)
    for (let next = this.#pending.pop(); next; next = this.#pending.pop()) this.#visit(...next)
  }

  #unit(flags: number, { start, end }: Span): Unit {
    const unit = { flags, start, end, calls: this.size++, blocks: new Map() }
    this.units.push(unit)
    return unit
  }

  /** A new counter for the range that begins at `offset`. */
  #block(unit: Unit, offset: number): string {
    unit.blocks.set(offset, this.size)
    return this.#increment(this.size++)
  }

  #later(nodes: Node[], unit: Unit): void {
    for (const node of nodes) this.#pending.push([node, unit])
  }

  #list(statements: Node[], unit: Unit): void {
    const last = statements.findLastIndex(runsInPlace)
    for (const [index, node] of statements.entries()) {
      if (index < last && hasContinuationCounter(node))
        this.text.after(node.end, `;${this.#block(unit, continuationOf(node))};`)
      // It is about to begin with a bracket, which would continue a line that has no semicolon.
      if (this.#code.startsWith('await', node.start) || this.#code.startsWith('yield', node.start))
        this.text.before(node.start, ';')
    }
    this.#later(statements, unit)
  }

  #visit(node: Node, unit: Unit): void {
    const count = (part: Node): void => this.text.enter(part, this.#block(unit, part.start))
    switch (node.type) {
      case 'BlockStatement':
      case 'StaticBlock':
        return this.#list(node.body, unit)
      case 'SwitchCase':
        this.text.before(node.consequent[0]?.start ?? node.end, `${this.#block(unit, node.start)};`)
        if (node.test) this.#later([node.test], unit)
        return this.#list(node.consequent, unit)
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression': {
        // V8 counts a call earlier, but where that differs a marker opens the body.
        const own = this.#unit(0, node)
        this.text.enter(node.body!, this.#increment(own.calls))
        return this.#later(childrenOf(node), own)
      }
      case 'ClassDeclaration':
      case 'ClassExpression':
        return this.#class(node, unit)
      case 'IfStatement':
      case 'ConditionalExpression':
        if (!isExpressionMarker(node)) count(node.consequent)
        if (node.alternate) count(node.alternate)
        break
      case 'LogicalExpression':
        count(node.right)
        break
      case 'ForStatement':
      case 'ForInStatement':
      case 'ForOfStatement':
      case 'WhileStatement':
      case 'DoWhileStatement':
      case 'CatchClause':
        count(node.body)
        break
      case 'TryStatement':
        if (node.finalizer) count(node.finalizer)
        break
      case 'ChainExpression':
        if (isLink(node.expression)) this.#chain(linksOf(node.expression), unit)
        break
      case 'AwaitExpression':
      case 'YieldExpression': {
        const next = skipTrivia(this.#code, node.end)
        const offset = this.#code[next] === ';' ? next + 1 : node.end
        if (!unit.blocks.has(offset)) this.text.around(node, '[', `,${this.#block(unit, offset)}][0]`)
        break
      }
    }
    this.#later(childrenOf(node), unit)
  }

  /** No code can stand at a `?.`, so its counter is in the first expression that it guards. Without one, it is not read. */
  #chain(links: Link[], unit: Unit): void {
    let operator: number | undefined
    for (const link of links) {
      if (link.optional) {
        operator = skipTrivia(this.#code, targetOf(link).end)
        while (this.#code[operator] === ')') operator = skipTrivia(this.#code, operator + 1)
      }
      const part = link.type === 'CallExpression' ? link.arguments[0] : link.computed && link.property
      if (!part || operator === undefined) continue
      this.text.enter(part.type === 'SpreadElement' ? part.argument : part, this.#block(unit, operator))
      operator = undefined
    }
  }

  #class(node: Class, outer: Unit): void {
    const [statics, values]: Node[][] = [[], []]
    let firstField: Extract<Node, { type: 'PropertyDefinition' | 'TSAbstractPropertyDefinition' }> | undefined
    if (node.superClass) this.#later([node.superClass], outer)
    for (const member of node.body.body) {
      if (member.type === 'StaticBlock') statics.push(member)
      else if (member.type !== 'PropertyDefinition') this.#later([member], outer)
      else {
        this.#later([member.key], outer)
        if (!member.value) continue
        ;(member.static ? statics : values).push(member.value)
        if (!member.static) firstField ??= member
      }
    }
    if (statics.length > 0) {
      const unit = this.#unit(FunctionFlag.static, node)
      this.text.before(node.body.start + 1, `static{${this.#increment(unit.calls)}}`)
      this.#later(statics, unit)
    }
    if (!firstField) return
    const unit = this.#unit(FunctionFlag.instance, node)
    const [value, count] = [values[0], this.#increment(unit.calls)]
    const key = JSON.stringify(staticName(firstField.key, firstField.computed))
    // Only a function that is assigned directly takes the name of its field. A property gives it the same name.
    if (!isFunctionOrClass(value)) this.text.enter(value, count)
    else if (key !== undefined) this.text.around(value, `(${count},{[${key}]:`, `}[${key}])`)
    else this.text.before(node.body.start + 1, `#__truecov=${count};`)
    this.#later(values, unit)
  }
}

function continuationOf(node: Node): number {
  if (node.type === 'LabeledStatement') return continuationOf(node.body)
  return node.type === 'DoWhileStatement' ? node.body.end : node.end
}

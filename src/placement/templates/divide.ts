// Turns what was found of a component into pieces and counters for the matcher.
import type { Node, Program } from 'oxc-parser'
import { append } from '../../arrays/search.ts'
import { type Counter, NEVER } from '../../flow/counters.ts'
import { ProbeKind } from '../../outline/outline.ts'
import type { Span } from '../../syntax/ast.ts'
import { type Division, type Piece, type Task, UNKNOWN } from '../rules.ts'
import type { Found } from './candidates.ts'
import { blockOf, isFunction, namesDeclaredBy } from './nodes.ts'
import type { Site } from './sites.ts'

export class Divider implements Division {
  readonly pieces: Piece[] = []
  readonly counters: Map<number, Counter> = new Map()
  readonly ignoresMap: boolean
  #task: Task
  #probeAt = new Map<string, number>()
  #armsOf = new Map<number, number[]>()

  constructor(task: Task, ignoresMap: boolean) {
    this.ignoresMap = ignoresMap
    this.#task = task
    for (const [index, { kind, start, end, branch }] of task.probes.entries()) {
      if (branch >= 0) append(this.#armsOf, branch, index)
      else if (!this.#probeAt.has(`${kind} ${start} ${end}`)) this.#probeAt.set(`${kind} ${start} ${end}`, index)
    }
  }

  /** `copies` is missing for a site that is unknown, and empty for one that the compiler left out. */
  site(site: Site, copies: Found[] | undefined): void {
    const { kind, node } = site
    const { flow } = this.#task
    const total = (index: number): Counter =>
      copies?.reduce((sum, { counters }) => flow.counters.plus(sum, counters![index]), NEVER) ?? UNKNOWN
    if (kind === 'condition') {
      const arms = [total(0), total(1)]
      this.#branch(ProbeKind.condition, site, copies ? flow.counters.plus(arms[0], arms[1]) : UNKNOWN, arms)
    } else if (kind === 'default') this.#branch(ProbeKind.default, node, total(0), [total(0)])
    else if (node.type === 'VariableDeclarator') this.reach(node.init!, total(0))
    else if (copies?.length === 0) this.pieces.push({ source: node })
    else if (copies) {
      for (const copy of copies) this.pieces.push(this.#piece(node, copy.node))
      this.#calls(node, copies)
    }
  }

  /** A function that was found has its calls, even if a minifier has left none of its words. */
  #calls(source: Node, copies: Found[]): void {
    const { flow } = this.#task
    const functions = copies.map(({ node }) => node).filter(isFunction)
    if (functions.length < copies.length) return
    const calls = functions.reduce((sum, each) => flow.counters.plus(sum, flow.calledOf(each)), NEVER)
    if (source.type === 'Program' && source.body[0]?.type === 'ExpressionStatement') this.reach(source.body[0], calls)
    if (!isFunction(source)) return
    this.#branch(ProbeKind.call, source.body!, calls, [])
    if (source.expression) this.reach(source.body!, calls)
  }

  /** Sets the count of the statement at `span`. */
  reach(span: Span, counter: Counter): void {
    this.#branch(ProbeKind.reach, span, counter, [])
  }

  /** `body` is what the statements of a script block became. Those that were moved out of it are among `hoisted`. */
  script(source: Program, statements: Node[], body: Node[], hoisted: Node[], entered: Counter): void {
    const kept = new Set(body.flatMap(namesDeclaredBy))
    const moved = new Map(hoisted.flatMap(each => namesDeclaredBy(each).map(name => [name, each] as const)))
    const rest = statements.filter(statement => {
      const [name] = namesDeclaredBy(statement)
      if (kept.has(name) || !moved.has(name)) return true
      this.pieces.push({
        source: blockOf([statement], statement),
        script: blockOf([moved.get(name)!], moved.get(name)!),
      })
      return false
    })
    const span = { start: body[0]?.start ?? 0, end: body.at(-1)?.end ?? 0 }
    this.pieces.push({ source: { ...source, body: rest } as Program, script: blockOf(body, span), entered })
  }

  #piece(source: Node, script: Node): Piece {
    const { flow } = this.#task
    const isStatements = source.type === 'Program' || source.type === 'LabeledStatement'
    if (!isStatements || !isFunction(script)) return { source, script, entered: flow.counterAt(script.start) }
    const body = script.body!
    const { start, end } = body
    const statement = { type: 'ExpressionStatement', expression: body, start, end } as Node
    return {
      source,
      script: body.type === 'BlockStatement' ? body : blockOf([statement], body),
      entered: flow.counterAt(start),
    }
  }

  #branch(kind: number, { start, end }: Span, whole: Counter, arms: Counter[]): void {
    const probe = this.#probeAt.get(`${kind} ${start} ${end}`)
    // A hint may have left it out.
    if (probe === undefined) return
    this.counters.set(probe, whole)
    for (const [index, arm] of arms.entries()) {
      const armProbe = this.#armsOf.get(probe)?.[index]
      if (armProbe !== undefined) this.counters.set(armProbe, arm)
    }
  }
}

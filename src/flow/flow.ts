// The flow of a script: for each offset in the text that ran, the counter that says how often control got there.
//
// V8's ranges cannot simply be read at any offset. The range that follows a `return` or an `await` ends wherever the
// next range begins, so code after a `?:` falls back to its function's count, and the count of an `await` that was
// skipped spreads over the statements after it. Ranges are therefore read only where V8 really has a counter, and
// carried from there along the syntax tree.
import type { ConditionalExpression, IfStatement } from 'oxc-parser'
import { lastAtMost, orderOf, rearranged } from '../arrays/search.ts'
import type { AnyFunction, Span } from '../syntax/ast.ts'
import { type Counter, CounterTable, NEVER } from './counters.ts'

/** What V8 reports as a function: the script itself, a function, or the fields of a class. */
export interface Owner extends Span {
  kind: 'script' | 'function' | 'instance' | 'static'
  /** The last offset of the head: the `{` of a body, or what precedes an arrow's expression. */
  headEnd: number
  /** How often its body was entered. */
  entered: Counter
  isTopLevelDeclaration?: boolean
}

export class Flow {
  readonly counters: CounterTable = new CounterTable()
  readonly owners: Owner[] = []
  /** The counter `values[i]` holds from `offsets[i]` up to the next offset. Set by `seal`. */
  offsets!: Int32Array
  values!: Int32Array
  /** Whether a function asks to be compiled as asm.js, in which V8 counts nothing. */
  hasAsm = false
  #markOffsets: number[] = []
  #markValues: Counter[] = []
  #byHeadEnd?: Map<number, number>
  /** How often the first arm of an `if` or `?:` was passed over, by the start of that arm. */
  #skipped = new Map<number, Counter>()

  readonly text: string

  constructor(text: string) {
    this.text = text
  }

  /** Of two marks at one offset, the later holds. */
  mark(offset: number, counter: Counter): void {
    this.#markOffsets.push(offset)
    this.#markValues.push(counter)
  }

  decide(firstArm: Span, skipped: Counter): void {
    this.#skipped.set(firstArm.start, skipped)
  }

  seal(): this {
    const order = orderOf(this.#markOffsets)
    this.offsets = rearranged(this.#markOffsets, order)
    this.values = rearranged(this.#markValues, order)
    return this
  }

  counterAt(offset: number): Counter {
    return this.values[lastAtMost(this.offsets, offset)] ?? NEVER
  }

  skipped(firstArmStart: number): Counter | undefined {
    return this.#skipped.get(firstArmStart)
  }

  /** Nothing for a node that is not in the text. */
  armsOf({ consequent }: IfStatement | ConditionalExpression): [taken: Counter, skipped: Counter] | undefined {
    const skipped = this.skipped(consequent.start)
    return skipped === undefined ? undefined : [this.counterAt(consequent.start), skipped]
  }

  /** How often a function was called, whether or not it got as far as its body. */
  callsOf({ body }: AnyFunction): Counter | undefined {
    this.#byHeadEnd ??= new Map(this.owners.map(({ headEnd }, index) => [headEnd, index]))
    const owner = this.#byHeadEnd.get(body!.type === 'BlockStatement' ? body!.start : body!.start - 1)
    return owner && this.counters.calls(owner)
  }

  /** How often a function's body was entered. */
  calledOf({ body }: AnyFunction): Counter {
    return this.counterAt(body!.start)
  }
}

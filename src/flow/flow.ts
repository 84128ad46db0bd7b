// The flow of a script: for each offset in the text that ran, the counter that says how often control got there.
//
// V8's ranges cannot simply be read at any offset. The range that follows a `return` or an `await` ends wherever the
// next range begins, so code after a `?:` falls back to its function's count, and the count of an `await` that was
// skipped spreads over the statements after it. Ranges are therefore read only where V8 really has a counter, and
// carried from there along the syntax tree.
import type { Span } from '../syntax/ast.ts'
import type { TwofoldSlot } from './vue-server.ts'
import { type Counter, CounterTable, NEVER } from './counters.ts'
import { lastAtMost, orderOf, rearranged } from '../arrays/search.ts'

/** What V8 reports as a function: the script itself, a function, or the fields of a class. */
export interface Owner extends Span {
  kind: 'script' | 'function' | 'instance' | 'static'
  /** The last offset of the head: the `{` of a body, or what precedes an arrow's expression. */
  headEnd: number
  /** How often its body was entered. */
  entered: Counter
  isTopLevelDeclaration?: boolean
}

/** An `if`, a `?:` or a tree of logical operators. An `if` always has two arms. */
export interface Decision {
  start: number
  /** The end of the condition, or of the first operand. */
  headEnd: number
  /** Set for an `if`. */
  firstArmEnd?: number
  isLogical: boolean
  arms: Counter[]
}

export class Flow {
  readonly counters: CounterTable = new CounterTable()
  readonly owners: Owner[] = []
  /** The counter `values[i]` holds from `offsets[i]` up to the next offset. Set by `seal`. */
  offsets!: Int32Array
  values!: Int32Array
  /** For each `x ? void 0 : y`, by the start of `y`: how often the whole was begun. */
  readonly nullGuards: Map<number, Counter> = new Map()
  readonly twofoldSlots: TwofoldSlot[] = []
  /** Whether React Compiler has added checks of its cache. They are not among the decisions. */
  hasRenderCache = false
  /** Whether a function asks to be compiled as asm.js, in which V8 counts nothing. */
  hasAsm = false
  #markOffsets: number[] = []
  #markValues: Counter[] = []
  #decisions: Decision[] = []
  #decisionStarts: number[] = []
  #functions: Owner[] = []
  #functionStarts: number[] = []

  readonly text: string

  constructor(text: string) {
    this.text = text
  }

  /** Where the code begins that a map places at `offset`. esbuild maps a statement at the indentation before it. */
  codeAt(offset: number): number {
    LEAD_IN.lastIndex = offset
    LEAD_IN.test(this.text)
    return LEAD_IN.lastIndex
  }

  /** Of two marks at one offset, the later holds. */
  mark(offset: number, counter: Counter): void {
    this.#markOffsets.push(offset)
    this.#markValues.push(counter)
  }

  decide(decision: Decision): void {
    CACHE_CHECK.lastIndex = decision.start
    if (CACHE_CHECK.test(this.text)) this.hasRenderCache = true
    else this.#decisions.push(decision)
  }

  seal(): this {
    const order = orderOf(this.#markOffsets)
    this.offsets = rearranged(this.#markOffsets, order)
    this.values = rearranged(this.#markValues, order)
    this.#decisions.sort((a, b) => a.start - b.start || b.headEnd - a.headEnd)
    this.#decisionStarts = this.#decisions.map(({ start }) => start)
    this.#functions = this.owners.filter(({ kind }) => kind === 'function').sort((a, b) => a.start - b.start)
    this.#functionStarts = this.#functions.map(({ start }) => start)
    return this
  }

  counterAt(offset: number): Counter {
    return this.values[lastAtMost(this.offsets, offset)] ?? NEVER
  }

  /** The function in whose head `offset` lies. */
  functionAt(offset: number): Owner | undefined {
    const owner = this.#functions[lastAtMost(this.#functionStarts, offset)]
    return owner && offset <= owner.headEnd ? owner : undefined
  }

  /** Of the functions that begin shortly before `offset`, those in whose body it lies, innermost first. */
  bodiesAround(offset: number): Owner[] {
    const last = lastAtMost(this.#functionStarts, offset)
    const nearby = this.#functions.slice(Math.max(0, last - NEARBY), last + 1)
    return nearby.filter(({ headEnd, end }) => headEnd <= offset && offset < end).reverse()
  }

  /** The decisions in whose head `offset` lies, innermost first. */
  decisionsAt(offset: number): Decision[] {
    const last = lastAtMost(this.#decisionStarts, offset)
    const nearby = this.#decisions.slice(Math.max(0, last - NEARBY), last + 1)
    return nearby.filter(({ headEnd }) => offset < headEnd).reverse()
  }
}

/** How many functions or decisions back a search goes. */
const NEARBY = 16

const CACHE_CHECK = /(?:if \()?\$\d*\[\d+\] [!=]== /y

/** Space, comments, exact mode's markers, and opening parentheses. */
const LEAD_IN = /(?:\s|\/\*[^]*?\*\/|\{?;(?:\{\}|0\?0:0);|\(0\?0:|\()*/y

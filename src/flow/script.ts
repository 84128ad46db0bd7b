// A script is a text that ran. This file ties the functions that V8 reports to the ones found in that text.
import type { Compact } from '../arrays/compact.ts'
import { lastAtMost } from '../arrays/search.ts'
import { FunctionFlag, functionsIn } from '../payload.ts'
import { evaluate, type Ranges } from './counters.ts'
import type { Flow, Owner } from './flow.ts'

/** What is kept of a flow once its items are placed. */
export class Script {
  #table: Compact
  #length: number
  /** For each owner: its start and the end of its head. */
  #heads: Int32Array
  #byEnd = new Map<number, number | number[]>()
  #classes: (Owner & { index: number })[] = []
  #classStarts: number[]

  constructor(flow: Flow) {
    this.#length = flow.text.length
    this.#table = flow.counters.pack()
    this.#heads = new Int32Array(flow.owners.length * 2)
    for (const [index, owner] of flow.owners.entries()) {
      this.#heads[index * 2] = owner.start
      this.#heads[index * 2 + 1] = owner.headEnd
      if (owner.kind === 'function') {
        const others = this.#byEnd.get(owner.end)
        this.#byEnd.set(owner.end, others === undefined ? index : [others, index].flat())
      } else if (owner.kind !== 'script') this.#classes.push({ ...owner, index })
    }
    this.#classes.sort((a, b) => a.start - b.start)
    this.#classStarts = this.#classes.map(owner => owner.start)
  }

  /** The value of each counter until the next call, for V8's `functions` of a script in which the text begins at `shift`. */
  evaluate(functions: number[], shift: number): Float64Array {
    const owners: (Ranges | undefined)[] = []
    const withoutBlocks = new Set<number>()
    for (const [flags, ranges] of functionsIn(functions)) {
      const index = this.#ownerOf(flags, ranges, shift)
      if (index === undefined) continue
      owners[index] = ranges
      if (flags & FunctionFlag.callsOnly && ranges[2] > 0) withoutBlocks.add(index)
    }
    return evaluate(this.#table, owners, shift, withoutBlocks)
  }

  /** Whether V8's `functions` are all in this text. If not, another text ran. */
  fits(functions: number[], shift: number): boolean {
    for (const [flags, ranges] of functionsIn(functions)) {
      // V8 makes up some functions, such as default constructors, and gives them no blocks or no extent.
      const isMadeUp =
        flags & (FunctionFlag.script | FunctionFlag.instance | FunctionFlag.static) || ranges[0] === ranges[1]
      if (!isMadeUp && this.#ownerOf(flags, ranges, shift) === undefined) return false
    }
    return true
  }

  /** Whether V8's `functions` show this text with more after it. Without a function of its own, any text would do. */
  beginsWithText(functions: number[]): boolean {
    const inside = [...functionsIn(functions)].filter(([, ranges]) => ranges[0] < this.#length)
    const packed = inside.flatMap(([flags, ranges]) => [flags, ranges.length / 3, ...ranges])
    return inside.some(([flags]) => !(flags & FunctionFlag.script)) && this.fits(packed, 0)
  }

  #ownerOf(flags: number, ranges: Ranges, shift: number): number | undefined {
    const start = ranges[0] - shift
    const end = ranges[1] - shift
    // With a wrapper, the top level of the text is the body of a function that begins before it.
    if (flags & FunctionFlag.script) return shift === 0 ? 0 : undefined
    if (start < 0) return end >= this.#length ? 0 : undefined
    if (flags & (FunctionFlag.instance | FunctionFlag.static)) {
      // An initialiser's extent differs between versions of V8, but always lies within its class.
      const kind = flags & FunctionFlag.static ? 'static' : 'instance'
      for (let at = lastAtMost(this.#classStarts, start); at >= 0; at--) {
        if (this.#classes[at].kind === kind && end <= this.#classes[at].end) return this.#classes[at].index
      }
      return undefined
    }
    // Curried arrows share an end.
    const holds = (index: number): boolean => this.#heads[index * 2] <= start && start <= this.#heads[index * 2 + 1]
    const candidates = this.#byEnd.get(end)
    return typeof candidates === 'number' ? (holds(candidates) ? candidates : undefined) : candidates?.find(holds)
  }
}

/** The lengths that the wrapper around a text may have: `hints`, and then what the first function suggests. */
export function likelyShifts(flow: Flow, functions: number[], hints: number[]): number[] {
  const [, first] = [...functionsIn(functions)].filter(([flags]) => !(flags & FunctionFlag.script))
  const written = flow.owners.filter(owner => owner.kind === 'function').slice(0, 4)
  const suggested = first ? written.map(owner => first[1][1] - owner.end) : []
  return [...new Set([...hints, ...suggested])].filter(shift => shift > 0)
}

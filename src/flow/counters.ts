// A counter is a sum of V8's raw counts that says how often some code ran. Counters are worked out once for a text,
// and evaluated for each batch of ranges. Batches add up in any order.
import { type Compact, compact } from '../arrays/compact.ts'
import { Scratch } from '../arrays/scratch.ts'
import { lastAtMost } from '../arrays/search.ts'

/** An index into a table of counters. */
export type Counter = number

export const NEVER: Counter = 0
/** How often the script's top level was begun. It is the first counter that a flow makes. */
export const LOADS: Counter = 1

const [CALLS, RANGE, PLUS, MINUS, LEAST] = [1, 2, 3, 4, 5]

export class CounterTable {
  /** Three numbers for each counter: an operation and two operands. Counters refer only to earlier ones. */
  #table: number[] = [0, 0, 0]

  calls(owner: number): Counter {
    return this.#add(CALLS, owner, 0)
  }

  /** The count of the innermost range of function `owner` that holds `offset`. */
  rangeAt(owner: number, offset: number): Counter {
    return this.#add(RANGE, owner, offset)
  }

  plus(a: Counter, b: Counter): Counter {
    return a === NEVER ? b : b === NEVER ? a : this.#add(PLUS, a, b)
  }

  minus(a: Counter, b: Counter): Counter {
    return a === b ? NEVER : b === NEVER ? a : this.#add(MINUS, a, b)
  }

  least(a: Counter, b: Counter): Counter {
    return a === b ? a : this.#add(LEAST, a, b)
  }

  most(a: Counter, b: Counter): Counter {
    return a === b ? a : this.minus(this.plus(a, b), this.least(a, b))
  }

  pack(): Compact {
    return compact(this.#table)
  }

  #add(operation: number, a: number, b: number): Counter {
    return this.#table.push(operation, a, b) / 3 - 1
  }
}

/** One function's ranges as V8 gives them: start, end and count for each. The first is the function itself. */
export type Ranges = ArrayLike<number>

const scratch = new Scratch()

/**
 * The value of every counter, until the next call. `owners[i]` holds the ranges of function `i`, whose offsets are `shift` too high.
 * What depends on a block of a function in `withoutBlocks` is not known, and is NaN.
 */
export function evaluate(
  table: Compact,
  owners: (Ranges | undefined)[],
  shift: number,
  withoutBlocks: Set<number>,
): Float64Array {
  const values = scratch.zeros(table.length / 3)
  const lookups: ((offset: number) => number)[] = []
  for (let counter = 1; counter < values.length; counter++) {
    const operation = table[counter * 3]
    const a = table[counter * 3 + 1]
    const b = table[counter * 3 + 2]
    if (operation === PLUS) values[counter] = values[a] + values[b]
    else if (operation === MINUS) values[counter] = values[a] - values[b]
    else if (operation === LEAST) values[counter] = Math.min(values[a], values[b])
    else {
      const ranges = owners[a]
      if (!ranges) continue
      if (operation === CALLS) values[counter] = ranges[2]
      else if (withoutBlocks.has(a)) values[counter] = Number.NaN
      else values[counter] = ranges.length === 3 ? ranges[2] : (lookups[a] ??= lookupIn(ranges))(b + shift)
    }
  }
  return values
}

function lookupIn(ranges: Ranges): (offset: number) => number {
  // The function's own range is left out: on Node 20, a static initialiser has blocks that lie before it.
  const starts: number[] = []
  const parents: number[] = []
  const endOf = (block: number): number => ranges[block * 3 + 4]
  const enclosing = (block: number, offset: number): number => {
    while (block >= 0 && endOf(block) <= offset) block = parents[block]
    return block
  }
  for (let at = 3; at < ranges.length; at += 3) {
    parents.push(enclosing(starts.length - 1, ranges[at]))
    starts.push(ranges[at])
  }
  return offset => ranges[enclosing(lastAtMost(starts, offset), offset) * 3 + 5]
}

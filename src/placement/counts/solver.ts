// Counts that are not read from the script follow from those that are, as in a flow graph: what goes in comes out.
import { type Counter, type CounterTable, NEVER } from '../../flow/counters.ts'

/** A place in the source, such as the start or the end of a part. */
export type Place = number

/** What a throw that no counter sees can do to a value: anything, make it too high, or nothing. */
const [LOOSE, TOO_HIGH, SURE] = [0, 1, 2]

export class Solver {
  /** The place that nothing reaches. */
  readonly nowhere: Place
  #counters: CounterTable
  #values: (Counter | undefined)[]
  #grades: Uint8Array
  /** The first place of each has the sum of the others. */
  #sums: Place[][] = []
  #sumsAt: (number[] | undefined)[]
  #estimates: [place: Place, from: Place][] = []
  #estimatesFrom = new Map<Place, Place[]>()
  #rough: [Place, Counter][] = []
  #last: [Place, Counter][] = []
  #caps = new Map<Place, Place>()
  #queue: Place[] = []
  #ready: [place: Place, from: Place][] = []

  constructor(counters: CounterTable, places: number) {
    this.#counters = counters
    this.#values = Array.from({ length: places + 1 }, () => undefined)
    this.#sumsAt = Array.from({ length: places + 1 }, () => undefined)
    this.#grades = new Uint8Array(places + 1)
    this.nowhere = places
    this.know(this.nowhere, NEVER)
  }

  valueAt(place: Place): Counter | undefined {
    return this.#values[place]
  }

  /** Whether the value holds even if something throws. */
  isSure(place: Place): boolean {
    return this.#grades[place] === SURE
  }

  /** The value, if the true count is no higher. */
  boundAt(place: Place): Counter | undefined {
    return this.#grades[place] >= TOO_HIGH ? this.#values[place] : undefined
  }

  /** The first value that a place is given holds. */
  know(place: Place, counter: Counter, grade: number = SURE): void {
    if (this.#values[place] !== undefined) return
    this.#values[place] = counter
    this.#grades[place] = counter === NEVER && grade === TOO_HIGH ? SURE : grade
    this.#queue.push(place)
  }

  /** A value that is too high if something throws, for when nothing better turns up. */
  knowRoughly(place: Place, counter: Counter): void {
    this.#rough.push([place, counter])
  }

  /** A value for when nothing else gives one. */
  knowAtLast(place: Place, counter: Counter): void {
    this.#last.push([place, counter])
  }

  sum(total: Place, ...terms: Place[]): void {
    const index = this.#sums.push([total, ...terms]) - 1
    for (const place of this.#sums[index]) (this.#sumsAt[place] ??= []).push(index)
  }

  /** `place` is reached as often as `from`, unless something throws between them. */
  estimate(place: Place, from: Place): void {
    this.#estimates.push([place, from])
    this.#estimatesFrom.set(from, [...(this.#estimatesFrom.get(from) ?? []), place])
  }

  /** `witness` is reached if and only if `place` is, and no less often. */
  cap(place: Place, witness: Place): void {
    this.#caps.set(place, witness)
  }

  solve(): void {
    this.#spread()
    for (const [place, counter] of this.#last) this.know(place, counter)
    this.#spread()
    for (const [place, counter] of this.#rough) this.#guess(place, counter, TOO_HIGH)
    this.#follow()
    // Only what cannot be reached from before is taken from what comes after.
    for (const [place, from] of this.#estimates) {
      if (this.#values[place] !== undefined) this.#guess(from, this.#values[place], LOOSE)
      this.#follow()
    }
  }

  #follow(): void {
    for (let next; (next = this.#ready.pop());)
      this.#guess(next[0], this.#values[next[1]]!, Math.min(TOO_HIGH, this.#grades[next[1]]))
  }

  #guess(place: Place, counter: Counter, grade: number): void {
    this.know(place, counter, grade)
    this.#spread()
  }

  #spread(): void {
    for (const place of this.#queue) {
      const witness = this.isSure(place) ? undefined : this.#caps.get(place)
      if (witness !== undefined && this.isSure(witness)) {
        this.#values[place] = this.#counters.least(this.#values[place]!, this.#values[witness]!)
        this.#grades[place] = SURE
      }
      for (const index of this.#sumsAt[place] ?? []) this.#complete(this.#sums[index])
      for (const next of this.#estimatesFrom.get(place) ?? []) {
        if (this.#values[place] === NEVER && this.isSure(place)) this.know(next, NEVER)
        else this.#ready.push([next, place])
      }
    }
    this.#queue.length = 0
  }

  #complete(places: Place[]): void {
    const values = this.#values
    const [total] = places
    if (values[total] === NEVER && this.isSure(total)) for (const place of places) this.know(place, NEVER)
    const open = places.findIndex(place => values[place] === undefined)
    if (open < 0 || places.findLastIndex(place => values[place] === undefined) !== open) return
    const others = places.slice(1).reduce((sum, place) => this.#counters.plus(sum, values[place] ?? NEVER), NEVER)
    const grades = places.filter((_, at) => at !== open).map(place => this.#grades[place])
    const takesTooMuch = open > 0 && grades.some((each, at) => at > 0 && each !== SURE)
    const grade = takesTooMuch ? LOOSE : grades.reduce((a, b) => Math.min(a, b), SURE)
    this.know(places[open], open === 0 ? others : this.#counters.minus(values[total]!, others), grade)
  }
}

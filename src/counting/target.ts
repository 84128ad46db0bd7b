// One source's share of a plan: the counter of each of its items, and which of them cannot be believed.
import { type Compact, compact } from '../arrays/compact.ts'
import type { Outline } from '../outline/outline.ts'
import { contradictions } from '../placement/check.ts'
import type { Placement } from '../placement/place.ts'
import type { Source } from './sources.ts'

export class Target {
  readonly source: Source
  /** The counter of each item. */
  readonly counters: Compact
  /** Dropped when it has nothing more to say. */
  #placement?: Placement
  #checks = 0
  #contradicted = new Set<number>()

  constructor(source: Source, counters: Compact, placement?: Placement) {
    this.source = source
    this.counters = counters
    this.#placement = placement
  }

  static placed(source: Source, { probeOf }: Outline, placement: Placement): Target {
    const counters = new Int32Array(probeOf.length).map((_, index) => placement.counters[probeOf[index]])
    return new Target(source, compact(counters), placement)
  }

  /**
   * The items whose counts in this batch are not known. Only a batch in which the script was loaded can be checked,
   * since a call may begin in one batch and end in the next.
   */
  unknownIn(values: ArrayLike<number>, wasLoaded: boolean): number[] | undefined {
    if (!this.#placement) return undefined
    const { counters, unknown, hasSameShape } = this.#placement
    const outline = this.source.outline!
    if (wasLoaded) {
      const valueOf = (probe: number): number | undefined => (unknown?.has(probe) ? undefined : values[counters[probe]])
      for (const probe of contradictions(outline, valueOf, this.#checks++ === 0)) this.#contradicted.add(probe)
    }
    if (!unknown && this.#contradicted.size === 0) {
      if (hasSameShape) this.#placement = undefined
      return undefined
    }
    const isUnknown = (probe: number): boolean =>
      this.#contradicted.has(probe) || values[unknown?.get(probe) ?? 0] !== 0
    const items: number[] = []
    for (let index = 0; index < outline.size; index++) if (isUnknown(outline.probeOf[index])) items.push(index)
    return items
  }
}

// One source's share of a plan: the counter of each of its items, and which of them cannot be believed.
import type { Program } from 'oxc-parser'
import { type Compact, compact } from '../arrays/compact.ts'
import { NEVER } from '../flow/counters.ts'
import type { Flow } from '../flow/flow.ts'
import { type Outline, probesOf } from '../outline/outline.ts'
import { pairItems } from '../outline/pair.ts'
import type { OutlineOptions } from '../outline/script.ts'
import { contradictions } from '../placement/check.ts'
import { place, type Placement } from '../placement/place.ts'
import { withinStack } from '../syntax/parse.ts'
import type { Origin } from './origins.ts'
import type { Source } from './sources.ts'

/** Places a source in the text that ran. */
export async function targetOf(
  { code, program, flow }: { code: string; program: Program; flow: Flow },
  origin: Origin,
  outline: Outline | undefined,
  options: OutlineOptions,
): Promise<Target> {
  const { source, segments } = origin
  const { path, text } = source
  if (outline && segments && !source.isCompiled) {
    const task = { path, text, code, program, flow, segments, isBuilt: origin.isBuilt === true }
    const placement = withinStack(() => place(outline, task))
    return Target.placed(source, outline, placement)
  }
  const mapped = source.isCompiled ? origin.mapped?.() : undefined
  const compiled = mapped && (await import('../outline/compiled.ts'))
  const found = await compiled?.outlineCompiled(code, program, flow, mapped!, text, options)
  // Only a project that runs the file may have the plugin that compiles it.
  if (found && source.notice) Object.assign(source, { outline: found.outline, notice: undefined })
  if (!found || !source.outline) return new Target(source, new Int32Array(source.outline?.size ?? 0))
  const counters = pairItems(source.outline, found.outline).from.map(index => found.counters[index] ?? NEVER)
  return new Target(source, counters)
}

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
    const counters: number[] = []
    for (let index = 0; index < probeOf.length; index++) counters.push(placement.counters[probeOf[index]])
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
      const counts = new Float64Array(counters.length)
      for (let probe = 0; probe < counts.length; probe++) counts[probe] = values[counters[probe]]
      for (const probe of unknown?.keys() ?? []) counts[probe] = Number.NaN
      for (const probe of contradictions(probesOf(outline), counts, this.#checks++ === 0)) this.#contradicted.add(probe)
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

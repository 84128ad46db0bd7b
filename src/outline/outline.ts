import { type Compact, compact } from '../arrays/compact.ts'
import { lastAtMost } from '../arrays/search.ts'
// An outline is what a source file has to count, with a probe for each count that says where to look it up.
import type { Span } from '../syntax/ast.ts'
import { type Items, LazyItems } from './items.ts'
import type { Skeleton } from './skeleton.ts'

export const ProbeKind = {
  /** How often control reached the span. */
  reach: 0,
  /** How often the function was called. The span is its body. */
  call: 1,
  /** A whole `if`, `?:` or logical expression. The probes of its arms point here. */
  choice: 2,
  logical: 3,
  /** The condition of a template's `if`, whose arms have no place of their own in the compiled code. */
  condition: 4,
  /** A whole `name = value` in a pattern. The probe of the value points here. */
  default: 5,
} as const

export interface Probe extends Span {
  kind: number
  /** For an arm: the probe of its branch, and its place among that branch's arms. Otherwise -1. */
  branch: number
  arm: number
}

const PROBE_FIELDS = 5

export interface Outline extends Items {
  /** Counts are kept in one flat list of this length: statements, then functions, then the arms of each branch. */
  size: number
  /** The probe of each count. */
  probeOf: Compact
  /** Packed, because a large project has millions. Read with `probesOf`. */
  probes: Compact
  /** Code that is left out on purpose, and in which another tool may have found items. */
  uncounted: Span[]
  /** Set for a file that is one program. */
  skeleton?: Skeleton
  hasTemplate?: boolean
}

export function probesOf({ probes }: Outline): Probe[] {
  const unpacked: Probe[] = []
  for (let at = 0; at < probes.length; at += PROBE_FIELDS) {
    unpacked.push({
      kind: probes[at],
      start: probes[at + 1],
      end: probes[at + 2],
      branch: probes[at + 3],
      arm: probes[at + 4],
    })
  }
  return unpacked
}

export interface Arm {
  /** Missing for an `else` that nobody wrote. */
  span?: Span
  probe: number
}

/** Collects the items of one file. Items that start in one of `ignoredSpans` are dropped. */
export class OutlineBuilder {
  readonly uncounted: Span[]
  #lines: number[]
  #ignored: Span[]
  #ignoredStarts: number[]
  #probes: number[] = []
  #statements: number[] = []
  #functions: number[] = []
  #arms: number[] = []
  #statementRanges: number[] = []
  #functionRanges: number[] = []
  #names: string[] = []
  #branches: { type: string; span: Span; arms: Arm[] }[] = []
  #nameUses = new Map<string, number>()

  constructor(lines: number[], ignoredSpans: Span[]) {
    this.#lines = lines
    this.#ignored = ignoredSpans
    this.#ignoredStarts = ignoredSpans.map(span => span.start)
    this.uncounted = [...ignoredSpans]
  }

  probe(kind: number, start: number, end: number, branch: number = -1, arm: number = -1): number {
    return this.#probes.push(kind, start, end, branch, arm) / PROBE_FIELDS - 1
  }

  statement(span: Span, probe: number): void {
    if (this.#isIgnored(span)) return
    this.#statements.push(probe)
    this.#addRange(this.#statementRanges, span)
  }

  function(name: string | undefined, declaration: Span, body: Span, probe: number): void {
    if (this.#isIgnored(declaration) || this.#isIgnored(body)) return
    const index = this.#functions.push(probe) - 1
    this.#names.push(name ? this.#unique(name) : `(anonymous_${index})`)
    this.#addRange(this.#functionRanges, declaration)
    this.#addRange(this.#functionRanges, body)
  }

  /** Returns the list to which the branch's arms are to be added. */
  branch(type: string, span: Span): Arm[] {
    const arms: Arm[] = []
    if (!this.#isIgnored(span)) this.#branches.push({ type, span, arms })
    return arms
  }

  finish(): Outline {
    if (this.#ignored.length > 0) {
      for (const branch of this.#branches)
        branch.arms = branch.arms.filter(({ span }) => !span || !this.#isIgnored(span))
    }
    const branches = this.#branches.filter(({ arms }) => arms.length > 0)
    const ranges = this.#statementRanges.concat(this.#functionRanges)
    for (const branch of branches) {
      this.#addRange(ranges, branch.span)
      for (let position = 0; position < branch.arms.length; position++) {
        const { span, probe } = branch.arms[position]
        this.#arms.push(probe)
        // Istanbul places the first arm of an `if` on the whole statement, and an unwritten `else` nowhere.
        const isWhole = branch.type === 'if' && (span === undefined ? position === 0 : this.#isFirstArm(probe))
        if (isWhole || span) this.#addRange(ranges, isWhole ? branch.span : span!)
        else ranges.push(0, 0, 0, 0)
      }
    }
    const items = new LazyItems({
      statements: this.#statements.length,
      names: this.#names,
      types: branches.map(({ type }) => type),
      widths: branches.map(({ arms }) => arms.length),
      ranges: compact(ranges),
    })
    const probeOf = compact(this.#statements.concat(this.#functions, this.#arms))
    return Object.assign(items, {
      size: probeOf.length,
      probeOf,
      probes: compact(this.#probes),
      uncounted: this.uncounted,
    })
  }

  #isFirstArm(probe: number): boolean {
    return this.#probes[probe * PROBE_FIELDS + 4] === 0
  }

  #isIgnored({ start }: Span): boolean {
    return this.#ignored.length > 0 && start < this.#ignored[lastAtMost(this.#ignoredStarts, start)]?.end
  }

  #addRange(ranges: number[], { start, end }: Span): void {
    const first = lastAtMost(this.#lines, start)
    const last = end < this.#lines[first + 1] ? first : lastAtMost(this.#lines, end)
    ranges.push(first + 1, start - this.#lines[first], last + 1, end - this.#lines[last])
  }

  /** lcov tells functions apart by name alone. */
  #unique(name: string): string {
    let unique = name
    while (this.#nameUses.has(unique)) {
      const uses = this.#nameUses.get(name)! + 1
      this.#nameUses.set(name, uses)
      unique = `${name}_${uses}`
    }
    this.#nameUses.set(unique, 1)
    return unique
  }
}

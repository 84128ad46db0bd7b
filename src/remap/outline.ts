// An outline is what a source file has to count, with a probe for each count that says where to look it up.
import type { BranchMapping, FileCoverageData, FunctionMapping, Range } from 'istanbul-lib-coverage'
import type { Span } from './ast.ts'
import { locationAt } from './lines.ts'
import { lastAtMost } from './search.ts'

export const ProbeKind = {
  /** How often control reached the span. */
  reach: 0,
  /** How often the function was called. The span is its head: from its name or first token to its body. */
  call: 1,
  /** A whole `if`, `?:` or logical expression. The probes of its arms point here. */
  choice: 2,
  logical: 3,
  /** The condition of a template's `if`, whose arms have no place of their own in the compiled code. */
  condition: 4,
  /** How often a component was set up. */
  component: 5,
} as const

export interface Probe extends Span {
  kind: number
  /** Probes with no branch between them share a run. One whose code was compiled away takes its count from the run. */
  run: number
  /** For an arm: the probe of its branch, and its place among that branch's arms. Otherwise -1. */
  branch: number
  arm: number
}

const PROBE_FIELDS = 6

export type Items = Pick<FileCoverageData, 'statementMap' | 'fnMap' | 'branchMap'>

export interface Outline extends Items {
  /** Counts are kept in one flat list of this length: statements, then functions, then the arms of each branch. */
  size: number
  /** The probe of each count. */
  probeOf: Int32Array
  /** Packed, because a large project has millions. Read with `probesOf`. */
  probes: Int32Array
  /** Code that is left out on purpose, and in which another tool may have found items. */
  uncounted: Span[]
}

export function probesOf({ probes }: Outline): Probe[] {
  const unpacked: Probe[] = []
  for (let at = 0; at < probes.length; at += PROBE_FIELDS) {
    unpacked.push({
      kind: probes[at],
      start: probes[at + 1],
      end: probes[at + 2],
      run: probes[at + 3],
      branch: probes[at + 4],
      arm: probes[at + 5],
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
  #runs = 0
  #run = 0
  #statements: number[] = []
  #functions: number[] = []
  #arms: number[] = []
  #statementMap: Record<string, Range> = {}
  #fnMap: Record<string, FunctionMapping> = {}
  #branchMap: Record<string, BranchMapping> = {}
  #branches: ({ type: string; span: Span; arms: Arm[] } | undefined)[] = []
  #nameUses = new Map<string, number>()

  constructor(lines: number[], ignoredSpans: Span[]) {
    this.#lines = lines
    this.#ignored = ignoredSpans
    this.#ignoredStarts = ignoredSpans.map(span => span.start)
    this.uncounted = [...ignoredSpans]
  }

  /** Begins a stretch of code whose count may differ from what came before. Returns the run that it interrupts. */
  newRun(): number {
    const interrupted = this.#run
    this.#run = ++this.#runs
    return interrupted
  }

  resumeRun(run: number): void {
    this.#run = run
  }

  probe(kind: number, start: number, end: number, branch: number = -1, arm: number = -1): number {
    return this.#probes.push(kind, start, end, this.#run, branch, arm) / PROBE_FIELDS - 1
  }

  statement(span: Span, probe: number): void {
    if (this.#isIgnored(span)) return
    this.#statementMap[this.#statements.push(probe) - 1] = this.#range(span)
  }

  function(name: string | undefined, declaration: Span, body: Span, probe: number): void {
    if (this.#isIgnored(declaration) || this.#isIgnored(body)) return
    const index = this.#functions.push(probe) - 1
    const loc = this.#range(body)
    const unique = name ? this.#unique(name) : `(anonymous_${index})`
    this.#fnMap[index] = { name: unique, decl: this.#range(declaration), loc, line: loc.start.line }
  }

  /** Takes the branch's place in the order now, since its arms are known only after what is inside them. */
  branch(type: string, span: Span): (arms: Arm[]) => void {
    if (this.#isIgnored(span)) return () => {}
    const order = this.#branches.push(undefined) - 1
    return arms => {
      const kept = arms.filter(arm => !arm.span || !this.#isIgnored(arm.span))
      if (kept.length > 0) this.#branches[order] = { type, span, arms: kept }
    }
  }

  finish(): Outline {
    let index = 0
    for (const branch of this.#branches) {
      if (!branch) continue
      const loc = this.#range(branch.span)
      const locations = branch.arms.map(({ span, probe }, position) => {
        this.#arms.push(probe)
        // Istanbul places the first arm of an `if` on the whole statement, and an unwritten `else` nowhere.
        if (branch.type === 'if' && (span === undefined ? position === 0 : this.#isFirstArm(probe)))
          return this.#range(branch.span)
        return span ? this.#range(span) : ({ start: {}, end: {} } as Range)
      })
      this.#branchMap[index++] = { loc, type: branch.type, locations, line: loc.start.line }
    }
    const probeOf = Int32Array.from(this.#statements.concat(this.#functions, this.#arms))
    return {
      statementMap: this.#statementMap,
      fnMap: this.#fnMap,
      branchMap: this.#branchMap,
      size: probeOf.length,
      probeOf,
      probes: Int32Array.from(this.#probes),
      uncounted: this.uncounted,
    }
  }

  #isFirstArm(probe: number): boolean {
    return this.#probes[probe * PROBE_FIELDS + 5] === 0
  }

  #isIgnored({ start }: Span): boolean {
    return this.#ignored.length > 0 && start < this.#ignored[lastAtMost(this.#ignoredStarts, start)]?.end
  }

  #range({ start, end }: Span): Range {
    return { start: locationAt(this.#lines, start), end: locationAt(this.#lines, end) }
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

/** Istanbul's record of a file, from its outline and its flat counts. */
export function toFileCoverage(
  path: string,
  { statementMap, fnMap, branchMap }: Items,
  counts?: ArrayLike<number>,
): FileCoverageData {
  const data: FileCoverageData = { path, statementMap, fnMap, branchMap, s: {}, f: {}, b: {} }
  let index = 0
  // A count found by subtraction falls below zero when a throw that V8 could not see came between its two terms.
  const next = (): number => (counts ? Math.max(0, counts[index++]) : 0)
  for (const id in statementMap) data.s[id] = next()
  for (const id in fnMap) data.f[id] = next()
  for (const id in branchMap) data.b[id] = branchMap[id].locations.map(next)
  return data
}

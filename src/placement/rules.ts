// What a file in `compilers` can tell the matcher. The matcher itself names no compiler.
import type { Node, Program } from 'oxc-parser'
import type { Counter } from '../flow/counters.ts'
import type { Flow } from '../flow/flow.ts'
import type { Probe } from '../outline/outline.ts'
import type { Segments } from './segments.ts'

/** In place of a counter: nobody can tell how often the item ran. */
export const UNKNOWN: Counter = -1

/** One source, to be found in one script. */
export interface Task {
  path: string
  text: string
  probes: Probe[]
  /** The text that ran, exact mode's markers included. */
  code: string
  program: Program
  flow: Flow
  /** Whether a build made the script, perhaps from several sources. */
  isBuilt: boolean
  /** The source map, which is decoded when first asked for. It may be empty, coarse or wrong. */
  segments(): Segments
}

/** A stretch of the source, and where in the script to look for it. */
export interface Piece {
  /** A program, a statement or an expression, with its offsets in the file. Pieces that share one are added up. */
  source: Node
  /** What it became, or any node that holds that. Missing if the compiler left it out, so that it never ran. */
  script?: Node
  /** How often it was begun, if that is known. Code that compiles to nothing takes its count from this. */
  entered?: Counter
}

/** How a file that is not one program lies in the script. A probe that it says nothing about is unknown. */
export interface Division {
  pieces: Piece[]
  /** By index in `probes`: the counters of what is in no piece, such as a template's `if`. These have the last word. */
  counters?: Map<number, Counter>
  /** Whether the source map is known to be of no use. */
  ignoresMap?: boolean
}

/** Gives the node that `node` stands for, `null` if it stands for nothing, or `undefined` to leave it as it is. */
export type Rewrite = (node: Node, task: Task) => Node | null | undefined

export interface Compiler {
  /** Whether the script may be this compiler's work. */
  made(task: Task): boolean
  /** Takes off what the compiler added, from the outside in. A node that is made up needs `start` and `end`. */
  inScript?: Rewrite[]
  /** Takes off what the compiler consumes, such as the call around a macro's argument. */
  inSource?: Rewrite[]
  /** Whether a statement or a declarator's value does its work even though no code is left of it. */
  dissolves?(node: Node): boolean
  /** Whether it folds, joins and inlines code, so that code may have run of which nothing is left. */
  folds?: boolean
  /** Whether it works a value out less often than the statement that holds it runs. */
  caches?: boolean
  /** Whether it puts code of its own into functions in place of the author's. */
  replacesBodies?: boolean
  /** For a function that it made: whether that runs one step of a body, or a part of the code around it. */
  roleOf?(fn: Node, holder: Node): 'step' | 'inline' | undefined
  divide?(task: Task): Division
}

const searches = new WeakMap<Flow, Map<string, boolean>>()

/** Searches a script once, however many sources it was made from. */
export function scriptHas({ flow, code }: Task, pattern: RegExp): boolean {
  const known = searches.get(flow) ?? new Map<string, boolean>()
  if (!known.has(pattern.source)) searches.set(flow, known.set(pattern.source, pattern.test(code)))
  return known.get(pattern.source)!
}

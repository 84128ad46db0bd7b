// What a collector sends to the provider after each test file. It lives for one run, within one version of truecov.
import type { Profiler } from 'node:inspector'

/** V8's coverage of one script, with the length of the wrapper that Vitest put before its code. */
export interface ScriptCoverageWithOffset extends Profiler.ScriptCoverage {
  startOffset: number
  /** Whether the script ran outside Vite, as in a child process. */
  isExtendedContext?: boolean
}

export const FunctionFlag = { script: 1, instance: 2, static: 4, callsOnly: 8 } as const

export interface ScriptShape {
  /** The length of the text that ran, wrapper included. Zero if it was compiled before coverage began. */
  length: number
  /** The length of Vitest's wrapper as far as Vitest knows it, or zero for a script that Vite did not run. */
  startOffset: number
  /** A likelier length, when the module was evaluated again later. */
  otherOffset?: number
}

export interface PackedScript extends ScriptShape {
  url: string
  /** For each function: its flags, the number of its ranges, then start, end and count for each range. */
  functions: number[]
  /** The text, when only the worker knows it. */
  text?: string
  /** In a browser: whether it may be a mock's factory, which is served under the real module's URL. */
  mayBeMock?: boolean
}

export interface Payload {
  scripts: PackedScript[]
  /** Files that child processes and worker threads wrote through NODE_V8_COVERAGE. */
  dumps?: string[]
  /** The origin of the page, for scripts that ran in a browser. */
  origin?: string
  /** Why this runtime gives no coverage. */
  unavailable?: string
  /** What ran and could not be counted. */
  losses?: Loss[]
  inputs?: Inputs
}

/** What was asked about a path, and whether it existed then. */
export type Read = [kind: 'file' | 'exists' | 'size' | 'folder' | 'tree', path: string, existed: boolean]

/** What a test file depends on, in an incremental run. */
export interface Inputs {
  /** Ids, or in a browser URLs. */
  modules: string[]
  reads: Read[]
  /** The beginnings of the functions whose text it asked for. */
  texts: string[]
  /** Why it must always run. */
  unfit?: string
}

export type Loss =
  /** Another session ended V8's counting. */
  | { cause: 'profiler' }
  /** A browser's workers. Without `url`, the browser's provider shows none of them. */
  | { cause: 'shared_worker' | 'service_worker' | 'worker'; url?: string }
  /** A worker that went before its counts were taken, with the URL of each of its scripts. */
  | { cause: 'vanished'; urls: string[] }

/** Root-relative paths that are certain to be excluded. */
export interface Exclusion {
  /** The source of a regular expression. */
  pattern: string
  /** Text that each of the paths holds. Every worker would otherwise compile every pattern. */
  literal: string
}

export function matcherOf(exclusions: Exclusion[]): (relativePath: string) => boolean {
  const compiled: RegExp[] = []
  return path =>
    exclusions.some(
      ({ pattern, literal }, index) => path.includes(literal) && (compiled[index] ??= new RegExp(pattern)).test(path),
    )
}

/** What the provider tells the collectors, through Vitest's provided context. */
export interface CollectorSettings {
  root: string
  excluded: Exclusion[]
  /** Set in an incremental run: the beginnings of the paths whose reading does not matter. */
  notInputs?: string[]
  /** Set if `autoAttachSubprocess` is on. */
  subprocesses?: SubprocessSettings
}

export interface SubprocessSettings {
  /** Where dumps go. */
  folder: string
  /** The built file of `node/subprocesses`. */
  preload: string
}

export const SETTINGS_KEY = 'truecov'

/** The parameters of `Profiler.startPreciseCoverage`. */
export const COUNT_BLOCKS = { callCount: true, detailed: true }

/** When any session that has used V8's profiler ends, so does counting. What V8 then gives is a guess, with no blocks. */
export function hasStoppedCounting(scripts: Profiler.ScriptCoverage[]): boolean {
  return scripts.length > 0 && !scripts.some(({ functions }) => functions.some(each => each.isBlockCoverage))
}

/** Functions that never ran count nothing, but a few are kept to show which text the script had. */
const WITNESSES = 8
/** Vitest's wrappers all begin with `'use strict';` and an arrow function. */
const WRAPPER_START = 13

export function shapeOf({ functions }: Profiler.ScriptCoverage, recordedOffset?: number): ScriptShape {
  const [top, second] = functions
  const length = top?.functionName === '' && top.ranges[0].startOffset === 0 ? top.ranges[0].endOffset : 0
  const wrapper = second?.functionName === '' ? second.ranges[0] : undefined
  const isWrapped = wrapper?.startOffset === WRAPPER_START && wrapper.endOffset === length
  return { length, startOffset: isWrapped ? recordedOffset || WRAPPER_START : 0 }
}

export function packScript({ url, functions }: Profiler.ScriptCoverage, shape: ScriptShape): PackedScript {
  const packed: number[] = []
  for (let index = 0; index < functions.length; index++) {
    const { functionName, isBlockCoverage, ranges } = functions[index]
    if (index >= WITNESSES && ranges.length === 1 && ranges[0].count === 0) continue
    let flags = isBlockCoverage ? 0 : FunctionFlag.callsOnly
    if (functionName === '<instance_members_initializer>') flags |= FunctionFlag.instance
    else if (functionName === '<static_initializer>') flags |= FunctionFlag.static
    else if (
      index === 0 &&
      functionName === '' &&
      ranges[0].startOffset === 0 &&
      ranges[0].endOffset === shape.length
    ) {
      flags |= FunctionFlag.script
    }
    packed.push(flags, ranges.length)
    for (let at = 0; at < ranges.length; at++)
      packed.push(ranges[at].startOffset, ranges[at].endOffset, ranges[at].count)
  }
  return { url, ...shape, functions: packed }
}

export function* functionsIn(packed: number[]): Generator<[flags: number, ranges: number[]]> {
  for (let at = 0; at < packed.length; at += 2 + packed[at + 1] * 3) {
    yield [packed[at], packed.slice(at + 2, at + 2 + packed[at + 1] * 3)]
  }
}

// The ways in which a target's counts fall short. Each gets one message, with the files that it concerns.
import type { Notices } from '../counting/notices.ts'
import type { Plan } from '../counting/plans.ts'
import { someOf } from '../problem.ts'
import { isNode } from './children.ts'

const NAMED_AT_MOST = 5

interface Explanation {
  what(target: string, files: string): string
  wayOut: string
  inBrowser?: string
}

const EXPLANATIONS = {
  counting: {
    what: (target, files) => `${target} loaded code before counting began, so counts are missing from ${files}.`,
    wayOut: 'Start it with --inspect-wait or --inspect-brk, anew for each run.',
    inBrowser: 'Load the page from a test, or reload it first.',
  },
  idle: {
    what: (target, files) => `${target} loaded ${files} before counting began, and ran none of that in this run.`,
    wayOut: 'To count how it loads, reload the page from a test. Otherwise close it.',
  },
  compiled: {
    what: (target, files) =>
      `${target} compiled code before counting began, so the branches of its top level are missing from ${files}.`,
    wayOut: 'Deno does so with static imports. Start it from a file that loads the program with import().',
  },
  'this run': {
    what: (target, files) =>
      `${target} loaded code in an earlier run, so what ran as it loaded is missing from ${files}.`,
    wayOut: 'Start it anew for each run, or set coverage.cleanOnRerun to false.',
  },
  interrupted: {
    what: (target, files) => `V8 stopped counting in ${target}, so counts are missing from ${files}.`,
    wayOut: 'Close no other session that uses its profiler, such as a CPU profile or another coverage tool.',
  },
  lost: {
    what: (target, files) =>
      `${target} died or stopped answering before its counts were taken, so counts are missing from ${files}.`,
    wayOut:
      "Let it run until the tests are over, or have it exit by itself: process.on('SIGTERM', () => process.exit()).",
    inBrowser: 'Let it live until the tests are over, or close each page before the browser.',
  },
} satisfies Record<string, Explanation>

export type Fault = keyof typeof EXPLANATIONS

export class Faults {
  #address: string
  #found = new Map<string, { fault: Fault; type: string; paths: Set<string> }>()

  constructor(address: string) {
    this.#address = address
  }

  /** `type` is that of the target. */
  add(fault: Fault, type: string, { targets }: Plan): void {
    const key = `${fault}\0${type}`
    for (const { source } of targets.filter(each => each.source.outline)) {
      if (!this.#found.has(key)) this.#found.set(key, { fault, type, paths: new Set() })
      this.#found.get(key)!.paths.add(source.path)
    }
  }

  report(notices: Notices): void {
    for (const { fault, type, paths } of this.#found.values()) {
      const { what, wayOut, inBrowser = wayOut }: Explanation = EXPLANATIONS[fault]
      const names = [...paths].sort().map(path => notices.name(path))
      const target = `${/^[aeiou]/.test(type) ? 'an' : 'a'} ${type.replace('_', ' ')} at ${this.#address}`
      notices[fault === 'idle' ? 'warning' : 'gap'](
        what(target, someOf(names, NAMED_AT_MOST)),
        isNode(type) ? wayOut : inBrowser,
      )
    }
  }
}

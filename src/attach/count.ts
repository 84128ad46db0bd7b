// Adds what was recorded at an address to the run's counts, and names what is missing from them.
import type { Engine } from '../counting/engine.ts'
import type { TestFile } from '../counting/sums.ts'
import { someOf } from '../gate/text.ts'
import { ScriptPlanner } from '../merge/import/scripts.ts'
import { decodeEscapes, pathOfUrl, resolvePath, withoutQuery } from '../paths.ts'
import { functionsIn } from '../payload.ts'
import { type LocatedMap, linkedMap } from '../syntax/source-map.ts'
import type { Link } from './link.ts'
import { embeddedMap, hasOwnMap, servedMap } from './maps.ts'
import type { Loaded } from './record.ts'
import { within } from './session.ts'

export interface Counting {
  engine: Engine
  /** The projects' folders, the root first. */
  roots: string[]
  /** The test files that may have run in a target. */
  tests: TestFile[]
  /** Whether the counts of earlier runs are still in the sums. */
  keepsEarlierRuns: boolean
}

type Fault = 'compiled' | 'counting' | 'this run' | 'interrupted' | 'lost'

const NAMED_AT_MOST = 5
const TEXT_MS = 30_000

/** Returns the test files that ran there. */
export async function countLinks(links: Link[], counting: Counting): Promise<TestFile[]> {
  const planner = new ScriptPlanner(counting.engine)
  const heard: TestFile[] = []
  for (const link of links) heard.push(...(await countLink(link, planner, counting)))
  return heard
}

async function countLink({ address, record }: Link, planner: ScriptPlanner, counting: Counting): Promise<TestFile[]> {
  const { engine, roots, tests, keepsEarlierRuns } = counting
  const scripts = await withTexts(record.drain(), roots)
  const testsOf = new Map(scripts.map(each => [each, each.takes.length > 0 ? testsIn(each, tests) : []]))
  const hosts = new Set(scripts.filter(each => testsOf.get(each)!.length > 0).map(each => each.owner))
  const faults = new Map<string, Set<string>>()
  for (const loaded of scripts) {
    const { url, type, text, map, takes, before, end, isTaken, owner } = loaded
    const hasRun = takes.some(({ functions }) => [...functionsIn(functions)].some(([, ranges]) => hasCount(ranges)))
    // What an open page loaded earlier belongs to this run only if it is used. A process runs on what it loaded.
    if (before && !hasRun && (!url || !/^(?:process|thread)$/.test(type))) continue
    const script = takes[0] ?? { url, length: 0, startOffset: 0, functions: [] }
    const plan = await planner.plan({ url, text, map, script, name: `${url || 'a bundle'} at ${address}` })
    if (!plan) continue
    const blame = (fault: Fault): void => {
      const [what, wayOut] = explain(fault, type, address)
      const files = faults.get(`${what}\n${wayOut}`) ?? new Set()
      for (const { source } of plan.targets) if (source.outline) files.add(source.path)
      if (files.size > 0) faults.set(`${what}\n${wayOut}`, files)
    }
    const add = engine.sums.open(testsOf.get(loaded)![0])
    // V8 shows a script's length when its top level runs.
    const early = loaded.length > 0 ? 'compiled' : 'counting'
    for (const take of takes) engine.apply(plan, take, add, () => blame(before === 'counting' ? early : 'interrupted'))
    if (before === early || (before === 'this run' && !keepsEarlierRuns)) blame(before)
    if (loaded.wasInterrupted) blame('interrupted')
    // A pool may close its target after its last test file, whose counts have been taken.
    if (end === 'lost' && !(isTaken && hosts.has(owner))) blame('lost')
  }
  for (const [message, files] of faults) {
    const [what, wayOut] = message.split('\n')
    engine.notices.gap(
      `${what} ${someOf(
        [...files].sort().map(path => engine.notices.name(path)),
        NAMED_AT_MOST,
      )}.`,
      wayOut,
    )
  }
  return [...testsOf.values()].flat()
}

const hasCount = (ranges: number[]): boolean => ranges.some((value, index) => index % 3 === 2 && value > 0)

type WithText = Omit<Loaded, 'text'> & { text?: string; map?: LocatedMap }

async function withTexts(scripts: Loaded[], roots: string[]): Promise<WithText[]> {
  const read = await Promise.all(
    scripts.map(async loaded => {
      const [text, served] = (await within(TEXT_MS, Promise.all([loaded.text, loaded.servedMap]))) ?? []
      return { ...loaded, text, map: embeddedMap(text ?? '', roots) ?? servedMap(served, loaded.url, roots[0]) }
    }),
  )
  return read.filter(({ url, text }) => url || text !== undefined)
}

/** The test files that a script is, or was bundled from. */
function testsIn({ url, text, map }: WithText, tests: TestFile[]): TestFile[] {
  if (tests.length === 0) return []
  const served = /^https?:/.test(url) ? decodeEscapes(new URL(url).pathname).replace(/^\/@fs/, '') : undefined
  const names = (map?.map.sources ?? inlineSources(text)).map(name => withoutQuery(pathOfUrl(name ?? '') ?? name ?? ''))
  const endings = [served, ...(map ? [] : names.map(name => `/${name.replace(/^(?:\.{0,2}\/)+/, '')}`))]
  const paths = [withoutQuery(pathOfUrl(url) ?? ''), ...names.map(name => map && resolvePath(map.folder, name))]
  return tests.filter(({ path }) => paths.includes(path) || endings.some(ending => ending && path.endsWith(ending)))
}

function inlineSources(text = ''): (string | null)[] {
  try {
    return (hasOwnMap(text) && linkedMap(text, '/')?.map.sources) || []
  } catch {
    // The planner names a broken map.
    return []
  }
}

/** The start of a sentence that ends in file names, and the way out. */
function explain(fault: Fault, type: string, address: string): [string, string] {
  const isNode = type === 'process' || type === 'thread'
  const target = `a ${type.replace('_', ' ')} at ${address}`
  if (fault === 'compiled') {
    return [
      `${target} compiled code before counting began, so the branches of its top level are missing from`,
      'Deno does so with static imports. Start it from a file that loads the program with import().',
    ]
  }
  if (fault === 'counting') {
    return [
      `${target} loaded code before counting began, so counts are missing from`,
      isNode
        ? 'Start it with --inspect-wait or --inspect-brk, anew for each run.'
        : 'Load the page from a test, or reload it first.',
    ]
  }
  if (fault === 'this run') {
    return [
      `${target} loaded code in an earlier run, so what ran as it loaded is missing from`,
      'Start it anew for each run, or set coverage.cleanOnRerun to false.',
    ]
  }
  if (fault === 'interrupted') {
    return [
      `V8 stopped counting in ${target}, so counts are missing from`,
      'Close no other session that uses its profiler, such as a CPU profile or another coverage tool.',
    ]
  }
  return [
    `${target} died or stopped answering before its counts were taken, so counts are missing from`,
    isNode
      ? "Let it run until the tests are over, or have it exit by itself: process.on('SIGTERM', () => process.exit())."
      : 'Let it live until the tests are over, or close each page before the browser.',
  ]
}

// Adds what was recorded at an address to the run's counts, and names what is missing from them.
import type { Engine } from '../counting/engine.ts'
import type { TestFile } from '../counting/sums.ts'
import { ScriptPlanner } from '../merge/import/scripts.ts'
import { decodeEscapes, pathOfUrl, resolvePath, withoutQuery } from '../paths.ts'
import { functionsIn, type PackedScript } from '../payload.ts'
import { type LocatedMap, linkedMap } from '../syntax/source-map.ts'
import { isNode } from './children.ts'
import { type Fault, Faults } from './faults.ts'
import type { Link } from './link.ts'
import { embeddedMap, hasOwnMap, servedMap } from './maps.ts'
import type { Loaded } from './recording.ts'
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

const TEXT_MS = 30_000

/** Returns the test files that ran there. */
export async function countLinks(links: Link[], counting: Counting): Promise<TestFile[]> {
  const planner = new ScriptPlanner(counting.engine)
  const heard: TestFile[] = []
  for (const link of links) heard.push(...(await countLink(link, planner, counting)))
  return heard
}

async function countLink(link: Link, planner: ScriptPlanner, counting: Counting): Promise<TestFile[]> {
  const { address } = link
  const { engine, roots, tests, keepsEarlierRuns } = counting
  const { notices } = engine
  const scripts = await withTexts(link.recording.drain(), roots)
  const testsOf = new Map(scripts.map(each => [each, each.takes.length > 0 ? testsIn(each, tests) : []]))
  const hosts = new Set(scripts.filter(each => testsOf.get(each)!.length > 0).map(each => each.owner))
  const loadedAnew = new Set(scripts.filter(each => !each.before).map(each => withoutQuery(each.url)))
  const faults = new Faults(address)
  const noticed = notices.count
  for (const loaded of scripts) {
    const { url, type, text, map, takes, before, end, isTaken, owner } = loaded
    // A process runs on what it has loaded. A page that was open before may have no part in this run.
    const isIdle = before && !takes.some(hasCounts) && (!url || !isNode(type))
    if (isIdle && (!url || before === 'this run' || loadedAnew.has(withoutQuery(url)))) continue
    const script = takes[0] ?? { url, length: 0, startOffset: 0, functions: [] }
    const plan = await planner.plan({ url, text, map, script, name: `${url || 'a bundle'} at ${address}` })
    if (!plan) continue
    link.hasCounted = true
    const blame = (fault: Fault): void => faults.add(fault, type, plan)
    if (isIdle) {
      blame('idle')
      continue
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
  faults.report(notices)
  if (link.hasAnswered && !link.hasCounted && hosts.size === 0 && noticed === notices.count) {
    notices.warning(
      `no file of the report ran at ${address}.`,
      'Give the inspector to the program itself, not to npm or another launcher, and check coverage.include.',
    )
  }
  return [...testsOf.values()].flat()
}

function hasCounts({ functions }: PackedScript): boolean {
  return [...functionsIn(functions)].some(([, ranges]) => ranges.some((value, index) => index % 3 === 2 && value > 0))
}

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

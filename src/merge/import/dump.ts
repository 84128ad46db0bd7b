// What Node writes to the folder in NODE_V8_COVERAGE.
import type { Profiler } from 'node:inspector'
import { scriptsOfDump } from '../../counting/engine.ts'
import { isInside, pathOfUrl, withoutQuery } from '../../paths.ts'
import { languageOf } from '../../syntax/parse.ts'
import { isFile } from '../../syntax/source-map-names.ts'
import type { ImportContext } from './context.ts'
import { relocate } from './relocate.ts'

interface Dump {
  result: Profiler.ScriptCoverage[]
  /** Node writes these. Data that was taken from the inspector has neither. */
  timestamp?: number
  'source-map-cache'?: Record<string, { data?: { sources?: string[] } | null }>
}

/** Vite runs a config file from a copy that it then removes. */
const CONFIG_COPY = /\.timestamp-\d+[-\w]*\.[cm]?js$/

export function isDump(data: unknown): data is Dump {
  return Array.isArray((data as Dump | null)?.result)
}

const pathOf = (url: string): string => withoutQuery(pathOfUrl(url) ?? '')

export async function countDump(dump: Dump, context: ImportContext): Promise<void> {
  const { engine, add, otherVersion } = context
  const scripts = scriptsOfDump(dump.result)
  const paths = relocate(
    scripts.map(({ url }) => pathOf(url)),
    engine.root,
  )
  for (const script of scripts) {
    const theirs = pathOf(script.url)
    const path = paths.get(theirs) ?? theirs
    const url = path === theirs ? script.url : path + pathOfUrl(script.url)!.slice(theirs.length)
    const plan = await engine.planner.planForOutside({ ...script, url }, otherVersion)
    if (plan) engine.apply(plan, script, add)
    else if (!isFile(path) && !isFile(pathOf(url.replaceAll('%', '%25'))))
      explainMissing(path, script.url, dump, context)
  }
}

function explainMissing(path: string, url: string, dump: Dump, { engine, name }: ImportContext): void {
  const { files, notices, root } = engine
  if (!isInside(root, path) || !languageOf(path) || files.excludes(path) || CONFIG_COPY.test(path)) return
  const named = dump['source-map-cache']?.[url]?.data?.sources
  const sources = [...relocate(named?.map(pathOf).filter(Boolean) ?? [], root).values()]
  const isWanted = [path, ...sources].some(each => files.includes(each))
  if (!isWanted && named && sources.length === named.length) return
  // Where Node saw no map, the file is more likely a temporary script than a build.
  notices[isWanted || named || dump.timestamp === undefined ? 'gap' : 'warning'](
    `${name} has data for ${notices.name(path)}, which is gone, so what ran there is not counted.`,
    'Keep the files that ran until the report is written, or add this one to coverage.exclude.',
  )
}

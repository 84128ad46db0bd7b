// What Playwright's `page.coverage.stopJSCoverage()` returns.
import fs from 'node:fs'
import type { Profiler } from 'node:inspector'
import { escapePath, glob } from 'tinyglobby'
import { decodeEscapes, normalizePath, resolvePath } from '../../paths.ts'
import { packScript, shapeOf } from '../../payload.ts'
import type { Origin } from '../../counting/origins.ts'
import { matchText } from '../../counting/plans.ts'
import { sameLines } from '../../syntax/lines.ts'
import { Unreadable } from '../../syntax/parse.ts'
import { samePositions } from '../../placement/positions.ts'
import { ScriptText } from '../../placement/segments.ts'
import { linkedMap, mapLinkOf, sourcesOf } from '../../syntax/source-map.ts'
import type { ImportContext } from './context.ts'

type Entry = Profiler.ScriptCoverage & { source?: string }

const NOT_THE_PROJECTS = /^$|^(?!https?:|file:)|\/node_modules\/|\/@(?:vite|id|react-refresh)\b/

export function isPageCoverage(data: unknown): data is Entry[] {
  return Array.isArray(data) && data.every(entry => typeof entry?.url === 'string' && Array.isArray(entry.functions))
}

export async function countPage(entries: Entry[], context: ImportContext): Promise<void> {
  const { engine, name } = context
  for (const entry of entries.filter(({ url }) => !NOT_THE_PROJECTS.test(url))) {
    try {
      await countScript(entry, context)
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error
      // A script from another site has no map here either, so this alone does not make the report incomplete.
      engine.notices.warning(
        `${entry.url} in ${name} ${error.message}, so it is not counted.`,
        'If it is yours, build it with source maps, and keep the build under the root.',
      )
    }
  }
}

async function countScript(entry: Entry, context: ImportContext): Promise<void> {
  const { engine, add, name } = context
  const pathname = decodeEscapes(new URL(entry.url).pathname)
  // Scripts written in the page itself have the page's address.
  if (!/\.\w+$/.test(pathname) || /\.(?:html?|css|json)$/.test(pathname)) return
  const { path, text } = await fileBehind(pathname, entry.source, engine.root)
  const code = entry.source ?? text
  if (code === undefined) throw new Unreadable('has no source text and is not under the root')
  const script = packScript(entry, shapeOf(entry))
  const match = [0, code.length].includes(script.length) ? matchText(script, { code, shifts: [0] }) : undefined
  const isOnDisk = text !== undefined && sameLines(text, code)
  const isInline = mapLinkOf(code)?.startsWith('data:')
  if (!match || (text !== undefined && !isOnDisk && !isInline)) return context.otherVersion(path)

  // A build may hide the link to its map from the public.
  const hidden = fs.existsSync(`${path}.map`)
    ? linkedMap(`//# sourceMappingURL=${encodeURIComponent(baseName(path))}.map`, path)
    : undefined
  const map = linkedMap(code, path) ?? hidden
  const wanted = (source: string): boolean => engine.files.includes(source)
  let origins: Origin[]
  // A development server's text is not on disk, and has had its imports rewritten.
  if (map)
    origins = engine.origins.ofMap(new ScriptText(code, !isOnDisk), sourcesOf(map), `${entry.url} in ${name}`, wanted)
  else if (text !== code) throw new Unreadable('has no source map')
  else if (wanted(path)) origins = [{ source: engine.sources.current(path)!, positions: samePositions(0) }]
  else throw new Unreadable('has no source map, and is not itself in the report')
  engine.apply(await engine.planner.planFrom(match, origins), script, add)
}

const baseName = (path: string): string => path.slice(path.lastIndexOf('/') + 1)

/** The file that a server would have sent for `pathname`: one with the same text, or else at the same address. */
async function fileBehind(
  pathname: string,
  code: string | undefined,
  root: string,
): Promise<{ path: string; text?: string }> {
  const served = pathname.startsWith('/@fs/')
    ? normalizePath(pathname.slice('/@fs'.length))
    : resolvePath(root, `.${pathname}`)
  const namesakes = await glob(`**/${escapePath(baseName(pathname))}`, {
    cwd: root,
    absolute: true,
    dot: true,
    ignore: ['**/node_modules/**', '**/.git/**'],
  })
  const files = [served, ...namesakes]
    .filter(path => fs.statSync(path, { throwIfNoEntry: false })?.isFile())
    .map(path => ({ path: normalizePath(path), text: fs.readFileSync(path, 'utf8') }))
  return (
    files.find(({ text }) => text === code) ?? files.find(({ path }) => path.endsWith(pathname)) ?? { path: served }
  )
}

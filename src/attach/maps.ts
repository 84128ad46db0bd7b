// Source maps that are neither linked from a file nor inline in the usual way.
import { ProjectFiles } from '../merge/import/project-files.ts'
import { decodeEscapes, folderOf, resolvePath } from '../paths.ts'
import { holdsText } from '../syntax/source-map-names.ts'
import { type LocatedMap, mapLinkOf, type SourceMap } from '../syntax/source-map.ts'
import { attempt, type Cdp } from './session.ts'
import type { ParsedScript, Target } from './target.ts'

/** How `@bubblydoo/vitest-pool-cdp` ends a bundle. */
const EMBEDDED = '\nvar EVAL_SOURCEMAP = '

export function hasOwnMap(text: string): boolean {
  return text.includes(EMBEDDED) || mapLinkOf(text)?.startsWith('data:') === true
}

/** `roots` are the folders of the projects, from one of which the map names its sources. */
export function embeddedMap(text: string, roots: string[]): LocatedMap | undefined {
  const at = text.lastIndexOf(EMBEDDED)
  const map = at < 0 ? undefined : mapOf(() => JSON.parse(text.slice(at + EMBEDDED.length).replace(/;\s*$/, '')))
  if (!map) return undefined
  const [entry, content] = [map.sources?.at(-1), map.sourcesContent?.at(-1)]
  return { map, folder: roots.find(root => entry && holdsText(resolvePath(root, entry), content ?? '')) ?? roots[0] }
}

export function servedMap(json: string | undefined, url: string, root: string): LocatedMap | undefined {
  const map = json === undefined ? undefined : mapOf(() => json)
  return map && { map, folder: folderOf(resolvePath(root, `.${decodeEscapes(new URL(url).pathname)}`)) }
}

function mapOf(json: () => string): SourceMap | undefined {
  try {
    const map = JSON.parse(json())
    return typeof map.mappings === 'string' || Array.isArray(map.sections) ? map : undefined
  } catch {
    return undefined
  }
}

/** The maps that a development server keeps in memory. The page fetches them, from its script's own origin only. */
export class ServedMaps {
  #files: ProjectFiles
  #byScript = new Map<string, Promise<string | undefined>>()

  constructor(root: string) {
    this.#files = new ProjectFiles(root)
  }

  /** Nothing for a script that is on disk, and so has its map there. */
  fetch(
    fetcher: Target,
    script: ParsedScript,
    text: Promise<string | undefined>,
  ): Promise<string | undefined> | undefined {
    const { url, hash, sourceMapURL: link, executionContextAuxData } = script
    if (!link || link.startsWith('data:') || !/^https?:/.test(url) || !URL.canParse(link, url)) return undefined
    const [own, linked] = [new URL(url), new URL(link, url)]
    if (linked.origin !== own.origin) return undefined
    const { session, info } = fetcher
    const frameId = executionContextAuxData?.frameId ?? (info.type.endsWith('worker') ? undefined : info.targetId)
    const isOnDisk = (code: string): boolean =>
      this.#files.named(decodeEscapes(own.pathname)).some(path => holdsText(path, code))
    const key = `${url}\0${hash}`
    // The page that was asked first may have gone before it answered.
    const map = Promise.all([this.#byScript.get(key), text]).then(
      ([known, code]) =>
        known ?? (code === undefined || isOnDisk(code) ? undefined : load(session, linked.href, frameId)),
    )
    this.#byScript.set(key, map)
    return map
  }
}

async function load(page: Cdp, url: string, frameId: string | undefined): Promise<string | undefined> {
  const options = { disableCache: false, includeCredentials: true }
  const loaded = await attempt<{ resource: { stream?: string } }>(page, 'Network.loadNetworkResource', {
    frameId,
    url,
    options,
  })
  const handle = loaded?.resource.stream
  if (!handle) return undefined
  const chunks: Buffer[] = []
  for (let isWhole = false; !isWhole;) {
    const chunk = await attempt<{ data: string; base64Encoded?: boolean; eof: boolean }>(page, 'IO.read', { handle })
    if (!chunk) return undefined
    chunks.push(Buffer.from(chunk.data, chunk.base64Encoded ? 'base64' : 'utf8'))
    isWhole = chunk.eof
  }
  void attempt(page, 'IO.close', { handle })
  return Buffer.concat(chunks).toString()
}

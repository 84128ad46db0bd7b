// Plans the counting of a script that comes with its own text, as from a page or a debugger.
import fs from 'node:fs'
import type { Engine } from '../../counting/engine.ts'
import type { Origin } from '../../counting/origins.ts'
import { matchText, type Plan } from '../../counting/plans.ts'
import {
  decodeEscapes,
  folderOf,
  isInside,
  nameOf,
  normalizePath,
  pathOfUrl,
  resolvePath,
  withoutQuery,
} from '../../paths.ts'
import type { PackedScript } from '../../payload.ts'
import { ScriptText } from '../../placement/segments.ts'
import { withoutBom } from '../../syntax/lines.ts'
import { asUnreadable, languageOf, Unreadable } from '../../syntax/parse.ts'
import { holdsText, isFile } from '../../syntax/source-map-names.ts'
import {
  linkedMap,
  type LocatedMap,
  mapInFile,
  mapLinkOf,
  type MappedSource,
  sourcesOf,
} from '../../syntax/source-map.ts'
import { differsInImports, keepsOffsets, mapsToItself, ranAs, resembles } from './likeness.ts'
import { ProjectFiles } from './project-files.ts'

export interface LoadedScript {
  /** An address, a path, whatever a `sourceURL` comment said, or nothing. */
  url: string
  /** What V8 ran. Without it, the file at the address is taken. */
  text?: string
  script: PackedScript
  /** What messages call the script. */
  name: string
  /** For a script whose map is not to be found from its text or its file. */
  map?: LocatedMap
}

/** The file that a script was loaded from. */
interface Home {
  /** Where the file is, or would be. */
  path: string
  /** Whether the file has the script's text, has another, or is not there. */
  state: 'same' | 'other' | 'absent'
}

const NOT_THE_PROJECTS =
  /^(?:node|wasm|pptr|devtools|[\w-]+-extension):|\/node_modules\/|\/@(?:vite|id|react-refresh)\b/
const THIS_MACHINE = /^(?!https?:)|^https?:\/\/(?:(?:[^/]*\.)?localhost|127\.[\d.]+|\[::1\]|0\.0\.0\.0)[:/]/
/** With webpack's `eval` devtools, each module of a bundle is a script of its own. */
const EVALUATES_MODULES = /\\n\/\/# sourceURL=webpack[-:].*"\)+;?$/m

/** Serves one run: it keeps the list of the project's files, and the plan of each text. */
export class ScriptPlanner {
  #engine: Engine
  #files: ProjectFiles
  #plans = new Map<string, Map<string | undefined, Plan | undefined>>()

  constructor(engine: Engine) {
    this.#engine = engine
    this.#files = new ProjectFiles(engine.root)
  }

  /** Nothing for a script that is not the project's, or that cannot be counted. A notice explains the latter. */
  async plan(loaded: LoadedScript): Promise<Plan | undefined> {
    const { url, text, script, name } = loaded
    if (NOT_THE_PROJECTS.test(url)) return undefined
    const byText = this.#plans.get(url) ?? this.#plans.set(url, new Map()).get(url)!
    const known = byText.get(text)
    if (text !== undefined && byText.has(text) && known?.script.fits(script.functions, known.shift) !== false)
      return known
    let plan: Plan | undefined
    try {
      plan = await this.#plan(loaded)
    } catch (error) {
      // A script from another site has no map here either, so this alone does not make the report incomplete.
      this.#engine.notices.warning(
        `${name} ${asUnreadable(error).message}, so it is not counted.`,
        'If it is yours, build it with source maps, and keep the build under the root.',
      )
    }
    byText.set(text, plan)
    return plan
  }

  async #plan({ url, text, script, name, map: given }: LoadedScript): Promise<Plan | undefined> {
    const { origins, planner, sources, files } = this.#engine
    const address = addressOf(url)
    // A script that is written in a page has the page's address, and one that was evaluated may have any.
    const isNamedAsCode = languageOf(address) !== undefined || /\.(?:vue|svelte)$/.test(address)
    if (/\.(?:css|json)$/.test(address) || (text && EVALUATES_MODULES.test(text))) return undefined
    const home = this.#homeOf(url, address, text)
    if (text === undefined && (home.state === 'absent' || !isNamedAsCode)) {
      if (!isNamedAsCode) return undefined
      throw new Unreadable('has no source text and is not under the root')
    }
    const code = text?.replace(/^\ufeff/, ' ') ?? withoutBom(fs.readFileSync(home.path, 'utf8'))
    const wanted = (path: string): boolean => files.includes(path)
    const hasOwnMap = given !== undefined || mapLinkOf(code)?.startsWith('data:')
    if (home.state === 'other' && !hasOwnMap && isNamedAsCode) {
      const isIrrelevant = !wanted(home.path) && !mapLinkOf(code) && !isFile(`${home.path}.map`)
      if (!isIrrelevant) return this.#otherVersion(name, home.path)
    }

    const map = given ?? this.#mapOf(code, home)
    let found: Origin[]
    if (map && home.state === 'other' && mapsToItself(map, code)) {
      const file = wanted(home.path) ? sources.current(home.path) : undefined
      if (!file) return undefined
      if (!differsInImports(code, file.text)) return this.#otherVersion(name, home.path)
      found = origins.ofFile(file, { code, shifts: [0] }, wanted)
    } else if (map) {
      // A development server's text is not on disk, and has had its imports rewritten.
      const ran = new ScriptText(code, home.state !== 'same' && !given && /^https?:/.test(url))
      found = origins.ofMap(ran, this.#sourcesOf(map, address), name, wanted)
    } else if (home.state === 'same' && wanted(home.path)) {
      const file = sources.current(home.path)
      if (!file) return undefined
      const diskShift = text?.startsWith('\ufeff') ? 1 : 0
      const isInPlace = keepsOffsets(code.slice(diskShift), file.text)
      found = origins.ofFile(file, { code, shifts: [0], diskShift: isInPlace ? diskShift : undefined }, wanted)
    } else if (!isNamedAsCode || pathOfUrl(url) !== undefined) return undefined
    else throw new Unreadable(`has no source map${home.state === 'same' ? ', and is not itself in the report' : ''}`)

    if (found.length === 0) return undefined
    const match = [0, code.length].includes(script.length) ? matchText(script, { code, shifts: [0] }) : undefined
    return match ? planner.planFrom(match, found) : this.#otherVersion(name, home.path)
  }

  #otherVersion(name: string, path: string): undefined {
    const { notices } = this.#engine
    notices.gap(
      `${name} is another version of ${notices.name(path)}, so what ran there is not counted.`,
      'Collect it again from the current code. If a loader or a server rewrites the file, have it add a source map.',
    )
  }

  /** The file that has the script's text, or else the one that a server would send for its address. */
  #homeOf(url: string, address: string, text: string | undefined): Home {
    const { root } = this.#engine
    const local = pathOfUrl(url) !== undefined || address.startsWith('/@fs/')
    const literal = local ? normalizePath(address.replace(/^\/@fs/, '')) : resolvePath(root, `./${address}`)
    const isThere = isFile(literal) && (local || isInside(root, literal))
    if (isThere && (text === undefined || ranAs(literal, text))) return { path: literal, state: 'same' }
    if (isThere && local) return { path: literal, state: 'other' }
    const namesakes = this.#files.named(address)
    const atAddress = namesakes.filter(path => path.normalize().endsWith(`/${address.normalize().replace(/^\//, '')}`))
    const same =
      text === undefined
        ? atAddress[0]
        : (namesakes.find(path => ranAs(path, text)) ?? (text.trim() ? this.#files.holding(text, address) : undefined))
    if (same) return { path: same, state: 'same' }
    // Another site may have a script at the same address.
    const other = atAddress.find(path => /^https?:/.test(url) && (THIS_MACHINE.test(url) || resembles(path, text!)))
    return other ? { path: other, state: 'other' } : { path: literal, state: 'absent' }
  }

  #mapOf(code: string, { path, state }: Home): LocatedMap | undefined {
    try {
      const linked = linkedMap(code, path)
      if (linked) return linked
    } catch (error) {
      // A build may keep its maps apart from what it serves.
      const link = mapLinkOf(code)!
      const kept = state === 'same' && !link.startsWith('data:') ? this.#files.named(addressOf(link)) : []
      if (kept.length === 1) return mapInFile(kept[0])
      if (state === 'same' && this.#engine.files.includes(path) && !isFile(`${path}.map`)) return undefined
      if (state !== 'same' || !isFile(`${path}.map`)) throw error
    }
    // A build may hide the link to its map from the public.
    return state === 'same' && isFile(`${path}.map`) ? mapInFile(`${path}.map`) : undefined
  }

  /** A map that was made in another folder, or is not on disk, names its sources from a place that is not known. */
  #sourcesOf(map: LocatedMap, address: string): MappedSource[] {
    const own = sourcesOf(map).filter(({ path }) => !path.includes('/node_modules/'))
    const found = own.flatMap(source => {
      const { path, content } = source
      if (isFile(path)) return source
      const namesakes = content === undefined ? [] : this.#files.named(withoutQuery(path))
      const moved =
        namesakes.find(each => holdsText(each, content!)) ??
        namesakes.find(each => isSamePlace(each, path) && resembles(each, content!))
      return moved ? { ...source, path: moved } : []
    })
    const missing = own.find(({ path }) => languageOf(path))
    if (found.length > 0 || !missing || !address) return found
    throw new Unreadable(
      `has a source map whose sources are missing, such as ${this.#engine.notices.name(missing.path)}`,
    )
  }
}

/** The path in a URL, without the host. */
function addressOf(url: string): string {
  const path = pathOfUrl(url)
  if (path !== undefined) return withoutQuery(path)
  return decodeEscapes(url.replace(/^[\w-]+:\/\/[^/]*/, '').replace(/[?#].*/s, ''))
}

const isSamePlace = (a: string, b: string): boolean => nameOf(folderOf(a)) === nameOf(folderOf(b))

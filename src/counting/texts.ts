// One URL can run as several texts. This file finds the one that a script's ranges belong to.
import module from 'node:module'
import { pathToFileURL } from 'node:url'
import type { Flow } from '../flow/flow.ts'
import { folderOf } from '../paths.ts'
import { FunctionFlag, functionsIn, type PackedScript } from '../payload.ts'
import { linkedMap, type LocatedMap } from '../syntax/source-map.ts'
import type { Transformed } from './host.ts'
import type { Source } from './sources.ts'

export interface Candidate {
  code: string
  /** The lengths that its wrapper may have. Zero means that there is none. */
  shifts: number[]
  /** Set when the code is the file on disk, offset for offset: the number of characters before it. */
  diskShift?: number
  /** Set when the script goes on after the code. */
  hasTail?: boolean
  map?: LocatedMap
  /** Set for Vite's output. */
  id?: string
}

/** Vitest closes its wrapper with a newline and two braces. */
const WRAPPER_END = 3

export function viteCandidates(
  script: PackedScript,
  path: string,
  transforms: Transformed[],
  inBrowser: boolean,
): Candidate[] {
  const slack = ({ code }: Transformed): number =>
    script.length - script.startOffset - code.length - (inBrowser ? 0 : WRAPPER_END)
  return transforms
    .filter(({ code }) => script.length === 0 || code.length <= script.length)
    .sort((a, b) => Number(slack(b) === 0) - Number(slack(a) === 0))
    .map(({ id, code, map }) => ({
      id,
      code,
      map: map ? { map, folder: folderOf(path) } : undefined,
      // Comments of unknown length may follow the code, so the script's length gives only a second guess.
      shifts: inBrowser
        ? [0]
        : [script.otherOffset ?? 0, script.startOffset, script.length - WRAPPER_END - code.length],
    }))
}

/** For a URL that served a mock's factory at some time. With no function in it, a factory would fit any text. */
export function isMockInBrowser(script: PackedScript, { code }: Candidate, flow: Flow): boolean {
  if ([...functionsIn(script.functions)].some(([flags]) => !(flags & FunctionFlag.script))) return false
  const inlineMap = script.length - code.length
  return (
    flow.owners.some(owner => owner.isTopLevelDeclaration) ||
    (inlineMap > 0 && inlineMap < code.length / 2 + SMALLEST_INLINE_MAP)
  )
}

const SMALLEST_INLINE_MAP = 120

/** The file as Node itself would have run it, if that gives a script of this length. */
export function* nativeCandidates(script: PackedScript, { path, text, hadBom }: Source): Generator<Candidate> {
  const extra = script.length - text.length
  const isTypeScript = /\.[cm]?ts$/.test(path)
  if (script.text !== undefined && script.text !== text) {
    const code = (isTypeScript && withoutTypes(script.text, { mode: 'strip' })) || script.text
    yield { code, map: linkedMap(script.text, path), shifts: [0] }
  }
  // `require` keeps a byte-order mark and `import` drops it.
  for (const bom of hadBom ? ['', ' '] : ['']) {
    if (isTypeScript) break
    const asOnDisk = { code: bom + text, diskShift: bom.length }
    if (extra === bom.length || script.length === 0) yield { ...asOnDisk, shifts: [0] }
    // Vitest's vm pools wrap CommonJS as Node once did.
    const [opening, closing] = (module as unknown as { wrapper: string[] }).wrapper
    if (extra === bom.length + opening.length + closing.length) yield { ...asOnDisk, shifts: [opening.length] }
    // Whoever evaluates a file names it in a comment at the end, and may add code that hands over its variables.
    const named = [path, script.url].some(name =>
      [0, 1, 2].includes(extra - bom.length - `\n//# sourceURL=${name}`.length),
    )
    if (extra > bom.length) yield { ...asOnDisk, shifts: [0], hasTail: !named }
  }
  if (!isTypeScript) return

  const names = [path, pathToFileURL(path).href, script.url].map(name => `\n\n//# sourceURL=${name}`.length)
  for (const bom of hadBom ? ['', ' '] : ['']) {
    const hasLength = script.length === 0 || [0, ...names].some(suffix => [0, 1].includes(extra - bom.length - suffix))
    const code = hasLength ? withoutTypes(bom + text, { mode: 'strip' }) : undefined
    if (code !== undefined) yield { code, diskShift: bom.length, shifts: [0] }
  }
  const code = withoutTypes(text, { mode: 'transform', sourceMap: true, sourceUrl: path })
  if (code !== undefined) yield { code, map: linkedMap(code, path), shifts: [0] }
}

function withoutTypes(text: string, options: Parameters<typeof module.stripTypeScriptTypes>[1]): string | undefined {
  // The function announces that it is experimental, which the user has heard from the process that ran the file.
  const { emitWarning } = process
  process.emitWarning = () => {}
  try {
    return module.stripTypeScriptTypes(text, options)
  } catch {
    return undefined
  } finally {
    process.emitWarning = emitWarning
  }
}

// Exact mode's part in Vite's pipeline. It runs after every compiler, so it sees plain JavaScript.
import type { SourceMap } from 'magic-string'
import type { Engine } from '../counting/engine.ts'
import { isBuilt } from '../counting/origins.ts'
import { NOT_RUN } from '../counting/plans.ts'
import type { Source } from '../counting/sources.ts'
import { addMarkers } from '../flow/add-markers.ts'
import { isMinifiedBuild } from '../flow/minified.ts'
import { withoutQuery } from '../paths.ts'
import { Unreadable } from '../syntax/parse.ts'

/** A minifier leaves out branches that V8 could count, so its work gets markers in default mode too. */
export function needsMarkers(id: string, engine: Engine, isExact: boolean = true): boolean {
  const path = withoutQuery(id)
  if (!isExact && !/\.[cm]?js$/.test(path)) return false
  if (id.startsWith('\0') || NOT_RUN.test(id) || engine.files.excludes(path)) return false
  const file = engine.sources.current(path, [id])
  return file !== undefined && (isExact ? engine.files.includes(path) || isBuilt(file) : isMinified(file))
}

const isMinified = (file: Source): boolean => isBuilt(file) && isMinifiedBuild(file.text)

interface Plugin {
  name: string
  enforce?: string
  transform?: unknown
}

/** What Vite gives a plugin as `this`. Before Vite 6 it has no environment. */
export interface PluginContext {
  environment?: { pluginContainer?: { getSortedPlugins?(hook: 'transform'): Plugin[] } }
}

const OWN_PLUGIN = 'truecov:markers'
const SVELTE_MODULE = /\.svelte\.(?:\w+\.)*[jt]s(?:$|\?)/

/**
 * A compiler that runs after Vitest's hook, as Svelte's for modules does on 3.2, would refuse the markers. They are then
 * added by a plugin behind it. No module has yet got past the hook when it is first called, so the list can be changed.
 */
export function marksLater(
  id: string,
  context: PluginContext | undefined,
  mark: (code: string, id: string) => unknown,
): boolean {
  const plugins = context?.environment?.pluginContainer?.getSortedPlugins?.('transform')
  if (!plugins) return SVELTE_MODULE.test(id)
  if (plugins.some(({ name }) => name === OWN_PLUGIN)) return true
  const hook = plugins.findIndex(({ name }) => name === 'vitest:coverage-transform')
  const imports = plugins.findIndex(({ name }) => name === 'vite:import-analysis')
  const last = plugins.findLastIndex(
    ({ name }, at) => at < imports && !/^(?:vite|vitest|builtin)[:-](?!plugin)/.test(name),
  )
  if (hook < 0 || plugins[hook].enforce === 'post' || last < hook) return false
  plugins.splice(last + 1, 0, { name: OWN_PLUGIN, transform: mark })
  return true
}

export function withMarkers(code: string, id: string, engine: Engine): { code: string; map: SourceMap } | undefined {
  const file = engine.sources.current(withoutQuery(id))
  try {
    const marked = addMarkers(code, (file && isMinified(file)) || undefined)
    return marked.hasChanged()
      ? { code: marked.toString(), map: marked.generateMap({ hires: 'boundary', source: id, includeContent: true }) }
      : undefined
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error
    // Vite refuses the file itself if it is broken. If it runs all the same, its counts are those of default mode.
    if (error.offset === undefined) {
      engine.notices.warning(
        `${engine.notices.name(withoutQuery(id))} ${error.message}, so exact mode leaves it as it is.`,
        'Split it, or add it to coverage.exclude.',
      )
    }
    return undefined
  }
}

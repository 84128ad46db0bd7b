// Exact mode's part in Vite's pipeline. It runs after every compiler, so it sees plain JavaScript.
import type { SourceMap } from 'magic-string'
import { withoutQuery } from '../paths.ts'
import { addMarkers } from '../flow/markers.ts'
import { Unreadable } from '../syntax/parse.ts'
import { isBuilt } from '../counting/origins.ts'
import { NOT_RUN } from '../counting/plans.ts'
import type { Engine } from '../counting/engine.ts'

export function needsMarkers(id: string, engine: Engine): boolean {
  const path = withoutQuery(id)
  if (id.startsWith('\0') || NOT_RUN.test(id) || engine.files.excludes(path)) return false
  const file = engine.sources.current(path, [id])
  return file !== undefined && (engine.files.includes(path) || isBuilt(file))
}

export function withMarkers(code: string, id: string, engine: Engine): { code: string; map: SourceMap } | undefined {
  const file = engine.sources.current(withoutQuery(id))
  try {
    const marked = addMarkers(code, (file && isBuilt(file)) || undefined)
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

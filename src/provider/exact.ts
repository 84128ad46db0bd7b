// Exact mode's part in Vite's pipeline. It runs after every compiler, so it sees plain JavaScript.
import type { SourceMap } from 'magic-string'
import { withoutQuery } from '../paths.ts'
import { addMarkers } from '../remap/markers.ts'
import { Unreadable } from '../remap/parse.ts'
import { isBuilt } from './origins.ts'
import { NOT_RUN } from './plans.ts'
import type { Tally } from './tally.ts'

export function needsMarkers(id: string, tally: Tally): boolean {
  const path = withoutQuery(id)
  if (id.startsWith('\0') || NOT_RUN.test(id) || tally.isExcluded(path)) return false
  const file = tally.sources.current(path)
  return file !== undefined && (tally.files.includes(path) || isBuilt(file))
}

export function withMarkers(code: string, id: string, tally: Tally): { code: string; map: SourceMap } | undefined {
  try {
    const marked = addMarkers(code)
    return marked.hasChanged()
      ? { code: marked.toString(), map: marked.generateMap({ hires: 'boundary', source: id, includeContent: true }) }
      : undefined
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error
    // Vite refuses the file itself if it is broken. If it runs all the same, its counts are those of default mode.
    if (error.offset === undefined) {
      tally.notices.warning(
        `${tally.notices.name(withoutQuery(id))} ${error.message}, so exact mode leaves it as it is.`,
        'Split it, or add it to coverage.exclude.',
      )
    }
    return undefined
  }
}

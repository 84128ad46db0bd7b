// The files that plugins and global set-up read in Vitest's own process. Any test file may depend on them.
import { attempt } from '../../merge/incremental/disk.ts'
import { FileWatcher } from '../../node/incremental/files.ts'
import { callersOf } from '../../node/incremental/hooks.ts'
import type { Read } from '../../payload.ts'
import { languageOf } from '../../syntax/parse.ts'
import { graphsOf } from './graph.ts'
import type { Session } from './session.ts'

/** One for the process: what wraps Node's functions stays, and a plugin may keep what it read for later runs. */
let watcher: FileWatcher | undefined

const loaded = new Set<string>()

/** Whether Vite or Vitest has read a script. */
export const wasLoaded = (path: string): boolean => loaded.has(path)

/** The folder of this package's bundles. */
const OWN = import.meta.url.replace(/(?:chunks\/)?[^/]*$/, '')
/** Vitest searches test files for comments, and Vite scans a browser's sources for packages to bundle. */
const SCANNERS = /\/node_modules\/(?:vitest|vite|rolldown|@vitest\/[^/]+)\//

export function watchPlugins({ notInputs }: Session, isOn: boolean): void {
  if (isOn) watcher ??= attempt(() => new FileWatcher(notInputs, true))
  if (watcher) watcher.accepts = isOn ? isByPlugin : () => false
}

function isByPlugin(_: Read[0], path: string): boolean {
  // The stack has the watcher, then Node, then whoever reads.
  const callers = callersOf(isByPlugin, 12).filter(Boolean)
  const node = callers.findIndex(file => file.startsWith('node:'))
  const reader = callers.slice(node).find(file => !file.startsWith('node:')) ?? ''
  if (reader.startsWith(OWN)) return false
  if (!SCANNERS.test(reader) || !languageOf(path)) return true
  loaded.add(path)
  return false
}

/** Leaves out modules, snapshots and what was `served` to a page: those are inputs of the test files that use them. */
export function readsOfPlugins({ vitest }: Session, served: Set<string>): Read[] {
  const graphs = vitest.projects.flatMap(graphsOf)
  return [...(watcher?.reads.values() ?? [])].filter(
    ([, path, existed]) =>
      existed &&
      !served.has(path) &&
      !/\.(?:snap|map)$|\/package\.json$/.test(path) &&
      !graphs.some(graph => graph.nodesOf(path).length > 0),
  )
}

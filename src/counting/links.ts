// A file behind a symbolic link runs under its real path, while a glob finds it under the link's. It is reported once.
import fs from 'node:fs'
import { normalizePath } from '../paths.ts'
import type { FileFilter } from './host.ts'

/** `find` lists the included files on disk, following links. `isUnseen` says for which real paths no counts come. */
export function withLinks(
  filter: Omit<FileFilter, 'list'>,
  find: () => string[],
  isUnseen: (path: string) => boolean = () => false,
): FileFilter {
  /** For each other name of a file, the one in the report: its real path if that is included, or else its shortest link. */
  let names: Map<string, string> | undefined

  function list(): string[] {
    const found = (names = new Map<string, string>())
    return find()
      .sort((a, b) => a.length - b.length || (a < b ? -1 : 1))
      .filter(path => {
        const real = realPathOf(path)
        if (real === path) return true
        if (isUnseen(real)) return false
        if (!found.has(real)) found.set(real, filter.includes(real) ? real : path)
        found.set(path, found.get(real)!)
        return found.get(real) === path
      })
      .sort()
  }

  function otherNames(): Map<string, string> | undefined {
    if (!names && filter.tracksUntested) list()
    return names
  }

  return {
    tracksUntested: filter.tracksUntested,
    includes: path => filter.includes(path) || (otherNames()?.has(path) ?? false),
    excludes: path => filter.excludes(path) && !otherNames()?.has(path),
    list: async () => list(),
    reportedAs: path => otherNames()?.get(path) ?? path,
  }
}

function realPathOf(path: string): string {
  try {
    const real = normalizePath(fs.realpathSync.native(path))
    // The native call also settles the case of letters and Windows' mapped drives, which Node's loader leaves alone.
    return real === path ? path : normalizePath(fs.realpathSync(path))
  } catch {
    return path
  }
}

// Which files belong in a report that is made without Vitest's config.
import fs from 'node:fs'
import picomatch from 'picomatch'
import { globSync } from 'tinyglobby'
import type { FileFilter } from '../counting/host.ts'
import { withLinks } from '../counting/links.ts'
import type { Scope, StoredReport } from '../merge/stored/format.ts'
import { foldersAround } from '../merge/stored/locate.ts'
import { folderOf, isInside, normalizePath, relativePath, resolvePath } from '../paths.ts'

/** `--include` and `--exclude`. */
export type Selection = Scope

/** Tests, and the files that set tools up. */
const NOT_PRODUCT = /(?:^|\/)(?:__(?:tests|mocks)__\/|[^/]*\.(?:test|spec|bench|config)(?:-d)?\.[cm]?[jt]sx?$|\.[^/.])/

/** A glob that names a folder stands for all that it holds. */
function matcherOf(globs: string[]): (name: string) => boolean {
  const plain = globs.filter(each => each !== '').map(each => each.replace(/^\.\/|\/$/g, ''))
  return picomatch(
    plain.flatMap(each => [each, `${each}/**`]),
    { dot: true },
  )
}

/** `isSelected` is for the files of stored reports, which their own runs have chosen. */
export function fileFilterOf(
  root: string,
  { include, exclude }: Selection,
  isReported: (path: string) => boolean,
): { files: FileFilter; isSelected(path: string): boolean } {
  const [isIncluded, isExcluded] = [include && matcherOf(include), matcherOf(exclude)]
  const isSelected = (path: string): boolean =>
    !isExcluded(relativePath(root, path)) && (isIncluded?.(relativePath(root, path)) ?? true)
  const excludes = (path: string): boolean =>
    !isInside(root, path) || path.includes('/node_modules/') || isExcluded(relativePath(root, path))
  const includes = (path: string): boolean =>
    isReported(path) || (!excludes(path) && isSelected(path) && !NOT_PRODUCT.test(relativePath(root, path)))
  function find(): string[] {
    const found = globSync(include ?? [], { cwd: root, ignore: ['**/node_modules/**'], absolute: true, dot: true })
    return found.map(path => normalizePath(path)).filter(path => !isReported(path) && includes(path))
  }
  return { files: withLinks({ tracksUntested: include !== undefined, includes, excludes }, find), isSelected }
}

/**
 * A changed file that is in no report must not slip past the gate. It is expected if the run that was nearest to it
 * would have reported it, or if it is in a package of which there is no report.
 */
export function candidatesOf(
  root: string,
  scopes: StoredReport['scopes'],
  files: FileFilter,
): (path: string) => boolean {
  const runs = scopes.map(({ root: own, include, exclude }) => ({
    root: resolvePath(root, own),
    isIncluded: include ? matcherOf(include) : () => true,
    // Vitest also matches an exclusion from the middle of a path.
    isExcluded: matcherOf(exclude.filter(each => !each.startsWith('!')).flatMap(each => [each, `**/${each}`])),
  }))
  return path => {
    if (!files.includes(path)) return false
    if (runs.length === 0) return true
    for (const folder of foldersAround(folderOf(path))) {
      const name = relativePath(folder, path)
      const own = runs.filter(run => run.root === folder)
      if (own.length > 0) return own.some(run => run.isIncluded(name) && !run.isExcluded(name))
      const isLeftOut = folder !== root && !runs.some(run => isInside(run.root, folder))
      if (isLeftOut && isInside(root, folder) && fs.existsSync(`${folder}/package.json`)) return true
    }
    return false
  }
}

// Which files belong in the report.
import { createRequire } from 'node:module'
import picomatch from 'picomatch'
import type { BaseCoverageProvider, Vitest } from 'vitest/node'
import { isInside, normalizePath, relativePath, resolvePath } from '../paths.ts'
import type { Options } from './options.ts'
import { changedFilesOf, usesTestExclude } from './vitest.ts'

export interface FileFilter {
  /** Whether files that no test loaded are reported. */
  readonly tracksUntested: boolean
  includes(path: string): boolean
  untested(): Promise<string[]>
}

/**
 * Patterns for root-relative paths that every version of Vitest excludes. Versions match more than this in their own
 * ways, so it serves only to skip work early, and to tell "excluded" from "not included".
 */
export function certainExclusions({ exclude }: Options): RegExp[] {
  const globs = exclude.filter(glob => glob !== '')
  return globs.some(glob => glob.startsWith('!')) ? [] : globs.map(glob => picomatch.makeRe(glob, { dot: true }))
}

export function createFileFilter(base: BaseCoverageProvider, vitest: Vitest, options: Options): FileFilter {
  return usesTestExclude ? withTestExclude(vitest, options) : withVitest(base, vitest, options)
}

function withTestExclude(vitest: Vitest, options: Options): FileFilter {
  const TestExclude = createRequire(import.meta.url)('test-exclude')
  const { root } = vitest.config
  const { include, exclude, extension, allowExternal } = options
  const matcher = new TestExclude({
    cwd: root,
    include,
    exclude,
    extension,
    relativePath: !allowExternal,
    excludeNodeModules: true,
  })
  return {
    tracksUntested: options.all !== false,
    includes: path => matcher.shouldInstrument(path),
    async untested() {
      const changed = changedFilesOf(vitest)
      const found: string[] = (await matcher.glob(root)).map((name: string) => resolvePath(root, name))
      return changed ? found.filter(path => changed.includes(path)) : found
    },
  }
}

function withVitest(base: BaseCoverageProvider, vitest: Vitest, options: Options): FileFilter {
  const root = normalizePath(vitest.config.root)
  const { roots } = base
  const tracksUntested = options.include != null
  if (roots.every(each => normalizePath(each) === root)) {
    return { tracksUntested, includes: path => base.isIncluded(path), untested: () => base.getUntestedFiles([]) }
  }

  // With --project, Vitest reads the globs from each project's folder, which empties a report whose globs are written
  // from the root. Both readings are taken, within the chosen projects.
  const { globCache } = base as unknown as { globCache: Map<string, boolean> }
  const fromRoot = Object.assign(Object.create(base) as BaseCoverageProvider, { roots: [root], globCache: new Map() })
  const exclusions = certainExclusions(options)
  const isChosen = (path: string): boolean => roots.some(each => isInside(each, path))
  const isExcluded = (path: string): boolean =>
    [root, ...roots].some(
      each => isInside(each, path) && exclusions.some(pattern => pattern.test(relativePath(each, path))),
    )
  const includes = (path: string): boolean => {
    if (!globCache.has(path)) (fromRoot as unknown as { globCache: Map<string, boolean> }).globCache.delete(path)
    return !isExcluded(path) && (base.isIncluded(path) || (isChosen(path) && fromRoot.isIncluded(path)))
  }
  return {
    tracksUntested,
    includes,
    untested: async () =>
      [...new Set((await Promise.all([base, fromRoot].map(each => each.getUntestedFiles([])))).flat())].filter(
        includes,
      ),
  }
}

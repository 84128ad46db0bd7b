// Which files belong in the report.
import fs from 'node:fs'
import { createRequire } from 'node:module'
import picomatch from 'picomatch'
import { globSync } from 'tinyglobby'
import type { BaseCoverageProvider, Vitest } from 'vitest/node'
import type { FileFilter } from '../counting/host.ts'
import { withLinks } from '../counting/links.ts'
import { isInside, normalizePath, relativePath, resolvePath } from '../paths.ts'
import { type Exclusion, matcherOf } from '../payload.ts'
import type { Options } from './options/index.ts'
import { usesTestExclude } from './vitest.ts'

interface Inclusion extends Pick<FileFilter, 'tracksUntested' | 'includes'> {
  find(): string[]
}

/**
 * Patterns for root-relative paths that every version of Vitest excludes. Versions match more than this in their own
 * ways, so it serves only to skip work early, and to tell "excluded" from "not included".
 */
export function certainExclusions({ exclude }: Options): Exclusion[] {
  // Glob libraries disagree on escapes, control characters and bare parentheses. picomatch drops a NUL, for one.
  const globs = exclude.filter(each => each !== '' && !/[\\\p{Cc}]|(?<![?*+@!])\(/u.test(each))
  if (globs.some(each => each.startsWith('!'))) return []
  return globs.map(each => ({ pattern: picomatch.makeRe(each, { dot: true }).source, literal: literalOf(each) }))
}

/** The longest word before the first place where a glob has alternatives. */
function literalOf(pattern: string): string {
  const words = pattern.includes('|') ? [] : pattern.split(/[{[(]/)[0].split(/\W/)
  return words.reduce((longest, word) => (word.length > longest.length ? word : longest), '')
}

export function createFileFilter(base: BaseCoverageProvider, vitest: Vitest, options: Options): FileFilter {
  const root = normalizePath(vitest.config.root)
  const isCertainlyExcluded = matcherOf(certainExclusions(options))
  const { find, ...inclusion } = usesTestExclude ? withTestExclude(vitest, options) : withVitest(base, vitest, options)
  function excludes(path: string): boolean {
    if (path.includes('/node_modules/')) return true
    return isInside(root, path) ? isCertainlyExcluded(relativePath(root, path)) : !options.allowExternal
  }
  return withLinks(
    { ...inclusion, excludes },
    find,
    path => path.includes('/node_modules/') || (isInside(root, path) && excludes(path)),
  )
}

function withTestExclude(vitest: Vitest, options: Options): Inclusion {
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
    find: () => matcher.globSync(root).map((name: string) => resolvePath(root, name)),
  }
}

// Vitest cuts a name at `#` or `?`, and globs stop at a line break. These are matched as private-use characters.
const AWKWARD = '#?\n\r\u2028\u2029'
const disguise = (text: string, letters: RegExp = /[#?\n\r\u2028\u2029]/g): string =>
  text.replace(letters, letter => String.fromCharCode(0xf8f0 + AWKWARD.indexOf(letter)))
const reveal = (text: string): string =>
  text.replace(/[\uf8f0-\uf8f5]/g, letter => AWKWARD[letter.charCodeAt(0) - 0xf8f0])
const disguiseGlobs = (globs: string[]): string[] => globs.map(each => disguise(each, /#/g))

function withVitest(base: BaseCoverageProvider, vitest: Vitest, options: Options): Inclusion {
  const include = options.include && disguiseGlobs(options.include)
  const exclude = disguiseGlobs(options.exclude)
  const root = normalizePath(vitest.config.root)
  const chosen = base.roots.map(each => normalizePath(each))
  const matcherFrom = (roots: string[]): BaseCoverageProvider =>
    Object.assign(Object.create(base), {
      roots: roots.map(each => disguise(each)),
      options: { ...options, include, exclude },
      globCache: new Map(),
      globMatchers: undefined,
      changedFiles: undefined,
    })
  const [fromProjects, fromRoot] = [matcherFrom(chosen), matcherFrom([root])]
  const isCertainlyExcluded = matcherOf(certainExclusions(options))

  function includes(path: string): boolean {
    if (chosen.every(each => each === root)) return fromRoot.isIncluded(disguise(path))
    // With --project, Vitest reads the globs from each project's folder, which empties a report whose globs are
    // written from the root. Both readings are taken, within the chosen projects.
    const isExcluded = [root, ...chosen].some(
      each => isInside(each, path) && isCertainlyExcluded(relativePath(each, path)),
    )
    const isChosen = chosen.some(each => isInside(each, path))
    return !isExcluded && (fromProjects.isIncluded(disguise(path)) || (isChosen && fromRoot.isIncluded(disguise(path))))
  }

  return {
    tracksUntested: include !== undefined,
    includes,
    find() {
      const from = (cwd: string): string[] =>
        globSync(include ?? [], { cwd: disguise(cwd), ignore: exclude, absolute: true, dot: true, fs: disguisedFs })
      const found = [...new Set([root, ...chosen])].flatMap(from)
      return [...new Set(found)].map(reveal).filter(includes)
    },
  }
}

const disguisedFs = {
  readdirSync(folder: string, options: { withFileTypes: true }): fs.Dirent[] {
    const entries = fs.readdirSync(reveal(folder), options)
    for (const entry of entries) entry.name = disguise(entry.name)
    return entries
  },
  realpathSync: (path: string) => disguise(fs.realpathSync(reveal(path))),
  statSync: (path: string) => fs.statSync(reveal(path)),
} as never

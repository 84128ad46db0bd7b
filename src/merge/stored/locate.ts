// A stored report names files from its root. It may have been moved since, or made in another checkout.
import fs from 'node:fs'
import { globSync, escapePath } from 'tinyglobby'
import { folderOf, isInside, normalizePath, relativePath, resolvePath } from '../../paths.ts'
import { fingerprint } from '../../syntax/fingerprint.ts'
import type { OpenedReport } from './read.ts'

/** So many of a report's files are looked for in each folder that may be its root. */
const SAMPLE = 50

/** `folder`, and those that hold it, innermost first. */
export function foldersAround(folder: string): string[] {
  const parent = folderOf(folder)
  return parent === folder || !folder.includes('/') ? [folder] : [folder, ...foldersAround(parent)]
}

/** The top of the repository or, where there is none, of the outermost package. */
export function topOf(folder: string): string {
  const around = foldersAround(folder)
  const has = (name: string) => (each: string) => fs.existsSync(`${each}/${name}`)
  return around.find(has('.git')) ?? around.findLast(has('package.json')) ?? folder
}

export function rootToStore(root: string, reportsFolder: string): OpenedReport['root'] {
  return { fromReport: relativePath(reportsFolder, root) || '.', fromTop: relativePath(topOf(root), root) || '.' }
}

/**
 * The report's root as seen from `here`, or nothing if none of its files can be found. This checkout comes before the
 * one that the report lies in, so that a report from another version of it is noticed.
 */
export function locateRoot({ root, path, files }: OpenedReport, here: string): string | undefined {
  const top = topOf(here)
  const beside = resolvePath(folderOf(path), root.fromReport)
  const byTop = resolvePath(top, root.fromTop)
  if (files.size === 0) return byTop
  const all = [...files.keys()]
  // Files outside the root are shared with its siblings, and so cannot tell them apart.
  const own = all.filter(name => !name.startsWith('../'))
  const names = (own.length > 0 ? own : all).slice(0, SAMPLE)
  const present = (folder: string): number => names.filter(name => fs.existsSync(resolvePath(folder, name))).length
  const unchanged = (folder: string): number =>
    names.filter(name => fingerprintOf(resolvePath(folder, name)) === files.get(name)!.fingerprint).length

  const local = isInside(top, `${beside}/`) ? [byTop, beside, here] : [byTop, here]
  const known = best(local, present)[0] ?? best([beside], present)[0]
  if (known || own.length === 0) return known
  const found = globSync(`**/${escapePath(names[0])}`, { cwd: top, ignore: ['**/node_modules/**'], absolute: true })
  const holders = best(
    found.map(each => normalizePath(each).slice(0, -names[0].length - 1)),
    unchanged,
  )
  return holders.length === 1 ? holders[0] : undefined
}

/** The folders with the highest score, if that is above zero. */
function best(folders: string[], scoreOf: (folder: string) => number): string[] {
  const scores = folders.map(scoreOf)
  const highest = Math.max(1, ...scores)
  return folders.filter((_, index) => scores[index] === highest)
}

export function fingerprintOf(path: string): string | undefined {
  try {
    return fingerprint(fs.readFileSync(path, 'utf8'))
  } catch {
    return undefined
  }
}

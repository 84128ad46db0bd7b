// Finds the files that `coverage.import` names, and keeps them when the reports folder is cleaned.
import fs from 'node:fs'
import { glob } from 'tinyglobby'
import { ATTRIBUTION_FILE } from '../../counting/attribution/table.ts'
import { isInside, normalizePath, resolvePath } from '../../paths.ts'

export interface ImportOptions {
  import?: string[]
  reporter: unknown[]
  reportsDirectory: string
}

/** By glob. A file that several globs match is listed under each. */
export async function findImports(globs: string[], root: string): Promise<Map<string, string[]>> {
  const ignore = globs.filter(each => each.startsWith('!')).map(each => each.slice(1))
  const found = new Map<string, string[]>()
  for (const pattern of globs.filter(each => !each.startsWith('!'))) {
    const literal = resolvePath(root, pattern)
    const isFile = fs.statSync(literal, { throwIfNoEntry: false })?.isFile()
    const paths = isFile ? [literal] : await glob(pattern, { cwd: root, ignore, absolute: true, dot: true })
    found.set(pattern, paths.map(path => normalizePath(path)).sort())
  }
  return found
}

/** The JSON files that this run writes. Importing one would add the last run's counts to this run's. */
export function ownOutputs({ reporter, reportsDirectory }: ImportOptions): Set<string> {
  const defaults: Record<string, string> = { json: 'coverage-final.json', 'json-summary': 'coverage-summary.json' }
  const names = (reporter as [string, { file?: string }][]).flatMap(
    ([name, options]) => options?.file ?? defaults[name] ?? [],
  )
  return new Set([...names, ATTRIBUTION_FILE].map(name => resolvePath(normalizePath(reportsDirectory), name)))
}

/** Empties `folder`, except for the files and folders in `kept`. */
export function cleanAround(folder: string, kept: string[]): void {
  for (const name of fs.readdirSync(folder)) {
    const path = `${folder}/${name}`
    if (kept.includes(path)) continue
    if (!kept.some(each => isInside(path, each))) fs.rmSync(path, { recursive: true, force: true, maxRetries: 10 })
    else if (fs.lstatSync(path).isDirectory()) cleanAround(path, kept)
  }
}

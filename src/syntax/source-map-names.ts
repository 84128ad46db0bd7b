// Which files the names in and around a source map stand for. Tools disagree on whether a name is a URL or a path, and
// on the folder that it is read from, so each name has several readings, and the one that names a file wins.
import fs from 'node:fs'
import { decodeEscapes, folderOf, foldersAbove, nameOf, pathOfUrl, resolvePath, withoutQuery } from '../paths.ts'
import { sameLines } from './lines.ts'

export function isFile(path: string): boolean {
  try {
    return fs.statSync(path, { throwIfNoEntry: false })?.isFile() ?? false
  } catch {
    return false
  }
}

export function holdsText(path: string, text: string): boolean {
  return isFile(path) && sameLines(fs.readFileSync(path, 'utf8'), text)
}

/** As it stands, then as a URL, each with and without its query and fragment. */
function spellingsOf(name: string): string[] {
  if (!/[%?#]/.test(name)) return [name]
  const cut = [name, withoutQuery(name), name.replace(/[?#].*/s, '')]
  return [...new Set(cut.flatMap(each => [each, decodeEscapes(each)]))]
}

function readingsOf(name: string, folders: string[]): string[] {
  const spellings = spellingsOf(name)
  return folders.flatMap(folder =>
    spellings.map(each => (each.startsWith('file:') && pathOfUrl(each)) || resolvePath(folder, each)),
  )
}

/** The path on its server of a name that is an address there. */
const servedPathOf = (name: string): string | undefined => /^(?:(?:https?:)?\/\/[^/]*)?\/(.*)/s.exec(name)?.[1]

/** The map that the file at `path` links to. An address is never fetched: the map is looked for in the build. */
export function fileOfLink(link: string, path: string): string | undefined {
  const folder = folderOf(path)
  const served = servedPathOf(link)
  const onServer = served ? [...readingsOf(served, foldersAbove(path)), ...readingsOf(nameOf(served), [folder])] : []
  return [...readingsOf(link, [folder]), ...onServer].find(isFile)
}

/** The path from the project's root, for a name in webpack's, Rspack's or Turbopack's style. */
function projectPathOf(name: string): string | undefined {
  const turbopack = /^(?:turbopack:\/*)?(?:\[|%5B)project(?:\]|%5D)\/(.*?)(?: \[[\w-]+\])?(?: \([\w ,]+\))?$/s.exec(
    name,
  )
  if (turbopack) return turbopack[1]
  // The namespace is the name of the package, which may have a scope. Next.js adds a layer in parentheses.
  const webpack = /^(?:webpack|rspack)(?:-internal)?:\/\/(?:@[^/]+\/)?[^/]*\/(?:\([\w-]+\)\/(?=\.))?(.*)/s.exec(name)
  return webpack?.[1].replace(/^.*!(?=\.\.?\/)|\|\w+$/g, '')
}

/**
 * The file that an entry of `sources` stands for, or else the path at which it is missing. `content` is the text that
 * the map holds for it.
 */
export function fileOfSource(name: string, sourceRoot: string, folder: string, content: string | undefined): string {
  const rooted = sourceRoot && !/^\w+:/.test(name) ? sourceRoot.replace(/\/?$/, '/') + name.replace(/^\//, '') : name
  const isContent = (path: string): boolean => content !== undefined && holdsText(path, content)
  const inProject = projectPathOf(rooted)
  if (inProject !== undefined) {
    // The root is somewhere above the bundle. A file of that name in the bundle's own folder is likely the bundle.
    const above = foldersAbove(`${folder}/`)
    const roots = [...above.slice(1).filter(each => isFile(`${each}/package.json`)), ...above.slice(1), folder]
    const readings = readingsOf(inProject, isFile(`${folder}/package.json`) ? [folder, ...roots] : roots)
    const present = [...new Set(readings)].filter(isFile)
    if (present.length === 1) return present[0]
    const guesses = readingsOf(
      inProject,
      roots.map(each => `${each}/src`),
    )
    return [...present, ...guesses].find(isContent) ?? present[0] ?? readings.at(0)!
  }
  const readings = readingsOf(rooted, [folder])
  // Some tools write a `sourceRoot` and absolute sources too.
  const found =
    readings.find(isFile) ??
    (rooted !== name ? readingsOf(name, [folder]) : []).find(
      path => (name.startsWith('/') && isFile(path)) || isContent(path),
    )
  if (found) return found
  const served = servedPathOf(rooted)
  const guesses = served ? readingsOf(served, foldersAbove(`${folder}/`)) : []
  return guesses.find(isContent) ?? withoutQuery(readings[0])
}

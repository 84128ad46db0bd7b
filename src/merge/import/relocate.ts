// Data from another machine names the same files under another root.
import fs from 'node:fs'
import { folderOf, foldersAbove, isInside, nameOf, resolvePath } from '../../paths.ts'
import { isFile } from '../../syntax/source-map-names.ts'

/** Their folder `from` is the folder `to` here. */
interface Move {
  from: string
  to: string
  /** How many of their paths it leads to a file. */
  votes: number
}

/**
 * For each of `paths`, where its file is or would be here. One that is under no known folder is left out. The paths are
 * judged together, because the end of one path may also name a file of another package.
 */
export function relocate(paths: string[], root: string): Map<string, string> {
  const found = new Map<string, string>()
  const foreign = new Map<string, string>()
  for (const path of new Set(paths)) {
    const spelled = isFile(resolvePath(root, path)) ? path : path.replaceAll('\\', '/')
    const here = /^[a-z]:\//i.test(spelled) && !isFile(spelled) ? spelled : resolvePath(root, spelled)
    if (isInside(root.normalize(), here.normalize()))
      found.set(path, spellingIn(root, here.split('/').slice(root.split('/').length).join('/')))
    else foreign.set(path, here)
  }
  if (foreign.size === 0) return found

  const homes = [root, ...foldersAbove(root).filter(isProject)]
  const moves = new Map<string, Move>()
  for (const path of foreign.values()) {
    for (const from of ['', ...foldersAbove(path)]) {
      for (const to of homes.filter(each => isFile(spellingIn(each, path.slice(from.length + 1))))) {
        const key = `${from}\0${to}`
        moves.set(key, { from, to, votes: (moves.get(key)?.votes ?? 0) + 1 })
      }
    }
  }
  const isNamesake = ({ from, to }: Move): number => Number(nameOf(from) === nameOf(to))
  const ranked = [...moves.values()]
    .filter(move => !isOtherPackage(move))
    .sort(
      (a, b) =>
        b.votes - a.votes ||
        a.from.length - b.from.length ||
        isNamesake(b) - isNamesake(a) ||
        b.to.length - a.to.length,
    )
  for (const [path, here] of foreign) {
    const fitting = ranked.filter(({ from }) => here.startsWith(`${from}/`))
    // A file that is here has moved only if it is in another checkout.
    const move = isFile(here) ? fitting.find(({ from, to }) => from !== to && isProject(from)) : fitting[0]
    if (move) found.set(path, spellingIn(move.to, here.slice(move.from.length + 1)))
    else if (isFile(here)) found.set(path, here)
  }
  return found
}

/** macOS may give names in decomposed Unicode, where a checkout elsewhere has them composed. */
function spellingIn(folder: string, tail: string): string {
  const spellings = [...new Set([tail, tail.normalize('NFC'), tail.normalize('NFD')])].map(each =>
    resolvePath(folder, `./${each}`),
  )
  return (spellings.length > 1 && spellings.find(isFile)) || spellings[0]
}

const isProject = (folder: string): boolean => isFile(`${folder}/package.json`) || fs.existsSync(`${folder}/.git`)

/** Whether `from` is another package of the workspace that holds `to`, and not `to` in another place. */
function isOtherPackage({ from, to }: Move): boolean {
  const workspaces = foldersAbove(to).filter(isProject)
  if (!isProject(from) && !workspaces.some(each => isInside(each, from)))
    return workspaces.length > 0 && nameOf(from) !== nameOf(to) && nameOf(folderOf(from)) === nameOf(folderOf(to))
  const [theirs, ours] = [from, to].map(packageNameOf)
  return theirs !== ours || (ours === undefined && workspaces.some(each => isInside(each, `${from}/`)))
}

function packageNameOf(folder: string): string | undefined {
  try {
    return JSON.parse(fs.readFileSync(`${folder}/package.json`, 'utf8')).name
  } catch {
    return undefined
  }
}

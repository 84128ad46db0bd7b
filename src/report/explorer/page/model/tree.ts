// Files in their folders, and the rows that show them.
import type { FileSummary, Metric, Tallies } from '../../data.ts'
import { sumOf, uncovered } from './figures.ts'

export interface Entry {
  /** From the root. */
  path: string
  /** From its folder. A folder that holds nothing but one folder is joined with it, as in `src/utils`. */
  name: string
  tallies: Tallies
  file?: FileSummary
  children?: Entry[]
}

export type Column = 'name' | 'uncovered' | Metric

export interface Sorting {
  column: Column
  descending: boolean
}

export interface Row {
  entry: Entry
  depth: number
  /** Its place among its siblings, from 1, and how many they are. */
  position: number
  siblings: number
}

export const entryOf = (file: FileSummary, name = file.name): Entry => ({
  path: file.name,
  name,
  tallies: file.tallies,
  file,
})

/** `prefix` is the folder's path with its slash, which every file's name starts with. */
export function treeOf(files: FileSummary[], prefix = '', name = ''): Entry {
  const folders = new Map<string, FileSummary[]>()
  const children: Entry[] = []
  for (const file of files) {
    const slash = file.name.indexOf('/', prefix.length)
    const own = file.name.slice(prefix.length, slash < 0 ? undefined : slash)
    if (slash < 0) children.push(entryOf(file, own))
    else if (folders.has(own)) folders.get(own)!.push(file)
    else folders.set(own, [file])
  }
  for (const [own, inside] of folders) children.push(treeOf(inside, `${prefix}${own}/`, own))
  const [only] = children
  if (name && children.length === 1 && only.children) return { ...only, name: `${name}/${only.name}` }
  return { path: prefix.slice(0, -1), name, tallies: sumOf(children), children }
}

/** Every word of the query must be in the name, whatever its case. */
export function matcherOf(query: string): (file: FileSummary) => boolean {
  const terms = query.toLowerCase().split(/\s+/)
  return ({ name }) => terms.every(term => name.toLowerCase().includes(term))
}

function comparerOf({ column, descending }: Sorting): (a: Entry, b: Entry) => number {
  const sign = descending ? -1 : 1
  const byName = (a: Entry, b: Entry): number => (a.name.toLowerCase() < b.name.toLowerCase() ? -1 : 1)
  if (column === 'name') return (a, b) => Number(!a.children) - Number(!b.children) || sign * byName(a, b)
  if (column === 'uncovered') {
    return (a, b) => sign * (uncovered(a.tallies.lines) - uncovered(b.tallies.lines)) || byName(a, b)
  }
  // What has nothing to count is neither the best nor the worst, so it goes last either way.
  const key = ({ tallies: { [column]: tally } }: Entry): number =>
    tally.total === 0 ? 2 : (sign * tally.covered) / tally.total
  return (a, b) => key(a) - key(b) || b.tallies[column].total - a.tallies[column].total || byName(a, b)
}

export function rowsOf(entries: Entry[], sorting: Sorting, isOpen: (folder: Entry) => boolean): Row[] {
  const compare = comparerOf(sorting)
  const rows: Row[] = []
  function add(siblings: Entry[], depth: number): void {
    for (const [index, entry] of siblings.toSorted(compare).entries()) {
      rows.push({ entry, depth, position: index + 1, siblings: siblings.length })
      if (entry.children && isOpen(entry)) add(entry.children, depth + 1)
    }
  }
  add(entries, 0)
  return rows
}

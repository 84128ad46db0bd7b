// Lays out the treemap. Detail ends where it could no longer be seen, so the tiles are bounded by the screen.
import { hierarchy, treemap, treemapSquarify } from 'd3-hierarchy'
import type { Metric } from '../../data.ts'
import { countText, sumOf } from './figures.ts'
import type { Entry } from './tree.ts'

export interface Box {
  left: number
  top: number
  width: number
  height: number
}

export interface Tile extends Box {
  entry: Entry
  /** A `heading` is the title of a folder whose contents have tiles. `rest` stands for a folder's smallest entries. */
  kind: 'file' | 'folder' | 'heading' | 'rest'
}

const HEADING = 20
const SMALLEST_OPEN_FOLDER = { width: 80, height: 70 }
const SMALLEST_AREA = 150

export function tilesOf(folder: Entry, metric: Metric, box: Box): Tile[] {
  const sizeOf = (entry: Entry): number => entry.tallies[metric].total
  const smallest = (sizeOf(folder) * SMALLEST_AREA) / (box.width * box.height)
  const sized = folder.children!.filter(entry => sizeOf(entry) > 0).sort((a, b) => sizeOf(b) - sizeOf(a))
  const small = sized.filter(entry => sizeOf(entry) < smallest)
  const rest = {
    path: folder.path,
    name: countText(small.length, 'small entry', 'small entries'),
    tallies: sumOf(small),
  }
  const shown = small.length > 1 ? [...sized.slice(0, -small.length), rest] : sized

  const root = hierarchy(folder, entry => (entry === folder ? shown : undefined))
  const layOut = treemap<Entry>().tile(treemapSquarify.ratio(1.3)).size([box.width, box.height]).round(true)
  const { children = [] } = layOut(root.sum(entry => (entry === folder ? 0 : sizeOf(entry))))
  return children.flatMap(({ data: entry, x0, x1, y0, y1 }): Tile[] => {
    const own = { left: box.left + x0, top: box.top + y0, width: x1 - x0, height: y1 - y0 }
    if (!entry.children) return [{ ...own, entry, kind: entry === rest ? 'rest' : 'file' }]
    if (own.width < SMALLEST_OPEN_FOLDER.width || own.height < SMALLEST_OPEN_FOLDER.height) {
      return [{ ...own, entry, kind: 'folder' }]
    }
    const inside = {
      left: own.left + 3,
      top: own.top + HEADING,
      width: own.width - 6,
      height: own.height - HEADING - 3,
    }
    return [{ ...own, entry, kind: 'heading' }, ...tilesOf(entry, metric, inside)]
  })
}

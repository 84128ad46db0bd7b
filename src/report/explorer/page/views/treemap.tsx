import type { VNode } from 'preact'
import { useMemo, useRef } from 'preact/hooks'
import { type Metric, METRICS } from '../../data.ts'
import { capital, levelOf, percentText, uncovered } from '../model/figures.ts'
import { sourceLink, viewLink } from '../model/route.ts'
import { type Tile, tilesOf } from '../model/tiles.ts'
import { type Entry, treeOf } from '../model/tree.ts'
import { replaceLink, useSize, useSummary } from './hooks.ts'
import { fractionText } from './parts.tsx'

export function MapView({ settings }: { settings: Record<string, string> }): VNode {
  const { folder = '' } = settings
  const metric = METRICS.find(each => each === settings.by) ?? 'lines'
  const [low, high] = useSummary().watermarks[metric]
  const names = folder ? folder.split('/') : []
  return (
    <div class="map">
      <div class="tools">
        <h1>
          {names.length > 0 ? <a href={viewLink('map', { ...settings, folder: '' })}>All files/</a> : 'All files'}
          {names.slice(0, -1).map((name, index) => (
            <a href={viewLink('map', { ...settings, folder: names.slice(0, index + 1).join('/') })}>{name}/</a>
          ))}
          {names.at(-1)}
        </h1>
        <div class="choices" role="group" aria-label="Size and colour by">
          {METRICS.map(each => (
            <button aria-pressed={each === metric} onClick={() => replaceLink(viewLink('map', { folder, by: each }))}>
              {capital(each)}
            </button>
          ))}
        </div>
      </div>
      <Treemap folder={folder} metric={metric} />
      <ul class="scale">
        <li>A tile's area is its number of {metric}.</li>
        <li>
          <span class="swatch hatched" /> Share not covered
        </li>
        <li>
          <span class="swatch low" /> Under {low}%
        </li>
        <li>
          <span class="swatch medium" /> Under {high}%
        </li>
        <li>
          <span class="swatch high" /> {high}% or more
        </li>
      </ul>
    </div>
  )
}

/** The outermost folder that has more than one entry. */
function fork(folder: Entry): Entry {
  const [only, other] = folder.children!
  return only?.children && !other ? fork(only) : folder
}

interface Props {
  folder: string
  metric: Metric
  /** Whether the keyboard passes it by, on the way to what follows it. */
  isPreview?: boolean
}

export function Treemap({ folder, metric, isPreview }: Props): VNode {
  const { files, watermarks } = useSummary()
  const frame = useRef<HTMLDivElement>(null)
  const size = useSize(frame)
  const tiles = useMemo(() => {
    const prefix = folder && `${folder}/`
    const inside = files.filter(({ name }) => name.startsWith(prefix))
    return size.height > 0 ? tilesOf(fork(treeOf(inside, prefix)), metric, { left: 0, top: 0, ...size }) : undefined
  }, [folder, metric, size])

  function linkOf({ kind, entry: { path } }: Tile): string {
    if (kind === 'file') return sourceLink(path)
    if (kind === 'rest') return viewLink('files', { search: path && `${path}/` })
    return viewLink('map', { folder: path, by: metric === 'lines' ? '' : metric })
  }

  return (
    <div class="treemap" ref={frame}>
      {tiles?.length === 0 && <p class="notice">There are no {metric} to show.</p>}
      {tiles?.map(tile => {
        const { entry, kind, left, top, width, height } = tile
        const tally = entry.tallies[metric]
        const slash = entry.children ? '/' : ''
        const label = `${kind === 'rest' ? entry.name : entry.path}${slash} ${percentText(tally)}, ${fractionText(tally)} ${metric}`
        const box = `left:${left}px;top:${top}px;width:${width}px;height:${height}px`
        return (
          <a
            key={`${kind} ${entry.path}`}
            class={`tile ${kind === 'heading' ? kind : levelOf(tally, watermarks[metric])}`}
            style={`${box};--share:${(100 * uncovered(tally)) / tally.total}%`}
            href={linkOf(tile)}
            title={label}
            aria-label={label}
            tabIndex={isPreview ? -1 : undefined}
          >
            {width >= 44 && height >= 20 && <b>{entry.name + slash}</b>}{' '}
            {width >= 50 && height >= 36 && <span>{percentText(tally)}</span>}
          </a>
        )
      })}
    </div>
  )
}

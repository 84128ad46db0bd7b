// The tree of files. Only the rows in view are drawn.
import type { VNode } from 'preact'
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks'
import { type FileSummary, METRICS, type Tallies } from '../../data.ts'
import { capital, countText, numberText, sumOf, uncovered, uncoveredItems } from '../model/figures.ts'
import { sourceLink, viewLink } from '../model/route.ts'
import { type Column, type Entry, entryOf, matcherOf, type Row, rowsOf, treeOf } from '../model/tree.ts'
import { replaceLink, reveal, useRowsInView, useSummary } from './hooks.ts'
import { FileName, FileTags, Icon, Meter } from './parts.tsx'

/** In pixels, as in files.css. */
const ROW_HEIGHT = 32
const COLUMNS: Column[] = ['name', 'uncovered', ...METRICS]
/** With more files than this, only the outermost folders start open. */
const FEW_FILES = 40

const FILTERS: Record<string, [label: string, keeps: (file: FileSummary) => unknown]> = {
  '': ['All', () => true],
  gaps: ['With gaps', file => uncoveredItems(file.tallies)],
  changed: ['Changed', file => file.change],
  lost: ['Lost coverage', file => file.lost],
  unknown: ['With unknown items', file => file.unknown],
}

export function Files({ settings }: { settings: Record<string, string> }): VNode {
  const { files } = useSummary()
  const { search = '', flat = '' } = settings
  const only = Object.hasOwn(FILTERS, settings.only) ? settings.only : ''
  const column = COLUMNS.find(each => each === settings.sort) ?? 'name'
  const descending = (column === 'uncovered') !== Boolean(settings.reverse)
  const set = (changes: Record<string, string>): void => replaceLink(viewLink('files', { ...settings, ...changes }))

  const shown = useMemo(() => files.filter(matcherOf(search)).filter(FILTERS[only][1]), [search, only])
  const entries = useMemo(() => (flat ? shown.map(file => entryOf(file)) : treeOf(shown).children!), [shown, flat])
  const toggled = useMemo(() => new Set<string>(), [shown])
  const [toggles, setToggles] = useState(0)
  const startsOpen = (folder: Entry): boolean =>
    shown.length <= FEW_FILES || shown.length < files.length || folder.path === folder.name
  const isOpen = (folder: Entry): boolean => startsOpen(folder) !== toggled.has(folder.path)
  const rows = useMemo(() => rowsOf(entries, { column, descending }, isOpen), [entries, column, descending, toggles])
  const totals = useMemo(() => sumOf(shown), [shown])
  const filters = useMemo(() => Object.entries(FILTERS).filter(([key, [, keeps]]) => !key || files.some(keeps)), [])

  const scroller = useRef<HTMLDivElement>(null)
  const [from, to] = useRowsInView(scroller, ROW_HEIGHT, 8)
  const [focused, setFocused] = useState<{ index: number }>()
  useLayoutEffect(() => void (scroller.current!.scrollTop = 0), [entries, column, descending])
  useLayoutEffect(
    () => scroller.current!.querySelector<HTMLElement>(`[data-index="${focused?.index}"]`)?.focus(),
    [focused],
  )

  function toggle({ path }: Entry): void {
    if (!toggled.delete(path)) toggled.add(path)
    setToggles(toggles + 1)
  }

  function onKeyDown(event: KeyboardEvent): void {
    const index = Number((event.target as HTMLElement).dataset.index)
    if (!rows[index] || event.altKey || event.metaKey) return
    const { entry, depth } = rows[index]
    const opens = entry.children && (isOpen(entry) ? 'ArrowLeft' : 'ArrowRight')
    const parent = rows.findLastIndex((row, at) => at < index && row.depth < depth)
    const target = { ArrowDown: index + 1, ArrowUp: index - 1, ArrowLeft: parent, Home: 0, End: rows.length - 1 }[
      event.key
    ]
    if (event.key === opens) toggle(entry)
    else if (target !== undefined && rows[target]) {
      reveal(scroller.current!, (target + 1) * ROW_HEIGHT, 2 * ROW_HEIGHT)
      setFocused({ index: target })
    } else return
    event.preventDefault()
  }

  return (
    <div class="files">
      <div class="tools">
        <h1 aria-live="polite">
          {shown.length < files.length && `${numberText(shown.length)} of `}
          {countText(files.length, 'file')}
        </h1>
        <div class="choices" role="group" aria-label="Which files">
          {filters.map(([key, [label]]) => (
            <button aria-pressed={key === only} onClick={() => set({ only: key })}>
              {label}
            </button>
          ))}
        </div>
        <label>
          <input type="checkbox" checked={!flat} onChange={() => set({ flat: flat ? '' : '1' })} /> Folders
        </label>
      </div>
      <div class="tree" ref={scroller} onKeyDown={onKeyDown}>
        <div role="treegrid" aria-label="Files" aria-rowcount={rows.length + 2}>
          <div class="entry head" role="row" aria-rowindex={1}>
            {COLUMNS.map(each => (
              <div
                role="columnheader"
                class={`column-${each}`}
                aria-sort={each === column ? (descending ? 'descending' : 'ascending') : undefined}
              >
                <button onClick={() => set({ sort: each, reverse: each === column && !settings.reverse ? '1' : '' })}>
                  {each === 'uncovered' ? 'Lines not run' : capital(each)}
                  {each === column && <Icon name={descending ? 'down' : 'up'} />}
                </button>
              </div>
            ))}
          </div>
          <div class="entry total" role="row" aria-rowindex={2}>
            <div role="rowheader" class="column-name">
              {shown.length === 0 ? 'No file matches' : shown.length < files.length ? 'These files' : 'All files'}
            </div>
            <Figures tallies={totals} />
          </div>
          <div
            role="rowgroup"
            style={{
              height: `${rows.length * ROW_HEIGHT}px`,
              paddingTop: `${Math.min(from, rows.length) * ROW_HEIGHT}px`,
            }}
          >
            {rows.slice(from, to).map((row, at) => (
              <TreeRow key={row.entry.path} row={row} index={from + at} isOpen={isOpen(row.entry)} toggle={toggle} />
            ))}
          </div>
        </div>
      </div>
    </div>
  )
}

interface TreeRowProps {
  row: Row
  index: number
  isOpen: boolean
  toggle(folder: Entry): void
}

function TreeRow({ row: { entry, depth, position, siblings }, index, isOpen, toggle }: TreeRowProps): VNode {
  const { file } = entry
  return (
    <div
      class="entry"
      role="row"
      aria-rowindex={index + 3}
      aria-level={depth + 1}
      aria-posinset={position}
      aria-setsize={siblings}
    >
      <div role="rowheader" class="column-name" style={{ '--depth': depth }}>
        {file ? (
          <>
            <a href={sourceLink(file.name)} data-index={index}>
              <FileName name={entry.name} />
            </a>
            <FileTags file={file} />
          </>
        ) : (
          <button aria-expanded={isOpen} data-index={index} onClick={() => toggle(entry)}>
            <Icon name={isOpen ? 'down' : 'right'} />
            <span>{entry.name}/</span>
          </button>
        )}
      </div>
      <Figures tallies={entry.tallies} />
    </div>
  )
}

function Figures({ tallies }: { tallies: Tallies }): VNode {
  const lines = uncovered(tallies.lines)
  return (
    <>
      <div role="gridcell" class={`column-uncovered ${lines === 0 ? 'muted' : ''}`}>
        {numberText(lines)}
      </div>
      {METRICS.map(metric => (
        <div role="gridcell" class={`column-${metric}`}>
          <Meter tally={tallies[metric]} metric={metric} />
        </div>
      ))}
    </>
  )
}

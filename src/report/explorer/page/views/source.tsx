// One file: its figures, its source, and the way from gap to gap.
import type { VNode } from 'preact'
import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import { type FileSummary, METRICS } from '../../data.ts'
import { capital, countText, numberText, uncoveredItems } from '../model/figures.ts'
import type { Listing } from '../model/listing.ts'
import { sourceLink, viewLink } from '../model/route.ts'
import { Code } from './code.tsx'
import { Details, GapList } from './details.tsx'
import { replaceLink, reveal, useKeys, useListing, useSummary } from './hooks.ts'
import { Outline } from './outline.tsx'
import { FileTags, Icon, Meter } from './parts.tsx'
import { LINE_HEIGHT } from './row.tsx'

/** Outlives the view, so that the choice holds from file to file. */
let wantsChangedOnly = false

export function Source({ file, line }: { file: FileSummary; line?: number }): VNode {
  const { files, unloaded, change } = useSummary()
  const { listing, fault } = useListing(file)
  const [changedOnly, setChangedOnly] = useState(wantsChangedOnly)
  const toggle = change && (() => setChangedOnly((wantsChangedOnly = !changedOnly)))

  function openNeighbour(step: number): void {
    const index = files.indexOf(file)
    const others = [...files.slice(index + 1), ...files.slice(0, index)]
    const hasGaps = (each: FileSummary): unknown =>
      changedOnly ? each.change?.gaps.length : uncoveredItems(each.tallies)
    const next = step > 0 ? others.find(hasGaps) : others.findLast(hasGaps)
    if (next) location.hash = sourceLink(next.name, changedOnly ? next.change!.gaps[0].lines[0] : undefined)
  }
  useKeys({ ']': () => openNeighbour(1), '[': () => openNeighbour(-1), c: toggle })

  const names = file.name.split('/')
  return (
    <div class="view source">
      <div class="file-head">
        <h1>
          {names.slice(0, -1).map((name, index) => (
            <a href={viewLink('files', { search: `${names.slice(0, index + 1).join('/')}/` })}>{name}/</a>
          ))}
          {names.at(-1)}
        </h1>
        <FileTags file={file} />
        <dl class="file-figures">
          {METRICS.map(metric => (
            <div>
              <dt>{capital(metric)}</dt>
              <dd>
                <Meter tally={file.tallies[metric]} metric={metric} />
              </dd>
            </div>
          ))}
        </dl>
      </div>
      {unloaded.includes(file) && (
        <p class="unloaded">No test loads this file any more, so it is not in the figures.</p>
      )}
      {fault !== undefined && <p class="notice">The source cannot be shown: {fault}</p>}
      {listing && (
        <Body
          listing={listing}
          line={line && Math.min(line, listing.length)}
          changedOnly={changedOnly}
          toggle={toggle}
        />
      )}
    </div>
  )
}

interface BodyProps {
  listing: Listing
  line?: number
  changedOnly: boolean
  toggle?(): void
}

function Body({ listing, line, changedOnly, toggle }: BodyProps): VNode {
  const scroller = useRef<HTMLDivElement>(null)
  const gaps = changedOnly ? listing.changedGaps : listing.gaps
  const current = line ? gaps.findLastIndex(({ lines: [first, last] }) => first <= line && line <= last) : -1
  const select = (number: number): void => replaceLink(sourceLink(listing.file.name, number))
  const topOf = (number: number): number => (number - 1) * LINE_HEIGHT

  useLayoutEffect(() => scroller.current!.focus(), [])
  useLayoutEffect(() => void (line && reveal(scroller.current!, topOf(line), 0.5 * LINE_HEIGHT, 0.3)), [line])

  /** The selected line or, when the reader has scrolled away from it, the one above the view. */
  function place(): number {
    const { scrollTop, clientHeight } = scroller.current!
    const isInView = line && topOf(line + 1) > scrollTop && topOf(line) < scrollTop + clientHeight
    return isInView ? line : Math.floor(scrollTop / LINE_HEIGHT)
  }

  function goTo(number: number, share?: number): void {
    reveal(scroller.current!, topOf(number), 2 * LINE_HEIGHT, share)
    select(number)
  }

  function goToGap(step: number): void {
    const from = place()
    const gap =
      step > 0
        ? (gaps.find(({ lines }) => lines[0] > from) ?? gaps[0])
        : (gaps.findLast(({ lines }) => lines[0] < from) ?? gaps.at(-1))
    if (gap) goTo(gap.lines[0], 0.3)
  }

  const [next, previous] = [() => goToGap(1), () => goToGap(-1)]
  const move = (step: number) => () => goTo(Math.max(1, Math.min(listing.length, place() + step)))
  useKeys({ n: next, j: next, p: previous, k: previous, ArrowDown: move(1), ArrowUp: move(-1) })

  return (
    <div class="file-body">
      <Code listing={listing} scroller={scroller} selected={line} select={select} />
      <div class="side">
        <div class="gap-head">
          <h2 aria-live="polite">
            {current >= 0
              ? `Gap ${numberText(current + 1)} of ${numberText(gaps.length)}`
              : countText(gaps.length, 'gap')}
          </h2>
          {toggle && (
            <label title="Only the gaps in changed code (c)">
              <input type="checkbox" checked={changedOnly} onChange={toggle} /> Changed only
            </label>
          )}
          <button aria-label="Previous gap" title="Previous gap (p)" disabled={gaps.length === 0} onClick={previous}>
            <Icon name="up" />
          </button>
          <button aria-label="Next gap" title="Next gap (n)" disabled={gaps.length === 0} onClick={next}>
            <Icon name="down" />
          </button>
        </div>
        <GapList listing={listing} gaps={gaps} current={current} goTo={number => goTo(number, 0.3)} />
        <section class={`details ${line ? '' : 'of-file'}`} tabIndex={0} aria-label="Details">
          <Details key={line} listing={listing} line={line} />
          <Outline listing={listing} goTo={number => goTo(number, 0.3)} />
        </section>
      </div>
    </div>
  )
}

// What stands beside the source: the file's gaps, and all that is known of the selected line.
import type { VNode } from 'preact'
import { useLayoutEffect, useRef } from 'preact/hooks'
import { clip, oneLine } from '../../../../gate/text.ts'
import { countText, stretchText } from '../model/figures.ts'
import { type Gap, stateOfGap } from '../model/gaps.ts'
import { type Item, wordsOf } from '../model/items.ts'
import type { Listing } from '../model/listing.ts'
import { reveal, useRowsInView, useSummary } from './hooks.ts'
import { FileName, Icon, useSome } from './parts.tsx'
import { Legend } from './row.tsx'

/** In pixels, as in source.css. */
const GAP_HEIGHT = 28

function gapText({ causes, lines: [first, last] }: Gap): string {
  const [{ kind, state }] = causes
  if (causes.length > 1 || kind !== 'statement' || first === last) return causes.slice(0, 4).map(wordsOf).join(', ')
  return state === 'missed' ? 'never run' : 'unknown whether it was run'
}

interface GapListProps {
  listing: Listing
  gaps: Gap[]
  current: number
  goTo(line: number): void
}

export function GapList({ listing, gaps, current, goTo }: GapListProps): VNode {
  const scroller = useRef<HTMLDivElement>(null)
  const [from, to] = useRowsInView(scroller, GAP_HEIGHT, 8)
  useLayoutEffect(() => void (current >= 0 && reveal(scroller.current!, current * GAP_HEIGHT, GAP_HEIGHT)), [current])
  return (
    <div class="gaps" ref={scroller}>
      <ol
        style={{ height: `${gaps.length * GAP_HEIGHT}px`, paddingTop: `${Math.min(from, gaps.length) * GAP_HEIGHT}px` }}
      >
        {gaps.slice(from, to).map((gap, index) => (
          <li key={gap.lines[0]}>
            <button aria-current={from + index === current} title={gapText(gap)} onClick={() => goTo(gap.lines[0])}>
              <Icon name={stateOfGap(gap)} />
              <span class="where">{stretchText(gap.lines)}</span>
              <span class="what">{gapText(gap)}</span>
              {listing.isChanged(gap.lines) && <Icon name="changed" label="Changed" />}
            </button>
          </li>
        ))}
      </ol>
    </div>
  )
}

export function Details({ listing, line: number }: { listing: Listing; line?: number }): VNode {
  const line = number ? listing.line(number) : undefined
  const [items, moreItems] = useSome(line?.items ?? [], 20, 'items')
  const sets = listing.detail.tests?.sets
  const tests = number ? listing.testsOn(number) : sets && [...new Set(sets.flat())]
  const around = line && listing.gaps.findLast(({ lines }) => lines[0] < line.number && line.number <= lines[1])
  return (
    <section class={`details ${line ? '' : 'of-file'}`} tabIndex={0} aria-labelledby="details">
      <h2 id="details">{line ? `Line ${line.number}` : 'This file'}</h2>
      {!line && <p class="muted">Select a line for its counts{sets && ' and its test files'}.</p>}
      {line?.isLost && <p>It ran in the baseline and no longer does, though it was not edited.</p>}
      {line && items.length === 0 && (
        <p class="muted">
          {around
            ? `In the gap from line ${around.lines[0]}: ${gapText(around)}.`
            : 'Nothing that is counted starts here.'}
        </p>
      )}
      <ul class="items">
        {items.map(item => (
          <li>
            <Icon name={item.state === 'ran' ? 'met' : item.state} />
            <span>{wordsOf(item)}</span>
            <code>{excerptOf(listing, item)}</code>
          </li>
        ))}
      </ul>
      {moreItems}
      {tests && <Tests ids={tests} />}
      {!line && <Legend />}
    </section>
  )
}

function excerptOf({ text }: Listing, { start, end }: Item): string {
  return oneLine(clip(text.slice(start, Math.min(end, start + 200)).replace(/\s+/g, ' '), 80))
}

function Tests({ ids }: { ids: number[] }): VNode {
  const { tests } = useSummary()
  const [names, more] = useSome(ids.map(id => tests![id]).sort(), 12, 'test files')
  return (
    <>
      <h3>{ids.length === 0 ? 'No test file ran it' : `Run by ${countText(ids.length, 'test file')}`}</h3>
      <ul class="tests">
        {names.map(name => (
          <li>
            <FileName name={name} />
          </li>
        ))}
      </ul>
      {more}
    </>
  )
}

// What stands beside the source: the file's gaps, and all that is known of the selected line.
import type { VNode } from 'preact'
import { useLayoutEffect, useRef } from 'preact/hooks'
import { clip, oneLine } from '../../../../gate/text.ts'
import { countText, stretchText } from '../model/figures.ts'
import type { Place } from '../model/gaps.ts'
import { type Item, wordsOf } from '../model/items.ts'
import type { Listing } from '../model/listing.ts'
import { reveal, useRowsInView, useSummary } from './hooks.ts'
import { FileName, Icon, useSome } from './parts.tsx'

/** In pixels, as in source.css. */
const GAP_HEIGHT = 28

interface GapListProps {
  listing: Listing
  gaps: Place[]
  current: number
  goTo(line: number): void
}

export function GapList({ listing, gaps, current, goTo }: GapListProps): VNode {
  const scroller = useRef<HTMLDivElement>(null)
  const [from, to] = useRowsInView(scroller, GAP_HEIGHT, 8)
  useLayoutEffect(() => void (current >= 0 && reveal(scroller.current!, current * GAP_HEIGHT, GAP_HEIGHT)), [current])
  return (
    <div class="gaps" ref={scroller} style={{ '--where': `${2 * String(listing.length).length + 1}ch` }}>
      <ol
        style={{ height: `${gaps.length * GAP_HEIGHT}px`, paddingTop: `${Math.min(from, gaps.length) * GAP_HEIGHT}px` }}
      >
        {gaps.slice(from, to).map((gap, index) => (
          <li key={gap.lines[0]}>
            <button
              class="place"
              aria-current={from + index === current}
              title={gap.words}
              onClick={() => goTo(gap.lines[0])}
            >
              <Icon name={gap.state} />
              <span class="where">{stretchText(gap.lines)}</span>
              <span class="what">{gap.words}</span>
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
  const around = line && listing.gapAt(line.number)
  return (
    <>
      <h2>{line ? `Line ${line.number}` : 'This file'}</h2>
      {!line && <p class="muted">Select a line for its counts{sets && ' and its test files'}.</p>}
      {line?.isLost && <p>It ran in the baseline and no longer does, though it was not edited.</p>}
      {line && items.length === 0 && (
        <p class="muted">
          {around
            ? `In the gap from line ${around.lines[0]}: ${around.words}.`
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
    </>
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

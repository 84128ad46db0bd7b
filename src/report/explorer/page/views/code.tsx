// A whole file, in blocks of lines. Far from the view, a block of a long file is plain text that the browser does not
// lay out, so that its own search and "select all" still reach every line.
import type { RefObject, VNode } from 'preact'
import { useEffect, useMemo } from 'preact/hooks'
import type { Stretch } from '../../data.ts'
import { type Listing, LONGEST_LINE } from '../model/listing.ts'
import { useRowsInView } from './hooks.ts'
import { HIDDEN_LETTERS, LINE_HEIGHT, Row } from './row.tsx'

const BLOCK_LINES = 16
/** The browser checks each plain block in every frame, so away from the view they are this many times as long. */
const FAR_BLOCKS = 64
/** Up to this many lines, every block is drawn in full. */
const SHORT_FILE = 400
const RULER_STEPS = 250

interface Props {
  listing: Listing
  scroller: RefObject<HTMLDivElement | null>
  selected?: number
  select(line: number): void
}

export function Code({ listing, scroller, selected, select }: Props): VNode {
  const [from, to] = useRowsInView(scroller, BLOCK_LINES * LINE_HEIGHT, 2)
  const drawn = useMemo((): { key: string; block: VNode }[] => [], [listing])

  useEffect(() => {
    let timer: ReturnType<typeof setTimeout>
    const step = (): void => void (timer = setTimeout(() => listing.colours.readAhead() && step()))
    step()
    return () => clearTimeout(timer)
  }, [listing])

  // Preact skips a node that it has seen before, so only the blocks that changed are drawn again.
  const blocks: VNode[] = []
  for (let index = 0; index * BLOCK_LINES < listing.length;) {
    const isNear = (length: number): boolean => listing.length <= SHORT_FILE || (index + length > from && index < to)
    const length = index % FAR_BLOCKS === 0 && !isNear(FAR_BLOCKS) ? FAR_BLOCKS : 1
    const lines: Stretch = [index * BLOCK_LINES + 1, Math.min(listing.length, (index + length) * BLOCK_LINES)]
    const own = selected !== undefined && selected >= lines[0] && selected <= lines[1] ? selected : undefined
    const key = isNear(length) ? `near ${own}` : `far ${length}`
    if (drawn[index]?.key !== key) drawn[index] = { key, block: blockOf(listing, lines, isNear(length), own) }
    blocks.push(drawn[index].block)
    index += length
  }

  function onClick(event: MouseEvent): void {
    const row = (event.target as Element).closest<HTMLElement>('.row')
    if (!row || event.metaKey || event.ctrlKey || event.shiftKey) return
    event.preventDefault()
    select(Number(row.dataset.line))
  }

  return (
    <div class="code-frame">
      <div class="code" ref={scroller} tabIndex={0} role="region" aria-label="Source" onClick={onClick}>
        <div class="lines" style={{ '--digits': String(listing.length).length }}>
          {blocks}
        </div>
      </div>
      {useMemo(() => rulerOf(listing, select), [listing])}
    </div>
  )
}

function blockOf(listing: Listing, [first, last]: Stretch, isNear: boolean, selected?: number): VNode {
  const numbers = Array.from({ length: last - first + 1 }, (_, index) => first + index)
  const style = { height: `${numbers.length * LINE_HEIGHT}px` }
  const plain = (number: number): string => listing.textOf(number).slice(0, LONGEST_LINE).replace(HIDDEN_LETTERS, ' ')
  return (
    <div key={first} class={isNear ? undefined : 'far'} style={style}>
      {isNear
        ? numbers.map(number => <Row listing={listing} number={number} isSelected={number === selected || undefined} />)
        : numbers.map(plain).join('\n')}
    </div>
  )
}

/** Where in the file the gaps and the changes are. It repeats the list of gaps, so it is for the pointer only. */
function rulerOf(listing: Listing, select: (line: number) => void): VNode {
  const marks = [
    ...listing.detail.changed.map(lines => ({ lines, kind: 'changed' })),
    ...listing.gaps.map(gap => ({ lines: gap.lines, kind: gap.state })),
  ]
  const stepOf = (line: number): number => Math.floor((line * RULER_STEPS) / listing.length)
  const drawn = new Map(
    marks.toReversed().map(({ lines: [first, last], kind }) => {
      const [top, bottom] = [stepOf(first - 1), stepOf(last)]
      return [`${kind} ${top} ${bottom}`, { first, kind, top, bottom }]
    }),
  )
  const percent = (steps: number): string => `${(100 * steps) / RULER_STEPS}%`
  return (
    <div class="ruler" aria-hidden style={{ maxHeight: `${listing.length * LINE_HEIGHT}px` }}>
      {[...drawn.values()].map(({ first, kind, top, bottom }) => (
        <span class={kind} style={{ top: percent(top), height: percent(bottom - top) }} onClick={() => select(first)} />
      ))}
    </div>
  )
}

// One line of source, as the source view and the overview's excerpts show it.
import type { ComponentChildren, VNode } from 'preact'
import { escapeLetter } from '../../../../gate/text.ts'
import { countText } from '../model/figures.ts'
import { type Item, wordsOf } from '../model/items.ts'
import type { Line, Listing, Piece } from '../model/listing.ts'
import { sourceLink } from '../model/route.ts'
import { Icon, type IconName } from './parts.tsx'

/** In pixels, as in code.css. */
export const LINE_HEIGHT = 20
const MOST_NOTES = 4
/** What would be invisible, break the line or reverse the text after it. */
export const HIDDEN_LETTERS = /[^\P{Cc}\t]|[\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu

const SIGNS = {
  missed: 'Not run',
  partial: 'Partly run',
  unknown: 'Unknown, and counted as not run',
  changed: 'Changed',
  lost: 'Ran in the baseline, and no longer does',
} satisfies Partial<Record<IconName, string>>

export function Legend(): VNode {
  return (
    <ul class="legend">
      {Object.entries(SIGNS).map(([name, meaning]) => (
        <li>
          <Icon name={name as IconName} />
          {meaning}
        </li>
      ))}
    </ul>
  )
}

/** At most five characters. The exact count is in the line's details. */
function shortCount(count: number): string {
  const unit = count < 10_000 ? 0 : Math.min(4, Math.floor((String(count).length - 1) / 3))
  return `${Math.floor(count / 1000 ** unit)}${['', 'k', 'M', 'G', 'T'][unit]}×`
}

function pieceOf({ text, colour, state }: Piece): VNode | string {
  const shown = text.replace(HIDDEN_LETTERS, escapeLetter)
  if (state) return <mark class={`${state} ${colour}`}>{shown}</mark>
  return colour ? <span class={colour}>{shown}</span> : shown
}

/** The sign in the margin says all there is to say of a line whose statements did not run. */
function notesOf({ causes, items, state }: Line): Item[] {
  const said = causes.filter(item => item.kind !== 'statement' || state !== 'missed')
  const taken = items.filter(item => item.kind === 'arm' && item.state === 'ran' && item.verb !== 'evaluated')
  return [...said, ...taken]
}

function Note({ state = '', children }: { state?: string; children: ComponentChildren }): VNode {
  return <span class={`note ${state}`}>{children}</span>
}

interface Props {
  listing: Listing
  number: number
  isSelected?: boolean
  /** Whether it is shown only to place the lines beside it. */
  isContext?: boolean
}

export function Row({ listing, number, isSelected, isContext }: Props): VNode {
  const line = listing.line(number)
  const { count } = line
  const state = line.fault ? 'partial' : line.state
  const notes = notesOf(line)
  const change = line.isLost ? 'lost' : line.isChanged ? 'changed' : undefined
  return (
    <div class={`row ${state ?? ''} ${isContext ? 'context' : ''}`} data-line={number} aria-current={isSelected}>
      <span class="margin">
        <span class={`change ${change ?? ''}`}>{change && <Icon name={change} label={SIGNS[change]} />}</span>
        <a href={sourceLink(listing.file.name, number)} tabIndex={-1}>
          {number}
        </a>
        <span class="count">{count ? shortCount(count) : ''}</span>
        <span class="sign">{state && state !== 'ran' && <Icon name={state} label={SIGNS[state]} />}</span>
      </span>
      <span class="text">
        <code>{line.pieces.map(pieceOf)}</code>
        {line.cut > 0 && <Note>… {countText(line.cut, 'more character')}</Note>}
        {line.fault && <Note state="missed">{line.fault}</Note>}
        {notes.slice(0, MOST_NOTES).map(item => (
          <Note state={item.state}>{wordsOf(item)}</Note>
        ))}
        {notes.length > MOST_NOTES && <Note>and {notes.length - MOST_NOTES} more</Note>}
      </span>
    </div>
  )
}

// Other ways into a file than its gaps.
import type { VNode } from 'preact'
import { useMemo } from 'preact/hooks'
import { numberText } from '../model/figures.ts'
import { type Item, wordsOf } from '../model/items.ts'
import type { Listing } from '../model/listing.ts'
import { Icon, useSome } from './parts.tsx'
import { Legend } from './row.tsx'

interface Props {
  listing: Listing
  goTo(line: number): void
}

export function Outline({ listing, goTo }: Props): VNode {
  const [functions, mostRun] = useMemo(() => {
    const ran = listing.items.filter(({ kind, count }) => kind === 'statement' && count > 1)
    const topOfLine = new Map(ran.sort((a, b) => a.count - b.count).map(item => [item.line, item]))
    return [
      listing.items.filter(({ kind }) => kind === 'function'),
      [...topOfLine.values()].sort((a, b) => b.count - a.count || a.line - b.line),
    ]
  }, [listing])
  return (
    <div class="outline">
      <ItemList title={`Functions (${numberText(functions.length)})`} items={functions} goTo={goTo} />
      <ItemList title="Lines that ran most" items={mostRun} goTo={goTo} />
      <details>
        <summary>Signs</summary>
        <Legend />
      </details>
    </div>
  )
}

function ItemList({ title, items, goTo }: { title: string; items: Item[]; goTo: Props['goTo'] }): VNode | null {
  const [shown, more] = useSome(items, 20, 'lines')
  if (items.length === 0) return null
  return (
    <details>
      <summary>{title}</summary>
      <ol>
        {shown.map(item => (
          <li>
            <button class="place" title={wordsOf(item)} onClick={() => goTo(item.line)}>
              <Icon name={item.state === 'ran' ? 'met' : item.state} />
              <span class="where">{item.line}</span>
              <span class="what">{wordsOf(item)}</span>
            </button>
          </li>
        ))}
      </ol>
      {more}
    </details>
  )
}

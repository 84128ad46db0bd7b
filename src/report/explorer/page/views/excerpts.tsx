// Lines that need attention, file by file, with the code around them.
import type { VNode } from 'preact'
import type { FileSummary, Stretch } from '../../data.ts'
import { stretchText } from '../model/figures.ts'
import type { Listing } from '../model/listing.ts'
import { sourceLink } from '../model/route.ts'
import { useListing } from './hooks.ts'
import { FileName, useSome } from './parts.tsx'
import { Row } from './row.tsx'

const CONTEXT = 1
const MOST_LINES = 9

export interface Finding {
  file: FileSummary
  stretches: Stretch[]
  remark: string
}

export function Excerpts({ findings }: { findings: Finding[] }): VNode {
  const [shown, more] = useSome(findings, 4, 'files')
  return (
    <>
      {shown.map(finding => (
        <FileExcerpts key={finding.file.name} {...finding} />
      ))}
      {more}
    </>
  )
}

/** Stretches whose context would touch become one. */
function joined(stretches: Stretch[]): Stretch[] {
  const result: Stretch[] = []
  for (const [first, last] of stretches) {
    const open = result.at(-1)
    if (open && first - open[1] <= 2 * CONTEXT + 1) open[1] = last
    else result.push([first, last])
  }
  return result
}

function FileExcerpts({ file, stretches, remark }: Finding): VNode {
  const { listing, fault } = useListing(file)
  const [shown, more] = useSome(joined(stretches), 3, 'places')
  return (
    <div class="card excerpts">
      <h3>
        <a class="opens-gap" href={sourceLink(file.name, stretches[0][0])}>
          <FileName name={file.name} />
        </a>
        <span class="muted">{remark}</span>
      </h3>
      {fault !== undefined && (
        <p class="muted">
          Lines {shown.map(stretchText).join(', ')}. The source cannot be shown: {fault}
        </p>
      )}
      {listing && shown.map(stretch => <Excerpt listing={listing} stretch={stretch} stretches={stretches} />)}
      {more}
    </div>
  )
}

function Excerpt({ listing, stretch, stretches }: { listing: Listing; stretch: Stretch; stretches: Stretch[] }): VNode {
  const { name } = listing.file
  const first = Math.max(1, stretch[0] - CONTEXT)
  const last = Math.min(listing.length, stretch[1] + CONTEXT, first + MOST_LINES - 1)
  const meant = stretches.filter(([from, to]) => from <= last && to >= first)
  const isMeant = (line: number): boolean => meant.some(([from, to]) => from <= line && line <= to)
  function onClick(event: MouseEvent): void {
    const target = event.target as Element
    const row = target.closest<HTMLElement>('.row')
    if (row && !target.closest('a') && getSelection()?.isCollapsed)
      location.hash = sourceLink(name, Number(row.dataset.line))
  }
  return (
    <div class="code" role="group" aria-label={`${name}:${stretchText(stretch)}`} onClick={onClick}>
      <div class="lines" style={{ '--digits': Math.max(4, String(listing.length).length) }}>
        {Array.from({ length: last - first + 1 }, (_, index) => (
          <Row listing={listing} number={first + index} isContext={!isMeant(first + index)} />
        ))}
        {last < stretch[1] && (
          <a class="goes-on" href={sourceLink(name, last + 1)}>
            Goes on to line {stretch[1]}
          </a>
        )}
      </div>
    </div>
  )
}

// What the report opens on.
import type { VNode } from 'preact'
import { type FileSummary, type Metric, METRICS, type Stretch, type Tally } from '../../data.ts'
import {
  capital,
  countText,
  itemsText,
  numberText,
  percentText,
  sumOf,
  uncovered,
  uncoveredItems,
} from '../model/figures.ts'
import { sourceLink, viewLink } from '../model/route.ts'
import { Excerpts, type Finding } from './excerpts.tsx'
import { useSummary } from './hooks.ts'
import { Bar, FileName, fractionText, Icon, Meter, Tag } from './parts.tsx'
import { Treemap } from './treemap.tsx'
import { Messages, Verdict } from './verdict.tsx'

const WORST_FILES = 10

export function Overview(): VNode {
  const { files, unloaded, change, baseline, warnings } = useSummary()
  const totals = sumOf(files)
  const unknown = files.reduce((sum, file) => sum + (file.unknown ?? 0), 0)
  const hasLosses = unloaded.length > 0 || files.some(file => file.lost)
  const hasFindings = change !== undefined || hasLosses
  return (
    <div class="overview">
      <Verdict />
      <div class="totals">
        {METRICS.map(metric => (
          <Total metric={metric} tally={totals[metric]} />
        ))}
      </div>
      {unknown > 0 && (
        <p class="remark">
          <Icon name="unknown" />
          <span>
            These figures count{' '}
            <a href={viewLink('files', { only: 'unknown' })}>{countText(unknown, 'unknown item')}</a> as not run.
          </span>
        </p>
      )}
      <div class="columns">
        <div>
          {change && <Changes />}
          {hasLosses && <Losses />}
          {!hasFindings && <Worst />}
          {baseline && !hasLosses && <Losses />}
        </div>
        <div>
          <section>
            <h2>
              Lines by size and coverage <a href={viewLink('map')}>Open the treemap</a>
            </h2>
            <Treemap folder="" metric="lines" isPreview />
          </section>
          {hasFindings && <Worst />}
          {warnings.length > 0 && (
            <section>
              <h2>{countText(warnings.length, 'warning')}</h2>
              <div class="card">
                <Messages messages={warnings} />
              </div>
            </section>
          )}
        </div>
      </div>
    </div>
  )
}

function Total({ metric, tally }: { metric: Metric; tally: Tally }): VNode {
  const { change, baseline } = useSummary()
  const { before = 0, after = 0 } = baseline?.[metric] ?? {}
  const points = Math.round((after - before) * 100) / 100
  const changed = change?.tallies[metric]
  return (
    <section class="card total">
      <h2>{capital(metric)}</h2>
      <p class="headline">
        <b>{percentText(tally)}</b>
        {baseline && points === 0 && <span class="muted">as in the baseline</span>}
        {points !== 0 && (
          <Tag kind={points > 0 ? 'gained' : 'lost'}>
            {points > 0 ? '+' : '−'}
            {Math.abs(points)} from {before}%
          </Tag>
        )}
      </p>
      <Bar tally={tally} metric={metric} />
      <p class="figures muted">
        <span>{fractionText(tally)}</span>
        {changed && changed.total > 0 && (
          <span title={`${fractionText(changed)} changed ${metric}`}>
            Changed: <b>{percentText(changed)}</b>
          </span>
        )}
      </p>
    </section>
  )
}

const lengthOf = (stretches: Stretch[]): number => stretches.reduce((sum, [first, last]) => sum + last - first + 1, 0)
const longestFirst = (a: Finding, b: Finding): number => lengthOf(b.stretches) - lengthOf(a.stretches)

function Changes(): VNode {
  const { files, change, incomplete } = useSummary()
  const changed = files.filter(file => file.change)
  const findings = changed.flatMap(file => {
    const { gaps, tallies } = file.change!
    const lacking = METRICS.filter(metric => metric !== 'statements' && uncovered(tallies[metric]) > 0)
    const remark = lacking.map(metric => itemsText(uncovered(tallies[metric]), metric)).join(', ')
    return gaps.length > 0 ? { file, stretches: gaps.map(gap => gap.lines), remark } : []
  })
  const clean =
    changed.length > 0
      ? `All the changed code in ${countText(changed.length, 'file')} is covered.`
      : incomplete.length > 0
        ? 'The report has none of the changed code.'
        : 'The change has no coverable code.'
  return (
    <section>
      <h2>
        Uncovered changes
        <span class="muted">
          since {change!.base} (merge base {change!.commit})
        </span>
        {changed.length > 0 && (
          <a href={viewLink('files', { only: 'changed' })}>{countText(changed.length, 'changed file')}</a>
        )}
      </h2>
      {findings.length > 0 ? <Excerpts findings={findings.sort(longestFirst)} /> : <p class="card empty">{clean}</p>}
    </section>
  )
}

function Losses(): VNode {
  const { files, unloaded } = useSummary()
  const findings = [...files, ...unloaded].flatMap((file, index) => {
    const lines = file.lost && countText(lengthOf(file.lost), 'line')
    const remark = index < files.length ? lines : `${lines}, no longer loaded`
    return file.lost ? { file, stretches: file.lost, remark: remark! } : []
  })
  return (
    <section>
      <h2>
        Lost coverage <span class="muted">in code that was not edited</span>
      </h2>
      {findings.length > 0 ? (
        <Excerpts findings={findings.sort(longestFirst)} />
      ) : (
        <p class="card empty">No code lost its coverage since the baseline.</p>
      )}
    </section>
  )
}

function Worst(): VNode {
  const { files } = useSummary()
  const lines = (file: FileSummary): number => uncovered(file.tallies.lines)
  const worst = files
    .filter(file => uncoveredItems(file.tallies) > 0)
    .sort((a, b) => lines(b) - lines(a) || uncoveredItems(b.tallies) - uncoveredItems(a.tallies))
  return (
    <section>
      <h2>
        Most uncovered code
        {worst.length > WORST_FILES && (
          <a href={viewLink('files', { only: 'gaps', flat: '1', sort: 'uncovered' })}>
            All {numberText(worst.length)} files with gaps
          </a>
        )}
      </h2>
      {worst.length === 0 ? (
        <p class="card empty">{files.length > 0 ? 'Everything is covered.' : 'The report has no files.'}</p>
      ) : (
        <ol class="card worst">
          {worst.slice(0, WORST_FILES).map(file => {
            const metric = METRICS.find(each => uncovered(file.tallies[each]) > 0)!
            return (
              <li>
                <a class="opens-gap" href={sourceLink(file.name)}>
                  <FileName name={file.name} />
                  <span class="muted">{itemsText(uncovered(file.tallies[metric]), metric)}</span>
                  <Meter tally={file.tallies[metric]} metric={metric} />
                </a>
              </li>
            )
          })}
        </ol>
      )}
    </section>
  )
}

// Small pieces that several views share.
import type { ComponentChildren, VNode } from 'preact'
import { useState } from 'preact/hooks'
import type { FileSummary, Metric, Tally } from '../../data.ts'
import { levelOf, numberText, percentText } from '../model/figures.ts'
import { useSummary } from './hooks.ts'

// Drawn, because fonts differ in which signs they have.
const ICONS = {
  logo: 'M8 2a6 6 0 1 1-6 6',
  met: 'M3 8.5l3.5 3.5L13 4.5',
  missed: 'M4 4l8 8M12 4l-8 8',
  partial: 'M8 3a5 5 0 1 0 0 10A5 5 0 0 0 8 3v10M6 4v8M4.5 6v4',
  unknown: 'M5.5 5.5a2.5 2.5 0 1 1 3.5 2.3c-.7.4-1 .9-1 1.7M8 12.5v.1',
  warning: 'M8 3v6M8 12.5v.1',
  changed: 'M8 4v8M4 8h8',
  lost: 'M8 3v10M4 9l4 4 4-4',
  gained: 'M8 13V3M4 7l4-4 4 4',
  up: 'M4 10l4-4 4 4',
  down: 'M4 6l4 4 4-4',
  right: 'M6 4l4 4-4 4',
  search: 'M7 2.5a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9M10.5 10.5l3 3',
}

export type IconName = keyof typeof ICONS

/** Without a label it is decoration. */
export function Icon({ name, label }: { name: IconName; label?: string }): VNode {
  return (
    <svg class={`icon icon-${name}`} viewBox="0 0 16 16" role="img" aria-hidden={!label} aria-label={label}>
      {label && <title>{label}</title>}
      <path d={ICONS[name]} />
    </svg>
  )
}

interface Figure {
  tally: Tally
  metric: Metric
}

export function Bar({ tally, metric }: Figure): VNode {
  const level = levelOf(tally, useSummary().watermarks[metric])
  return (
    <span class={`bar ${level}`} aria-hidden>
      <span style={{ width: `${(100 * tally.covered) / (tally.total || 1)}%` }} />
    </span>
  )
}

export const fractionText = ({ covered, total }: Tally): string => `${numberText(covered)} of ${numberText(total)}`

export function Meter({ tally, metric }: Figure): VNode {
  return (
    <span class="meter" title={tally.total === 0 ? `No ${metric}` : `${fractionText(tally)} ${metric}`}>
      <span class="percent">{percentText(tally)}</span>
      <Bar tally={tally} metric={metric} />
    </span>
  )
}

/** When room is short, the folder gives way first. */
export function FileName({ name }: { name: string }): VNode {
  const split = name.lastIndexOf('/') + 1
  return (
    <span class="file-name" title={name}>
      <span class="folder">{name.slice(0, split)}</span>
      <span>{name.slice(split)}</span>
    </span>
  )
}

export function Tag({ kind, children }: { kind: IconName; children: ComponentChildren }): VNode {
  return (
    <span class={`tag ${kind}`}>
      <Icon name={kind} />
      <span>{children}</span>
    </span>
  )
}

export function FileTags({ file }: { file: FileSummary }): VNode {
  return (
    <>
      {file.change && <Tag kind="changed">changed</Tag>}
      {file.lost && <Tag kind="lost">lost coverage</Tag>}
      {file.unknown && <Tag kind="unknown">{numberText(file.unknown)} unknown</Tag>}
    </>
  )
}

/** The first few of a list, and a button that shows more. */
export function useSome<T>(all: T[], first: number, noun: string): [T[], VNode | false] {
  const [most, setMost] = useState(first)
  const button = all.length > most && (
    <button class="more" onClick={() => setMost(most + Math.min(2 * most, 200))}>
      Show more {noun} <span class="muted">({numberText(all.length - most)} left)</span>
    </button>
  )
  return [all.slice(0, most), button]
}

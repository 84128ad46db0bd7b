// Vitest ignores an option that it does not know, so a slip of the finger turns a gate off.
import leven from 'leven'
import { METRICS } from '../../gate/request.ts'
import { printable } from '../../gate/text.ts'

export interface UnknownOption {
  /** From `coverage`, such as `thresholds.line`. */
  name: string
  /** The real option that was probably meant. */
  meant?: string
}

type Settings = Record<string, unknown>

const LIMITS = [...METRICS, '100', 'perFile']
const THRESHOLDS = [...LIMITS, 'autoUpdate']

/** Names that Jest, c8 and nyc use, and that are too unlike Vitest's to be found by spelling. */
const FOREIGN = new Map([
  ['collectCoverageFrom', 'include'],
  ['coverageDirectory', 'reportsDirectory'],
  ['coverageReporters', 'reporter'],
  ['coverageThreshold', 'thresholds'],
  ['reportDir', 'reportsDirectory'],
  ['reportsDir', 'reportsDirectory'],
  ['thresholdAutoUpdate', 'thresholds.autoUpdate'],
])

export const isSettings = (value: unknown): value is Settings =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

const plain = (name: string): string => name.toLowerCase().replace(/[-_]/g, '')

function nearest(name: string, known: string[]): string | undefined {
  const [best] = known
    .map(each => ({ each, distance: leven(plain(name), plain(each)) }))
    .sort((one, other) => one.distance - other.distance)
  // Two swapped letters are two edits.
  return best.distance <= (name.length < 4 ? 1 : Math.max(2, name.length / 3)) ? best.each : undefined
}

function unknownIn(settings: unknown, known: string[], prefix: string): UnknownOption[] {
  return Object.entries(isSettings(settings) ? settings : {})
    .filter(([name, value]) => value !== undefined && !known.includes(name))
    .map(([name]) => {
      const meant = nearest(name, known)
      return { name: printable(prefix + name), meant: meant && printable(prefix + meant) }
    })
}

/** Any key of `thresholds` that holds an object is a glob. */
function unknownThresholds(thresholds: unknown): UnknownOption[] {
  return Object.entries(isSettings(thresholds) ? thresholds : {}).flatMap(([name, value]) => {
    if (!isSettings(value)) return unknownIn({ [name]: value }, THRESHOLDS, 'thresholds.')
    // Jest's name for the totals. As a glob it would match only a file called "global".
    if (name === 'global') return [{ name: 'thresholds.global', meant: 'thresholds.lines' }]
    const limits = unknownIn(value, THRESHOLDS, `thresholds.${name}.`)
    return [...limits, ...unknownIn(value.perFile, LIMITS, `thresholds.${name}.perFile.`)]
  })
}

export function unknownOptions(options: Settings, known: string[]): UnknownOption[] {
  const elsewhere = (name: string): string | undefined =>
    THRESHOLDS.includes(name) ? `thresholds.${name}` : name === 'base' ? 'patch.base' : FOREIGN.get(name)
  return [
    ...unknownIn(options, known, '').map(({ name, meant }) => ({ name, meant: elsewhere(name) ?? meant })),
    ...unknownThresholds(options.thresholds),
    ...unknownIn(options.watermarks, [...METRICS], 'watermarks.'),
  ]
}

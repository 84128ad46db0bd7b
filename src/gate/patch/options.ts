import { inspect } from 'node:util'
import { Problem } from '../../problem.ts'
import { METRICS } from '../request.ts'
import { printable } from '../text.ts'

/** Judges the code that changed. With `base` alone, the figures are printed and no threshold is applied. */
export interface PatchOptions {
  /** A branch, tag or commit. What changed since its merge base with `HEAD` is judged, uncommitted work included. */
  base: string
  /** The lowest percentage of changed lines that must be covered or, when negative, the most that may be uncovered. */
  lines?: number
  /** The same for changed statements. */
  statements?: number
  /** The same for changed branches. */
  branches?: number
  /** The same for changed functions. */
  functions?: number
}

export interface MarkdownOptions {
  /** Where to write, from the reports folder. The default is `coverage.md`. */
  file?: string
  /** The most UTF-8 bytes to write, 2,000 or more. The default, 65,000, fits a pull-request comment. */
  maxLength?: number
}

export const SHORTEST_MARKDOWN = 2000
// GitHub takes 65,536 characters in a comment. The rest is room for a marker added by whatever posts it.
const COMMENT_LENGTH = 65_000

const BASE_FLAG = '--coverage.patch.base'
const NAME_A_BASE = `Name the branch that the change will be merged into, as in ${BASE_FLAG}=origin/main.`

const shown = (value: unknown): string => printable(inspect(value, { breakLength: Infinity }))

export function patchOptions(given: unknown, argv: string[] = process.argv): PatchOptions {
  if (typeof given !== 'object' || given === null || Array.isArray(given)) {
    throw new Problem(`coverage.patch is ${shown(given)}, not an object, so the change was not judged.`, NAME_A_BASE)
  }
  const { base, ...thresholds } = given as Record<string, unknown>
  const options: PatchOptions = { base: baseOf(base, argv) }
  for (const [name, value] of Object.entries(thresholds)) {
    const key = METRICS.find(metric => metric === name)
    if (!key) {
      throw new Problem(
        `coverage.patch has no option ${shown(name)}, so the change was not judged.`,
        `Its options are base, ${METRICS.join(', ')}.`,
      )
    }
    if (value === undefined) continue
    const threshold = numberOf(value)
    if (!Number.isFinite(threshold) || threshold > 100) {
      throw new Problem(
        `coverage.patch.${key} is ${shown(value)}, not a number up to 100, so the change was not judged.`,
        `Give a percentage such as 90, or a negative number such as -5 to allow five uncovered ${key}.`,
      )
    }
    options[key] = threshold
  }
  return options
}

function baseOf(given: unknown, argv: string[]): string {
  const base = typeof given === 'number' ? spellingOf(given, argv) : given
  if (typeof base === 'string' && /^[^-\p{Cc}]\P{Cc}*$/u.test(base)) return base
  const fault = base === undefined || base === '' ? 'is not set' : `is ${shown(base)}, which cannot be a git ref`
  throw new Problem(`coverage.patch.base ${fault}, so the change was not judged.`, NAME_A_BASE)
}

// Vitest's command line turns the commits 0123456 and 1234e56 into numbers that no longer spell them.
function spellingOf(base: number, argv: string[]): string | number {
  const words = argv.flatMap(word => (word.startsWith(`${BASE_FLAG}=`) ? word.split('=') : word))
  const typed = words.find((word, index) => words[index - 1] === BASE_FLAG && Number(word) === base)
  return typed ?? (Number.isSafeInteger(base) ? String(base) : base)
}

export function markdownOptions(given: Record<string, unknown>): Required<MarkdownOptions> {
  const { file = 'coverage.md', maxLength = COMMENT_LENGTH } = given
  if (typeof file !== 'string' || file === '') {
    throw new Problem(
      `The markdown reporter's file is ${shown(file)}, so it wrote nothing.`,
      'Give a file name, or leave the option out to get coverage.md.',
    )
  }
  if (!(numberOf(maxLength) >= SHORTEST_MARKDOWN)) {
    throw new Problem(
      `The markdown reporter's maxLength is ${shown(maxLength)}, so it wrote nothing.`,
      `Give a number of ${SHORTEST_MARKDOWN} or more.`,
    )
  }
  return { file, maxLength: numberOf(maxLength) }
}

function numberOf(value: unknown): number {
  if (typeof value === 'string' && value.trim() !== '') return Number(value)
  return typeof value === 'number' ? value : NaN
}

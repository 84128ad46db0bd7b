import { figureOf, linesLabel } from '../../gate/patch/file.ts'
import type { Patch } from '../../gate/patch/patch.ts'
import { METRICS, type ReviewRequest } from '../../gate/request.ts'
import { printable } from '../../gate/text.ts'
import { Problem } from '../../problem.ts'

/** Prints the figures and the verdict. Returns whether the gate lets the change through. */
export function printPatch(request: ReviewRequest, patch: Patch): boolean {
  const isComplete = request.incomplete.length === 0 && patch.gaps.length === 0
  const lines = [`Coverage of the change since ${printable(patch.base)} (merge base ${patch.commit.slice(0, 7)})`]
  if (patch.files.length > 0) lines.push(...METRICS.map(key => `  ${key.padEnd(12)}${figureOf(patch.tallies[key])}`))
  else lines.push(isComplete ? '  The change has no coverable code.' : '  The report has none of the changed code.')
  const spots = patch.files.flatMap(({ localName, spots }) =>
    spots.map(spot => `  ${printable(localName)}:${linesLabel(spot)}  ${spot.reason}`),
  )
  request.log(lines.concat(spots.length > 0 ? 'Uncovered:' : [], spots, patch.notes).join('\n'))
  for (const gap of patch.gaps) request.error(gap)

  const missed = patch.thresholds.filter(({ met }) => !met)
  for (const { key, threshold, actual } of missed) {
    request.error(
      threshold < 0
        ? `ERROR: Uncovered changed ${key} (${actual}) exceed patch threshold (${-threshold})`
        : `ERROR: Coverage for changed ${key} (${actual}%) does not meet patch threshold (${threshold}%)`,
    )
  }
  if (patch.thresholds.length === 0) return true
  if (!isComplete) {
    const what = 'The patch thresholds cannot pass, because the coverage data is incomplete.'
    request.error(new Problem(what, 'Fix the causes reported with this run, and run again.').message)
  } else if (missed.length === 0) {
    request.log('The patch thresholds are met.')
  }
  return isComplete && missed.length === 0
}

import type { Patch } from '../../gate/patch/patch.ts'
import type { ReviewRequest, ThresholdResult } from '../../gate/request.ts'
import type { Gate } from './data.ts'

const ORDER: Gate['verdict'][] = ['missed', 'unconfirmed', 'met']

/** The missed ones come first. A threshold that holds for each file is one gate, however many files it judged. */
export function gatesOf(request: ReviewRequest, patch: Patch | undefined, nameOf: (path: string) => string): Gate[] {
  const isComplete = request.incomplete.length === 0
  const groups = new Map<string, ThresholdResult[]>()
  for (const result of request.thresholds) {
    const key = JSON.stringify([result.scope, result.key, result.threshold, result.file === undefined])
    if (!groups.has(key)) groups.set(key, [])
    groups.get(key)!.push(result)
  }

  function gateOf(scope: string, results: ThresholdResult[], isConfirmed: boolean): Gate {
    const [{ key: metric, threshold, file }] = results
    const worstFirst = results.toSorted((a, b) => (threshold < 0 ? b.actual - a.actual : a.actual - b.actual))
    const missed = worstFirst.filter(({ met }) => !met)
    return {
      scope,
      metric,
      threshold,
      actual: worstFirst[0].actual,
      verdict: missed.length > 0 ? 'missed' : isConfirmed ? 'met' : 'unconfirmed',
      missedBy:
        file === undefined ? undefined : missed.map(each => ({ name: nameOf(each.file!), actual: each.actual })),
    }
  }

  return [
    ...(patch?.thresholds.map(result => gateOf('Changed code', [result], isComplete && patch.gaps.length === 0)) ?? []),
    ...[...groups.values()].map(results => gateOf(scopeOf(results[0]), results, isComplete)),
  ].sort((a, b) => ORDER.indexOf(a.verdict) - ORDER.indexOf(b.verdict))
}

function scopeOf({ scope, file }: ThresholdResult): string {
  if (file === undefined) return scope === 'global' ? 'All files' : scope
  return scope === 'global' || scope === 'per-file' ? 'Each file' : `Each file in ${scope}`
}

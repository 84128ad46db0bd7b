import { patchOptions } from '../../gate/patch/options.ts'
import { judgePatch } from '../../gate/patch/patch.ts'
import type { ReviewRequest } from '../../gate/request.ts'
import { Problem } from '../../problem.ts'
import { describeComparison } from './comparison.ts'
import { reportToGithub } from './github.ts'
import { type Outcome, writeMarkdown } from './markdown.ts'
import { printPatch } from './terminal.ts'

export type { MarkdownOptions, PatchOptions } from '../../gate/patch/options.ts'
export type { ReviewRequest, ThresholdResult } from '../../gate/request.ts'

const REPORTERS: Record<ReviewRequest['reporters'][number][0], typeof writeMarkdown> = {
  markdown: writeMarkdown,
  github: (request, outcome) => reportToGithub(request, outcome),
  explorer: async (...given) => (await import('../explorer/index.ts')).writeExplorer(...given),
}

/**
 * Judges the change, prints, and writes the review output. Resolves to false when the run must exit 1.
 * A fault of the user's is printed, not thrown, and the other outputs are still written.
 */
export async function review(request: ReviewRequest): Promise<boolean> {
  let passed = true
  let outcome: Outcome

  function fail(error: unknown): Problem {
    if (!(error instanceof Problem)) throw error
    request.error(error.message)
    passed = false
    return error
  }

  if (request.patch !== undefined) {
    try {
      outcome = await judgePatch(request, patchOptions(request.patch))
      passed = printPatch(request, outcome)
    } catch (error) {
      outcome = fail(error)
    }
  }
  if (request.comparison) request.log(describeComparison(request.comparison, request.root))
  for (const [name, options] of request.reporters) {
    await REPORTERS[name](request, outcome, options).catch(fail)
  }
  return passed
}

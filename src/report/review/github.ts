import { statSync } from 'node:fs'
import { appendFile } from 'node:fs/promises'
import { linesLabel, NOT_RUN, type Spot } from '../../gate/patch/file.ts'
import { SHORTEST_MARKDOWN } from '../../gate/patch/options.ts'
import type { Patch } from '../../gate/patch/patch.ts'
import type { ReviewRequest } from '../../gate/request.ts'
import { clip, counted, printable } from '../../gate/text.ts'
import { topOf } from '../../merge/stored/locate.ts'
import { relativePath } from '../../paths.ts'
import { Problem, reasonOf } from '../../problem.ts'
import { stretchesOf } from './comparison.ts'
import { type Outcome, renderMarkdown } from './markdown.ts'

// GitHub drops a step's further warnings without a word, and the whole of a summary that is larger.
const WARNINGS_PER_STEP = 10
const SUMMARY_BYTES = 1024 * 1024

interface Annotation {
  name: string
  spots: Spot[]
}

export async function reportToGithub(request: ReviewRequest, outcome: Outcome): Promise<void> {
  if (!outcome && !request.comparison)
    request.log('truecov: Annotations need coverage.patch.base, as in --coverage.patch.base=origin/main.')
  const changes = outcome && !(outcome instanceof Problem) ? warningsOfChange(outcome) : []
  for (const line of withinLimit([...changes, ...warningsOfLoss(request)])) request.log(line)
  const summary = process.env.GITHUB_STEP_SUMMARY
  if (summary) await appendSummary(request, outcome, summary)
}

function warningsOfChange(patch: Patch): string[] {
  const annotations: Annotation[] = []
  for (const { name, spots } of patch.files) {
    for (const [index, spot] of spots.entries()) {
      if (index > 0 && spot.first.gitNumber <= spots[index - 1].last.gitNumber + 1) annotations.at(-1)!.spots.push(spot)
      else annotations.push({ name, spots: [spot] })
    }
  }
  const hasUnrun = ({ spots }: Annotation): number => Number(spots.some(({ reason }) => reason === NOT_RUN))
  return annotations.sort((a, b) => hasUnrun(b) - hasUnrun(a)).map(warning)
}

function warningsOfLoss({ comparison, root }: ReviewRequest): string[] {
  const top = comparison && topOf(root)
  return (comparison?.lost ?? []).flatMap(({ path, lines }) =>
    stretchesOf(lines).map(([line, endLine]) =>
      command(
        'warning',
        { file: relativePath(top!, path), line, endLine, title: 'Lost coverage' },
        'This code ran in the baseline and was not edited, but no test runs it now.',
      ),
    ),
  )
}

function withinLimit(warnings: string[]): string[] {
  const commands = warnings.slice(0, WARNINGS_PER_STEP)
  const leftOut = warnings.length - commands.length
  if (leftOut > 0) {
    const message = `Left out ${counted(leftOut, 'annotation')}, as GitHub shows ${WARNINGS_PER_STEP} for a step. The log lists every uncovered line.`
    commands.push(command('notice', { title: 'More uncovered changes' }, message))
  }
  return commands
}

function warning({ name, spots }: Annotation): string {
  const place = { file: name, line: spots[0].first.gitNumber, endLine: spots.at(-1)!.last.gitNumber }
  const reasons = spots.map(spot => `Line${spot.first === spot.last ? '' : 's'} ${linesLabel(spot)}: ${spot.reason}`)
  return command('warning', { ...place, title: 'Uncovered change' }, clip(reasons.join('\n'), 1000))
}

function command(name: string, properties: Record<string, string | number>, message: string): string {
  const pairs = Object.entries(properties).map(
    ([key, value]) => `${key}=${String(value).replace(/[%:,\p{Cc}]/gu, encodeURIComponent)}`,
  )
  return `::${name} ${pairs.join(',')}::${message.replace(/[%\r\n]/g, encodeURIComponent)}`
}

async function appendSummary(request: ReviewRequest, outcome: Outcome, path: string): Promise<void> {
  const unwritable = (error: unknown): never => {
    throw new Problem(
      `The job summary could not be written to ${printable(path)} (${printable(reasonOf(error))}).`,
      'Point GITHUB_STEP_SUMMARY at a writable file, or unset it.',
    )
  }
  await appendFile(path, '').catch(unwritable)
  const used = statSync(path).size
  const gap = used > 0 ? '\n\n' : ''
  const room = SUMMARY_BYTES - used - gap.length
  if (room >= SHORTEST_MARKDOWN) return appendFile(path, gap + renderMarkdown(request, outcome, room)).catch(unwritable)
  const what = "This step's job summary is at GitHub's limit of 1 MiB, so coverage was not added to it."
  request.error(new Problem(what, 'Run Vitest in a step of its own.').message)
}

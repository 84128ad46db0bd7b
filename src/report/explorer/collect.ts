// Turns a judged result into the page's data.
import { basename } from 'node:path'
import { linesIn, linesOf } from '../../gate/patch/lines.ts'
import type { ChangedFile } from '../../gate/patch/patch.ts'
import { METRICS, type ReviewRequest } from '../../gate/request.ts'
import { oneLine } from '../../gate/text.ts'
import { relativePath } from '../../paths.ts'
import { Problem, reasonOf } from '../../problem.ts'
import type { Outcome } from '../review/markdown.ts'
import type { Detail, FileSummary, Stretch, Summary } from './data.ts'
import { gatesOf } from './gates.ts'
import { type CountedItems, itemsOf, stepsOf, talliesOf } from './items.ts'
import { Parts } from './parts.ts'

/** Istanbul's. */
const WATERMARKS = [50, 80]
const NO_ITEMS: CountedItems = { statements: 0, names: [], types: [], widths: [], ranges: [], counts: [], unknown: [] }

export async function collect(
  request: ReviewRequest,
  outcome: Outcome,
): Promise<{ summary: Summary; parts: string[] }> {
  const patch = outcome instanceof Problem ? undefined : outcome
  const nameOf = (path: string): string => oneLine(relativePath(request.root, path))
  const changes = new Map(patch?.files.map(file => [file.path, changeOf(file)]))
  const lost = new Map(request.comparison?.lost.map(({ path, lines }) => [path, stretchesOf(lines)]))
  const testIds = new Map<string, number>()
  const parts = new Parts()

  async function fileOf(path: string, items: CountedItems): Promise<FileSummary> {
    const { source, unreadable } = readSource(request, path)
    const added = patch?.added.get(path)
    const changed = added ? stretchesOf(linesIn(linesOf(source), added).map(line => line.number)) : []
    const { ranges, ...counted } = items
    const byLine = request.testsOf?.(path)
    return {
      name: nameOf(path),
      tallies: talliesOf(items),
      unknown: items.unknown.length || undefined,
      change: changes.get(path),
      lost: lost.get(path),
      place: await parts.add(
        { ...counted, steps: stepsOf(ranges), changed, tests: byLine && packTests(byLine, testIds), unreadable },
        source,
      ),
    }
  }

  const { map, results } = request
  const files: FileSummary[] = []
  const unloaded: FileSummary[] = []
  for (const path of map.files())
    files.push(await fileOf(path, itemsOf(map.fileCoverageFor(path).data, results?.get(path))))
  for (const path of lost.keys()) if (!map.data[path]) unloaded.push(await fileOf(path, NO_ITEMS))

  const watermarks = METRICS.map(metric => [metric, request.watermarks?.[metric] ?? WATERMARKS])
  const summary: Summary = {
    project: oneLine(basename(request.root)),
    files,
    unloaded,
    gates: gatesOf(request, patch, nameOf),
    incomplete: [...request.incomplete, ...(outcome instanceof Problem ? [outcome.message] : (patch?.gaps ?? []))],
    warnings: [...(request.warnings ?? []), ...(patch?.notes ?? [])],
    watermarks: Object.fromEntries(watermarks),
    change: patch && { base: oneLine(patch.base), commit: patch.commit.slice(0, 7), tallies: patch.tallies },
    baseline: request.comparison?.totals,
    tests: request.testsOf && [...testIds.keys()].map(oneLine),
  }
  return { summary, parts: await parts.finish() }
}

function readSource(request: ReviewRequest, path: string): { source: string; unreadable?: string } {
  try {
    return { source: request.sourceOf(path) }
  } catch (error) {
    return { source: '', unreadable: reasonOf(error) }
  }
}

function changeOf({ tallies, spots }: ChangedFile): FileSummary['change'] {
  return { tallies, gaps: spots.map(({ first, last, reason }) => ({ lines: [first.number, last.number], reason })) }
}

function stretchesOf(lines: number[]): Stretch[] {
  const stretches: Stretch[] = []
  for (const line of lines.toSorted((a, b) => a - b)) {
    const open = stretches.at(-1)
    if (open && line <= open[1] + 1) open[1] = line
    else stretches.push([line, line])
  }
  return stretches
}

/** Lines with the same tests share one list of names. */
function packTests(byLine: Map<number, string[]>, ids: Map<string, number>): Detail['tests'] {
  const idOf = (name: string): number => ids.get(name) ?? ids.set(name, ids.size).size - 1
  const indexOf = new Map<string[], number>()
  const sets: number[][] = []
  const lines: number[] = []
  for (const line of Int32Array.from(byLine.keys()).sort()) {
    const names = byLine.get(line)!
    if (!indexOf.has(names)) indexOf.set(names, sets.push(names.map(idOf)) - 1)
    const set = indexOf.get(names)!
    if (lines.at(-1) === set && lines.at(-2) === line - 1) lines[lines.length - 2] = line
    else lines.push(line, line, set)
  }
  return { sets, lines }
}

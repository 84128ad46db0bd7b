// Adds coverage that was collected outside Vitest.
import fs from 'node:fs'
import { reasonOf } from '../../problem.ts'
import { addCounts, type Counts } from '../../counting/sums.ts'
import { addResult, type Results } from '../../counting/results.ts'
import type { Engine } from '../../counting/engine.ts'
import { withoutBom } from '../../syntax/lines.ts'
import { countDump, isDump } from './dump.ts'
import { findImports } from './files.ts'
import type { ImportContext } from './context.ts'
import { countIstanbul, isIstanbul } from './istanbul.ts'
import { countPage, isPageCoverage } from './page.ts'
import { ScriptPlanner } from './scripts.ts'

const NAMED_AT_MOST = 3

export async function addImports(
  results: Results,
  globs: string[],
  outputs: Set<string>,
  engine: Engine,
): Promise<void> {
  const { notices, root } = engine
  const scripts = new ScriptPlanner(engine)
  const gave = new Map<string, boolean>()
  for (const [pattern, matches] of await findImports(globs, root)) {
    const paths = matches.filter(path => !outputs.has(path))
    for (const path of matches.filter(each => outputs.has(each))) {
      notices.warning(
        `coverage.import matches ${notices.name(path)}, which this run writes, so it is not imported.`,
        'Keep outside coverage under another name, and narrow the glob.',
      )
    }
    const noticed = notices.count
    for (const path of paths) if (!gave.has(path)) gave.set(path, await addFile(results, path, engine, scripts))
    const idle = paths.filter(path => !gave.get(path)).map(path => notices.name(path))
    const names =
      idle.slice(0, NAMED_AT_MOST).join(', ') +
      (idle.length > NAMED_AT_MOST ? ` and ${idle.length - NAMED_AT_MOST} more` : '')
    if (paths.length === 0) {
      notices.gap(
        `the glob "${pattern}" in coverage.import matches no file.`,
        'Write the data before Vitest runs, or fix the glob, which is read from the root.',
      )
    } else if (idle.length === paths.length || (idle.length > 0 && noticed === notices.count)) {
      // A process tree leaves dumps of its tools too, so idle files are a gap only when there is nothing else.
      notices[idle.length === paths.length ? 'gap' : 'warning'](
        `nothing from ${names} was added to the report.`,
        'Check coverage.include, and that the data was collected in this folder.',
      )
    }
  }
}

/** Returns whether the file had counts for the report. */
async function addFile(results: Results, path: string, engine: Engine, scripts: ScriptPlanner): Promise<boolean> {
  const name = engine.notices.name(path)
  try {
    return await addData(results, JSON.parse(readText(path, engine)), name, engine, scripts)
  } catch (error) {
    engine.notices.gap(
      `${name} cannot be imported (${reasonOf(error)}).`,
      "Give coverage.import whole NODE_V8_COVERAGE dumps, the JSON of Playwright's stopJSCoverage(), or Istanbul JSON.",
    )
    return false
  }
}

function readText(path: string, { notices }: Engine): string {
  const bytes = fs.readFileSync(path)
  // JSON begins with an ASCII letter, so in UTF-16 one of the bytes after any byte-order mark is zero.
  const zero = bytes.subarray(0, 4).indexOf(0)
  if (zero < 0 || bytes.length % 2 === 1) return withoutBom(bytes.toString())
  const text = withoutBom((zero % 2 === 0 ? bytes.swap16() : bytes).toString('utf16le'))
  if (!/^\s*[[{]/.test(text)) throw new Error('it is not JSON')
  notices.warning(
    `${notices.name(path)} is saved as UTF-16. It is imported, but a shell that saves so may have garbled the letters outside ASCII.`,
    "Save it as UTF-8, and not with Windows PowerShell's `>`.",
  )
  return text
}

/** `name` says where the data is from, in messages. */
export async function addData(
  results: Results,
  data: unknown,
  name: string,
  engine: Engine,
  scripts: ScriptPlanner = new ScriptPlanner(engine),
): Promise<boolean> {
  const counts: Counts = new Map()
  const context: ImportContext = {
    name,
    engine,
    scripts,
    add: (source, own) => addCounts(counts, source, own),
    otherVersion: file =>
      engine.notices.gap(
        `${name} has data for another version of ${engine.notices.name(file)}, which is left out.`,
        'Collect it again from the current code.',
      ),
  }
  if (isDump(data)) await countDump(data, context)
  else if (isPageCoverage(data)) await countPage(data, context)
  else if (isIstanbul(data)) await countIstanbul(data, context)
  else throw new Error('its format is unknown')
  for (const [source, own] of counts) {
    if (source.outline) addResult(results, source.path, { items: source.outline, counts: own })
    else if (source.notice) engine.notices.add(source.notice)
  }
  return counts.size > 0
}

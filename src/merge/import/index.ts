// Adds coverage that was collected outside Vitest.
import fs from 'node:fs'
import type { Engine } from '../../counting/engine.ts'
import { addResult, type Results, stillUnknown } from '../../counting/results.ts'
import { type AddCounts, Sums } from '../../counting/sums.ts'
import { reportUnknown } from '../../counting/unknown.ts'
import { Problem, reasonOf, someOf } from '../../problem.ts'
import { withoutBom } from '../../syntax/lines.ts'
import type { ImportContext } from './context.ts'
import { countDump, isDump } from './dump.ts'
import { findImports } from './files.ts'
import { missingImportsOf } from './inlined.ts'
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
  const importer = new Importer(results, engine)
  for (const [pattern, matches] of await findImports(globs, root)) {
    const paths = matches.filter(path => !outputs.has(path))
    for (const path of matches.filter(each => outputs.has(each))) {
      notices.warning(
        `coverage.import matches ${notices.name(path)}, which this run writes, so it is not imported.`,
        'Keep outside coverage under another name, and narrow the glob.',
      )
    }
    if (paths.length > 0) await importer.add(paths)
    else {
      notices.gap(
        `the glob "${pattern}" in coverage.import matches no file.`,
        'Write the data before Vitest runs, or fix the glob, which is read from the root.',
      )
    }
  }
}

/** Adds files to `results`, each once. */
export class Importer {
  /** For the files that are not coverage data at all. */
  readonly refusals: Problem[] = []
  #results: Results
  #engine: Engine
  #scripts: ScriptPlanner
  /** Whether each file had counts for the report. */
  #gave = new Map<string, boolean>()
  /** What came from dumps and pages. */
  #ofV8 = new Sums({ replaces: false, attributes: false })

  constructor(results: Results, engine: Engine) {
    this.#results = results
    this.#engine = engine
    this.#scripts = new ScriptPlanner(engine)
  }

  /** `paths` are what one glob or folder leads to. */
  async add(paths: string[], onFile?: (path: string) => void): Promise<void> {
    const { notices } = this.#engine
    const noticed = notices.count
    for (const path of paths) {
      onFile?.(path)
      if (!this.#gave.has(path)) this.#gave.set(path, await this.#addFile(path))
    }
    await this.#nameUnknown()
    const idle = paths.filter(path => !this.#gave.get(path)).map(path => notices.name(path))
    if (idle.length === 0 || (idle.length < paths.length && noticed !== notices.count)) return
    // A process tree leaves dumps of its tools too, so idle files are a gap only when there is nothing else.
    notices[idle.length === paths.length ? 'gap' : 'warning'](
      `nothing from ${someOf(idle, NAMED_AT_MOST)} was added to the report.`,
      'Check coverage.include, and that the data was collected from this project.',
    )
  }

  /** Last, because what one file cannot count the next one may. */
  async #nameUnknown(): Promise<void> {
    const { files, notices, sources } = this.#engine
    const results = this.#results
    const { totals, unknown } = this.#ofV8
    reportUnknown(new Map([...unknown.keys()].map(({ path }) => [path, results.get(path)!])), notices)
    unknown.clear()
    const isMissing = (path: string): boolean => files.includes(path) && !totals.has(sources.current(path)!)
    for (const path of new Set(
      [...totals].flatMap(([source, counts]) => missingImportsOf(source, counts, isMissing)),
    )) {
      const source = sources.current(path)
      const items = source && (await sources.outline(source))
      if (!items) continue
      const counts = new Float64Array(items.size)
      addResult(results, source.path, { items, counts, unknown: stillUnknown(counts.keys(), counts) })
      if (!results.get(source.path)!.unknown) continue
      notices.unknown(
        `${notices.name(path)} is used by code that ran, but the imported data has no trace of it, so that use is not counted.`,
        'A minifier may have inlined it. Collect the data from a build that is not minified.',
      )
    }
  }

  async #addFile(path: string): Promise<boolean> {
    const engine = this.#engine
    const name = engine.notices.name(path)
    try {
      return await addData(
        this.#results,
        JSON.parse(readText(path, engine)),
        name,
        engine,
        this.#scripts,
        this.#ofV8.open(undefined),
      )
    } catch (error) {
      const refusal = new Problem(
        `${name} cannot be imported (${reasonOf(error)}).`,
        "Give coverage.import whole NODE_V8_COVERAGE dumps, the JSON of Playwright's stopJSCoverage(), or Istanbul JSON.",
      )
      this.refusals.push(refusal)
      engine.notices.add({ message: refusal.message, incomplete: true })
      return false
    }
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
  addOfV8?: AddCounts,
): Promise<boolean> {
  const sums = new Sums({ replaces: false, attributes: false })
  const context: ImportContext = {
    name,
    engine,
    scripts,
    add: sums.open(undefined),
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
  for (const [source, counts] of sums.totals) {
    const unknown = stillUnknown(sums.unknown.get(source) ?? [], counts)
    if (source.outline) addResult(results, source.path, { items: source.outline, counts, unknown })
    else if (source.notice) engine.notices.add(source.notice)
    if (source.outline && (isDump(data) || Array.isArray(data))) addOfV8?.(source, counts, unknown)
  }
  return sums.totals.size > 0
}

// Counts prepared cases with truecov's engine, as a Vitest run would, and holds each count against the truth.
import { functionsOf } from '../../../src/flow/instrument.ts'
import { toFileCoverage } from '../../../src/outline/record.ts'
import { packScript } from '../../../src/payload.ts'
import { withCounters } from '../../../src/provider/counters/text.ts'
import { withMarkers } from '../../../src/provider/exact.ts'
import { lineStarts } from '../../../src/syntax/lines.ts'
import { countModule, withSources } from '../../support/in-process.js'
import { recount } from './cases.js'
import { chain } from './compilers.js'
import { runAll, WRAPPER } from './runner.js'
import { itemsOf } from './truth.js'

/** Each item with `count`, `truth` and `unknown`. */
export function judge({ text, removed = [], truth }, result) {
  const lines = lineStarts(text)
  const unknown = new Set(result.unknown)
  const items = itemsOf(toFileCoverage('', result.items, result.counts)).map((item, index) => {
    const offset = lines[item.line - 1] + item.column
    const isRemoved = removed.some(({ start, end }) => start <= offset && offset < end)
    return { ...item, truth: isRemoved ? 0 : truth[item.name], unknown: unknown.has(index) }
  })
  const names = new Set(items.map(({ name }) => name))
  const stray = items.find(item => item.truth === undefined)?.name ?? Object.keys(truth).find(name => !names.has(name))
  if (stray) throw new Error(`only one of truecov and Istanbul has the ${stray}`)
  return items
}

export const hasWrongCount = ({ count: got, truth, unknown }) => !unknown && got !== truth
export const hasWrongVerdict = ({ count: got, truth, unknown }) => !unknown && got > 0 !== truth > 0

/** The text that counts are read against, the text that runs, and how a run becomes a collector's script. */
function build({ text, stages }, { file, engine }, mode) {
  const marked = mode === 'exact' && withMarkers(stages.at(-1)?.code ?? text, file, engine)
  const { code, map } = chain(marked ? [...stages, marked] : stages, file, text)
  if (mode !== 'counters') {
    const shape = { length: WRAPPER.join(code).length, startOffset: WRAPPER[0].length }
    return { code, map, runs: code, scriptOf: ({ coverage }) => packScript(coverage, shape) }
  }
  const counted = withCounters({ id: file, code, map }, 0, false)
  const shape = { length: counted.marked.code.length, startOffset: 0 }
  const scriptOf = ({ ownCounters = [] }) => ({ ...shape, functions: functionsOf(counted.layout, ownCounters) })
  return { ...counted.marked, runs: counted.code, scriptOf }
}

/** Gives each case `code`, `items` and `messages`, or a `failure`, unless it is set aside. */
export async function check(cases, { mode }) {
  const usable = cases.filter(({ setAside }) => !setAside)
  await withSources(async write => {
    const modules = usable.map(each => {
      const source = write(each.text)
      return { ...source, ...build(each, source, mode) }
    })
    const runs = await runAll(
      modules.map(module => module.runs),
      { counted: mode !== 'counters' },
    )
    for (const [index, each] of usable.entries()) {
      const [module, run] = [modules[index], runs[index]]
      Object.assign(each, { code: module.code, map: module.map })
      try {
        if (run.log !== each.log) throw new Error(`what truecov added changed what the program does: ${run.log}`)
        const { result, messages } = await countModule(module, module.scriptOf(run))
        Object.assign(each, { items: judge(each, result), messages })
      } catch (error) {
        each.failure = error.stack
      }
    }
  })
  // A minifier treats code with counters quite otherwise, so a second opinion on it says nothing.
  await recount(usable.filter(each => !each.variant.minify && !each.isRecounted && each.items?.some(hasWrongCount)))
  return cases
}

// Runs one program under real V8 and under Istanbul's instrumentation, and lists the counts that differ.
import { Session } from 'node:inspector/promises'
import vm from 'node:vm'
import { createInstrumenter } from 'istanbul-lib-instrument'
import { blockCheck } from '../../src/flow/block-check.ts'
import { toFileCoverage } from '../../src/outline/record.ts'
import { packScript, shapeOf } from '../../src/payload.ts'
import { withMarkers } from '../../src/provider/exact.ts'
import { parse } from '../../src/syntax/parse.ts'
import { countModule, withSources } from './in-process.js'
import { PRELUDE } from './programs.js'

const context = vm.createContext()
vm.runInContext(PRELUDE, context)
let scripts = 0

async function run(code, filename) {
  vm.runInContext('reset()', context)
  await vm.runInContext(code, context, { filename })
  return context.log.join('|')
}

/** Runs each text and returns its log and V8's ranges. Asking V8 walks the whole heap, so it is done once for all. */
async function runInNode(codes) {
  const session = new Session()
  session.connect()
  await session.post('Profiler.enable')
  await session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true })
  const runs = []
  for (const code of codes) {
    const name = `program-${scripts++}`
    // The comment keeps V8 from reusing code that it compiled for the same text without counters.
    runs.push({ name, log: await run(`${code}\n// ${name}`, name) })
  }
  const { result } = await session.post('Profiler.takePreciseCoverage')
  await session.post('Profiler.stopPreciseCoverage')
  session.disconnect()
  return runs.map(({ name, log }) => ({ log, coverage: result.find(({ url }) => url === name) }))
}

/** Istanbul's record of each text, as truecov counts it. `runner` is the V8 to ask. */
export function count(texts, { exact, runner = runInNode } = {}) {
  return withSources(async write => {
    const modules = texts.map(text => {
      const { file, engine } = write(text)
      const { code = text, map } = (exact && withMarkers(text, file, engine)) || {}
      return { file, engine, code, map: map && { ...map, sources: [file] } }
    })
    const runs = await runner(modules.map(({ code }) => code))
    const counted = []
    for (const [index, { log, coverage }] of runs.entries()) {
      const { code } = modules[index]
      const script = packScript(coverage, shapeOf(coverage))
      const { result, messages } = await countModule(modules[index], script)
      const fits = blockCheck(code, parse(code, 'js').program, 0)(script.functions)
      counted.push({ data: toFileCoverage('/a.js', result.items, result.counts), log, messages, fits })
    }
    return counted
  })
}

function itemsOf({ statementMap, fnMap, branchMap, s, f, b }) {
  const at = ({ start, end }) => `${start.line}:${start.column}-${end.line}:${end.column}`
  return new Map([
    ...Object.keys(s).map(id => [`statement ${at(statementMap[id])}`, String(s[id])]),
    ...Object.keys(f).map(id => [`function ${at(fnMap[id].loc)}`, String(f[id])]),
    ...Object.keys(b).flatMap(id =>
      b[id].length > 0 ? [[`${branchMap[id].type} ${at(branchMap[id].loc)}`, String(b[id])]] : [],
    ),
  ])
}

const instrumenter = createInstrumenter({
  esModules: false,
  coverageGlobalScopeFunc: false,
  coverageGlobalScope: 'globalThis',
})

/** The items of `data` that Istanbul counts otherwise when it runs `text`. */
export async function disagreements(text, data) {
  context.__coverage__ = {}
  await run(instrumenter.instrumentSync(text, '/a.js'))
  const [got, want] = [data, context.__coverage__['/a.js']].map(itemsOf)
  return [...new Set([...got.keys(), ...want.keys()])]
    .filter(item => got.get(item) !== want.get(item))
    .map(item => `${item}: got ${got.get(item)}, Istanbul ${want.get(item)}`)
}

/** For each text, what differs. */
export async function differences(texts, options) {
  const results = []
  for (const [index, ours] of (await count(texts, options)).entries()) {
    const found = await disagreements(texts[index], ours.data)
    found.push(...ours.messages)
    if (!ours.fits) found.push('V8 reported a block that is not in the text')
    if (options.exact && ours.log !== (await run(texts[index]))) found.push('the markers changed what the program does')
    results.push(found)
  }
  return results
}

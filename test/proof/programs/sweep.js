// Runs a range of seeds through the matrix, and keeps only the sums.
import { createHash } from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import { caseOf, describeVariant, prepare } from './cases.js'
import { check, hasWrongCount, hasWrongVerdict } from './check.js'

const BATCH = 100

/** What a prepared case depends on, besides its own text and variant. */
const TOOLS = [
  'cases.js',
  'compilers.js',
  'plugins.js',
  'runner.js',
  'truth.js',
  '../../hosts/compilers/package-lock.json',
]

/** Compiling takes most of the time, and gives the same while one works on truecov. */
async function checkWithCache(cases, folder, options) {
  const hash = createHash('sha256').update(JSON.stringify(cases))
  for (const tool of TOOLS) hash.update(fs.readFileSync(path.join(import.meta.dirname, tool)))
  const file = path.join(folder, `${hash.digest('hex')}.json`)
  const prepared = fs.existsSync(file) ? JSON.parse(fs.readFileSync(file, 'utf8')) : await prepare(cases)
  const checked = await check(prepared, options)
  const ofThisRun = { code: undefined, map: undefined, items: undefined, messages: undefined, failure: undefined }
  fs.mkdirSync(folder, { recursive: true })
  fs.writeFileSync(file, JSON.stringify(checked.map(each => ({ ...each, ...ofThisRun }))))
  return checked
}

/** Checked cases, one by one. Options: `mode`, `written`, `cache`, and any choice of a variant. */
export async function* checkedCases(first, count, { cache, ...options }) {
  for (let done = 0; done < count; done += BATCH) {
    const cases = Array.from({ length: Math.min(BATCH, count - done) }, (_, at) => caseOf(first + done + at, options))
    yield* await (cache ? checkWithCache(cases, cache, options) : check(await prepare(cases), options))
  }
}

const emptyRow = () => ({
  programs: 0,
  setAside: 0,
  failed: 0,
  withMessage: 0,
  items: 0,
  unknown: 0,
  wrongCounts: 0,
  wrongVerdicts: { statement: 0, function: 0, branch: 0 },
})

function addTo(row, { setAside, failure, items, messages }) {
  row.programs++
  if (setAside) return void row.setAside++
  if (failure) return void row.failed++
  if (messages.length > 0) row.withMessage++
  row.items += items.length
  row.unknown += items.filter(({ unknown }) => unknown).length
  row.wrongCounts += items.filter(hasWrongCount).length
  for (const { kind } of items.filter(hasWrongVerdict)) row.wrongVerdicts[kind]++
}

function rowNamesOf({ compiler, target, minify, plugin, map }) {
  const age = { es5: 'ES5', esnext: 'ESNext' }[target] ?? 'ES2015 to 2021'
  const own = plugin === 'none' ? `${compiler}, ${minify ? 'minified' : age}` : `plugin: ${plugin}, map ${map}`
  return [own, map === 'full' ? 'total, full maps' : 'total, other maps', 'total']
}

function faultOf({ setAside, failure, items, messages }) {
  if (setAside) return undefined
  if (failure) return { kind: 'failure', detail: failure.split('\n')[0] }
  const found = (kind, faulty) => faulty.length > 0 && { kind, detail: `${faulty.length} of ${items.length} items` }
  const unknown = items.filter(item => item.unknown)
  return (
    found('wrong verdict', items.filter(hasWrongVerdict)) ||
    found('unknown without a message', messages.length === 0 ? unknown : []) ||
    found('wrong count', items.filter(hasWrongCount)) ||
    found('unknown', unknown)
  )
}

/** `rows` holds the sums by name. `faults` has the worst finding for each program that has one. */
export async function sweep(first, count, options) {
  const rows = {}
  const faults = []
  for await (const each of checkedCases(first, count, options)) {
    for (const name of rowNamesOf(each.variant)) addTo((rows[name] ??= emptyRow()), each)
    const fault = faultOf(each)
    if (fault)
      faults.push({ ...fault, seed: each.seed, size: each.text.length, variant: describeVariant(each.variant) })
  }
  return { rows, faults }
}

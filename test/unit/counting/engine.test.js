// The engine with real V8 ranges and no Vitest object.
import fs from 'node:fs'
import { Session } from 'node:inspector/promises'
import os from 'node:os'
import path from 'node:path'
import { pathToFileURL } from 'node:url'
import vm from 'node:vm'
import { expect, onTestFinished, test } from 'vitest'
import { Engine, scriptsOfDump } from '../../../src/counting/engine.ts'
import { toCoverageMap } from '../../../src/counting/results.ts'
import { byLine } from '../../support/report.js'

const SIGN = `function sign(n) {
  if (n > 0) return 1
  return 0
}
sign(1), sign(2), sign(0)
`

async function rangesOf(code, file) {
  const session = new Session()
  session.connect()
  await session.post('Profiler.enable')
  await session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true })
  const url = pathToFileURL(file).href
  vm.runInNewContext(code, {}, { filename: url })
  const { result } = await session.post('Profiler.takePreciseCoverage')
  await session.post('Profiler.stopPreciseCoverage')
  session.disconnect()
  return scriptsOfDump(result.filter(script => script.url === url))
}

function engineOver(texts, options) {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'truecov-engine-')))
  onTestFinished(() => fs.rmSync(root, { recursive: true }))
  const paths = Object.keys(texts).map(name => `${root}/${name}`)
  for (const [name, text] of Object.entries(texts)) {
    fs.writeFileSync(`${root}/${name}`, text)
    // A file of the millisecond in which the run begins would look edited during it.
    fs.utimesSync(`${root}/${name}`, 1, 1)
  }
  const files = {
    tracksUntested: true,
    includes: each => paths.includes(each),
    excludes: () => false,
    list: async () => paths,
  }
  const engine = new Engine({ root, files }, options)
  engine.startRun()
  return { root, engine }
}

test('ranges go in, and counts come out for files that ran and files that did not', async () => {
  const { root, engine } = engineOver({ 'sign.js': SIGN, 'idle.js': 'console.log(1)\n' }, { attribution: true })
  engine.receive({ scripts: await rangesOf(SIGN, `${root}/sign.js`) }, { path: `${root}/idle.js`, project: '' })
  const { results, notices, attribution } = await engine.finish(true)

  const map = toCoverageMap(results)
  expect(notices).toEqual([])
  expect(byLine(map.fileCoverageFor(`${root}/sign.js`).data)).toMatchObject({
    lines: { 2: 3, 3: 1, 5: 1 },
    branches: { 2: [[2, 1]] },
    functions: { 1: [3] },
  })
  expect(byLine(map.fileCoverageFor(`${root}/idle.js`).data).lines).toEqual({ 1: 0 })
  expect(attribution.namesIn('sign.js').get(3)).toEqual(['idle.js'])
})

test('a loader says which text a URL ran as', async () => {
  const typed = SIGN.replace('(n)', '(n: number)')
  const { root, engine } = engineOver({ 'sign.ts': typed })
  const [script] = await rangesOf(`/* wrapper */${SIGN}`, `${root}/sign.ts`)
  const loader = { key: 'test', textsOf: async id => [{ id, code: SIGN }] }
  engine.receive({ scripts: [{ ...script, startOffset: '/* wrapper */'.length }] }, undefined, loader)
  const { results, notices } = await engine.finish(false)

  expect(notices).toEqual([])
  expect(byLine(toCoverageMap(results).fileCoverageFor(`${root}/sign.ts`).data).branches).toEqual({ 2: [[2, 1]] })
})

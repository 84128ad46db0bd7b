// Generated and written programs run under real V8 and under Istanbul's instrumentation, and every count must be equal.
import { spawnSync } from 'node:child_process'
import fs from 'node:fs'
import { chromium } from 'playwright-core'
import { build } from 'tsdown'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { chromiumOptions } from '../support/chromium.js'
import { differences } from '../support/compare.js'
import { constructs } from '../support/constructs.js'
import { generate, PRELUDE } from '../support/programs.js'
import { nodeOf } from '../support/project.js'

// Node 20 cannot run TypeScript.
const outDir = 'node_modules/.cache/agree'
beforeAll(() =>
  build({
    config: false,
    entry: 'test/support/agree.js',
    outDir,
    dts: false,
    logLevel: 'error',
    deps: { neverBundle: [/^[^./]/] },
  }),
)
afterAll(() => fs.rmSync(outDir, { recursive: true }))

function agree(host, ...args) {
  const { stdout, stderr } = spawnSync(nodeOf(host), [`${outDir}/agree.mjs`, ...args], { encoding: 'utf8' })
  return stdout + stderr
}

describe.each(['default', 'exact'])('%s mode', mode => {
  test.each([
    ['Node 24', 'vitest5', 1, 300],
    ['Node 22', 'vitest3', 1001, 100],
    ['Node 20', 'vitest4', 2001, 100],
  ])('%s', (_, host, first, count) => {
    expect(agree(host, first, count, mode)).toBe(`0 of ${count} programs differ\n`)
  })

  test.each([
    ['Node 24', 'vitest5', true],
    ['Node 22', 'vitest3', false],
    ['Node 20', 'vitest4', false],
  ])('written constructs on %s', (_, host, using) => {
    expect(agree(host, 'constructs', using ? 'with-using' : 'without-using', mode)).toBe(
      `0 of ${constructs({ using }).length} programs differ\n`,
    )
  })

  test('Chromium', async () => {
    const browser = await chromium.launch(chromiumOptions())
    onTestFinished(() => browser.close())
    const page = await browser.newPage()
    const cdp = await page.context().newCDPSession(page)
    const evaluate = async expression =>
      (await cdp.send('Runtime.evaluate', { expression, awaitPromise: true })).result.value

    async function runner(codes) {
      await evaluate(PRELUDE)
      await cdp.send('Profiler.enable')
      await cdp.send('Profiler.startPreciseCoverage', { callCount: true, detailed: true })
      const logs = []
      for (const [index, code] of codes.entries()) {
        await evaluate('reset()')
        await evaluate(`${code}\n//# sourceURL=program-${index}`)
        logs.push(await evaluate("log.join('|')"))
      }
      const { result } = await cdp.send('Profiler.takePreciseCoverage')
      return logs.map((log, index) => ({ log, coverage: result.find(({ url }) => url === `program-${index}`) }))
    }

    const exact = mode === 'exact'
    const programs = Array.from({ length: 100 }, (_, index) => generate(3001 + index, { limits: exact }))
    programs.push(...constructs({ using: true }).map(({ text }) => text))
    expect((await differences(programs, { exact, runner })).flat()).toEqual([])
  })
})

// Usage: node bench/explorer.js [--runs 5]. See docs/explorer.md.
import fs from 'node:fs'
import path from 'node:path'
import { pathToFileURL } from 'node:url'
import { parseArgs } from 'node:util'
import { chromium } from 'playwright-core'
import { writeExplorer } from '../src/report/explorer/index.ts'
import { chromiumOptions } from '../test/support/chromium.js'
import { largeRequest } from '../test/support/explorer.js'
import { BUILD, setUp } from './explorer-project.js'
import { WORKLOADS } from './workloads.js'

const runs = Number(parseArgs({ options: { runs: { type: 'string', default: '5' } } }).values.runs)
if (!(runs >= 1)) throw new Error('--runs takes a number of 1 or more.')

/** Times all that a reporter adds to a run, the loading of its code included. */
const TIMED_PROVIDER = `import truecov from ${JSON.stringify(BUILD)}
export default {
  ...truecov,
  async getProvider() {
    const provider = await truecov.getProvider()
    const generate = provider.generateReports.bind(provider)
    provider.generateReports = async (...given) => {
      const [start, before] = [performance.now(), process.cpuUsage()]
      await generate(...given)
      const { user, system } = process.cpuUsage(before)
      console.log('timed', performance.now() - start, (user + system) / 1000)
    }
    return provider
  },
}`

const samples = new Map()
const record = (name, value) => samples.set(name, [...(samples.get(name) ?? []), value])

function median(name) {
  const sorted = samples.get(name).toSorted((a, b) => a - b)
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}

function megabytesIn(folder) {
  const files = fs.readdirSync(folder, { recursive: true }).map(name => fs.statSync(path.join(folder, name)))
  return files.reduce((sum, stats) => sum + (stats.isFile() ? stats.size : 0), 0) / 1e6
}

const project = setUp(WORKLOADS.wide())
project.write('timed.mjs', TIMED_PROVIDER)
for (let round = 0; round < runs; round++) {
  for (const reporter of ['html', 'explorer']) {
    const coverage = { reporter, reportsDirectory: reporter, customProviderModule: './timed.mjs' }
    const { status, output } = project.run({ include: ['test/*'], coverage })
    if (status !== 0) throw new Error(output)
    const [, wall, cpu] = /^timed (\S+) (\S+)/m.exec(output)
    record(`Writing, ms ${reporter}`, Number(wall))
    record(`Writing, CPU ms ${reporter}`, Number(cpu))
    record(`Size, MB ${reporter}`, megabytesIn(path.join(project.root, reporter)))
  }
}
console.log('| `wide` | `html` | `explorer` | Ratio |\n| --- | --- | --- | --- |')
for (const name of ['Writing, ms', 'Writing, CPU ms', 'Size, MB']) {
  const [html, explorer] = [median(`${name} html`), median(`${name} explorer`)]
  const digits = name.endsWith('MB') ? 1 : 0
  console.log(`| ${name} | ${html.toFixed(digits)} | ${explorer.toFixed(digits)} | ${(explorer / html).toFixed(2)} |`)
}

/** Runs in the page. Each function gives the milliseconds until its result has been painted. */
function addClocks() {
  const frame = () => new Promise(resolve => requestAnimationFrame(resolve))
  async function shown(selector, start) {
    while (!document.querySelector(selector)) await frame()
    await frame()
    await new Promise(resolve => setTimeout(resolve))
    return performance.now() - start
  }
  const after = (act, selector) => {
    const start = performance.now()
    act()
    return shown(selector, start)
  }
  window.clocks = {
    opened: shown('.overview .tile', 0),
    go: (hash, selector) => after(() => (location.hash = hash), selector),
    click: selector => after(() => document.querySelector(selector).click(), 'main'),
    type(text) {
      const field = Object.assign(document.querySelector('[type=search]'), { value: text })
      return after(() => field.dispatchEvent(new Event('input')), 'main')
    },
    /** The 95th percentile of a hundred frames, at 6,000 pixels a second. */
    async scroll(selector) {
      const frames = []
      for (let last = await frame(); frames.length < 100;) {
        document.querySelector(selector).scrollTop += 100
        const now = await frame()
        frames.push(now - last)
        last = now
      }
      return frames.sort((a, b) => a - b)[94]
    },
  }
}

await writeExplorer(largeRequest({ directory: path.join(project.root, 'large') }), undefined, {})
const STEPS = {
  explorer: [
    ['`wide`: open the report', 'opened'],
    ['`wide`: open its longest file', 'go', '#src/Effect.ts', '.source .row'],
  ],
  large: [
    ['5,000 files: open the report', 'opened'],
    ['5,000 files: show the treemap', 'go', '#/map', '.map .tile'],
    ['5,000 files: show the list', 'go', '#/files?flat=1', '[data-index]'],
    ['5,000 files: sort', 'click', '.column-branches button'],
    ['5,000 files: search', 'type', 'e1'],
    ['5,000 files: a frame of scrolling', 'scroll', '.tree'],
    ['50,000 lines: open at the last line', 'go', '#src/long.js:50000', '.row[data-line="50000"]'],
    ['50,000 lines: next gap', 'click', '[aria-label="Next gap"]'],
    ['50,000 lines: a frame of scrolling', 'scroll', '.source .code'],
  ],
}
const browser = await chromium.launch(chromiumOptions())
try {
  for (let round = 0; round < runs; round++) {
    for (const [folder, steps] of Object.entries(STEPS)) {
      const page = await browser.newPage({ viewport: { width: 1440, height: 900 } })
      await page.addInitScript(addClocks)
      const session = await page.context().newCDPSession(page)
      await session.send('Performance.enable', { timeDomain: 'threadTicks' })
      let busy = 0
      await page.goto(pathToFileURL(path.join(project.root, folder, 'explorer.html')).href)
      for (const [name, ...step] of steps) {
        const run = ([clock, ...given]) => (given.length > 0 ? window.clocks[clock](...given) : window.clocks[clock])
        record(name, await page.evaluate(run, step))
        const { value } = (await session.send('Performance.getMetrics')).metrics.find(
          each => each.name === 'TaskDuration',
        )
        record(`${name} CPU`, ((value - busy) * 1000) / (step[0] === 'scroll' ? 100 : 1))
        busy = value
      }
      await page.close()
    }
  }
} finally {
  await browser.close()
}
console.log("\n| In Chromium | ms | The page's thread, CPU ms |\n| --- | --- | --- |")
for (const [name] of Object.values(STEPS).flat()) {
  console.log(`| ${name} | ${median(name).toFixed(0)} | ${median(`${name} CPU`).toFixed(0)} |`)
}

import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import vm from 'node:vm'
import libCoverage from 'istanbul-lib-coverage'
import { createInstrumenter } from 'istanbul-lib-instrument'
import { onTestFinished } from 'vitest'
import { writeReports } from '../../../src/report/write.ts'

export const HOSTILE = `<img src=x onerror=alert(1)>"'&amp;#?%41\n\u0001`

export const SAMPLE = `// The price of an order, in cents.
function total(items, coupon = 0) {
  if (items.length === 0) return 0
  const sum = items.reduce((all, item) => all + item.price, 0)
  if (sum > 0) Math.round(sum)
  return coupon ? sum - coupon : sum
}

function refund(order) {
  throw new Error('<b>no refunds</b> for ' + order)
}

total([{ price: 250 }, { price: 100 }])
`

function coverageOf(source, file) {
  const instrumenter = createInstrumenter()
  const scope = {}
  vm.runInNewContext(instrumenter.instrumentSync(source, file), scope)
  return JSON.parse(JSON.stringify(scope.__coverage__[file]))
}

/** Puts `sources` in a temporary folder and runs each under Istanbul's instrumenter. */
export function project(sources) {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'truecov-')))
  onTestFinished(() => fs.rmSync(root, { recursive: true }))
  const directory = path.join(root, 'out/coverage')

  function add(files) {
    for (const [name, text] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true })
      fs.writeFileSync(path.join(root, name), text)
    }
  }

  add(sources)
  const map = libCoverage.createCoverageMap()
  for (const [name, source] of Object.entries(sources)) map.addFileCoverage(coverageOf(source, path.join(root, name)))

  const write = (reporters, more) =>
    writeReports({
      map,
      root,
      directory,
      reporters: reporters.map(each => (Array.isArray(each) ? each : [each, {}])),
      skipFull: false,
      watermarks: {},
      sourceOf: file => fs.readFileSync(file, 'utf8'),
      ...more,
    })

  return { map, root, directory, add, write, read: name => fs.readFileSync(path.join(directory, name), 'utf8') }
}

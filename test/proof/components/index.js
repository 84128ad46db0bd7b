// Usage: node test/proof/components/index.js FIRST_SEED COUNT [--release old|new] [--mode exact|default] [--build NAME]…
// Prints a table and the items that differ, and exits 1 if any does or if truecov has a message.
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { parseArgs } from 'node:util'
import { pack, prepareHost } from '../../support/setup.js'
import { table } from '../table.js'
import { BUILDS, HOSTS, sweep } from './sweep.js'

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    release: { type: 'string', default: 'new' },
    mode: { type: 'string', default: 'exact' },
    build: { type: 'string', multiple: true, default: Object.keys(BUILDS) },
  },
})
const [first = 1, count = 1] = positionals.map(Number)
const host = HOSTS[values.release]

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'truecov-pack-'))
prepareHost(host, pack(folder))
fs.rmSync(folder, { recursive: true })

const seeds = Array.from({ length: count }, (_, index) => first + index)
const { root, results, messages } = await sweep({ host, seeds, builds: values.build, exact: values.mode === 'exact' })
const faults = [...results.flatMap(({ name, wrong }) => wrong.map(each => `${name}: ${each}`)), ...messages]
const rows = values.build.map(build => {
  const total = measure => results.reduce((sum, each) => sum + (each.build === build ? measure(each) : 0), 0)
  return [build, total(({ items }) => items), total(({ wrong }) => wrong.length)]
})
console.log([...faults, table([['Build', 'Items', 'Differences'], ...rows]), `The project is in ${root}`].join('\n'))
process.exitCode = faults.length > 0 ? 1 : 0

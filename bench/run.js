// Usage: npm run bench -- [workload...] [--runs 3] [--scale 1] [--arms none,stock,...]. See docs/performance.md.
import { spawnSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { parseArgs } from 'node:util'
import { ensureChromium } from '../test/support/chromium.js'
import { ensureFirefox } from '../test/support/firefox.js'
import { childEnvironment, config } from '../test/support/project.js'
import { HOSTS, installHost, pack, unpack } from '../test/support/setup.js'
import { WORKLOADS } from './workloads.js'

const ON = '--coverage.enabled'
/** The package that stands in as @vitest/coverage-v8, then Vitest's flags. */
const ARMS = {
  none: ['stock'],
  stock: ['stock', ON],
  istanbul: ['stock', ON, '--coverage.provider=istanbul'],
  truecov: ['truecov', ON],
  exact: ['truecov', ON, '--coverage.exact'],
  attribution: ['truecov', ON, '--coverage.attribution'],
  counters: ['truecov', ON, '--coverage.provider=custom', '--coverage.customProviderModule=@vitest/coverage-v8'],
  recording: ['truecov', ON, '--coverage.incremental'],
  incremental: ['truecov', ON, '--coverage.incremental'],
  floor: ['floor', ON],
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    runs: { type: 'string', default: '3' },
    scale: { type: 'string', default: '1' },
    arms: { type: 'string', default: 'none,stock,istanbul,truecov,exact' },
  },
})
const arms = values.arms.split(',')
const names = positionals.length > 0 ? positionals : Object.keys(WORKLOADS).filter(name => name !== 'firefox')
for (const [chosen, known] of [
  [arms, ARMS],
  [names, WORKLOADS],
]) {
  const unknown = chosen.find(name => !Object.hasOwn(known, name))
  if (unknown) throw new Error(`There is no "${unknown}". Choose from ${Object.keys(known).join(', ')}.`)
}

const host = import.meta.dirname
const modules = path.join(host, 'node_modules')
const project = path.join(host, 'runs/project')
const remove = target => fs.rmSync(target, { recursive: true, force: true })

function write(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true })
    fs.writeFileSync(path.join(folder, name), text)
  }
}

function install() {
  if (names.includes('browser')) ensureChromium()
  if (names.includes('firefox')) {
    ensureFirefox()
    installHost(path.join(HOSTS, 'firefox'))
  }
  installHost(host)
  remove(path.dirname(project))
  fs.mkdirSync(project, { recursive: true })
  unpack(pack(project), path.join(modules, 'truecov'))
  write(path.join(modules, 'floor'), {
    'package.json': '{ "type": "module", "exports": "./index.js" }',
    'index.js': fs.readFileSync(path.join(host, 'floor.js')),
  })
}

/** One run in a new folder, with no cache. The `incremental` arm is the run after that one and an edit. */
function measure({ files, borrows, settings, edit }, arm) {
  const [provider, ...flags] = ARMS[arm]
  for (const target of [
    project,
    ...['.cache', '.vite', '.vitest-cache', '@vitest/coverage-v8'].map(name => path.join(modules, name)),
  ])
    remove(target)
  fs.symlinkSync(path.join(modules, provider), path.join(modules, '@vitest/coverage-v8'), 'junction')
  const coverage = { include: ['src/**/*.{ts,tsx}'], exclude: ['**/tests/**', '**/benchmarks/**'], reporter: undefined }
  write(project, {
    ...files,
    'package.json': '{ "type": "module" }',
    'vitest.config.mjs': config({ include: ['test/*'], testTimeout: 120_000, ...settings, coverage }),
  })
  if (borrows) fs.cpSync(path.join(modules, borrows, 'src'), path.join(project, 'src'), { recursive: true })
  const first = runVitest(flags)
  if (arm !== 'incremental') return first
  const [name, from, to] = edit
  const text = fs.readFileSync(path.join(project, name), 'utf8')
  if (!text.includes(from)) throw new Error(`${name} lacks "${from}".`)
  write(project, { [name]: text.replace(from, to) })
  return runVitest(flags)
}

function runVitest(flags) {
  const command = [
    path.join(modules, 'vitest/vitest.mjs'),
    'run',
    `--reporter=${path.join(host, 'clock.js')}`,
    ...flags,
  ]
  const start = performance.now()
  const run = spawnSync(process.execPath, command, {
    cwd: project,
    env: childEnvironment(),
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  })
  const wall = (performance.now() - start) / 1000
  if (run.status !== 0 || run.stderr.includes('truecov:')) throw new Error((run.stdout + run.stderr).slice(-3000))
  return { wall, ...JSON.parse(fs.readFileSync(path.join(project, 'clock.json'), 'utf8')) }
}

function summary(samples, key, digits) {
  const sorted = samples.map(sample => sample[key]).sort((a, b) => a - b)
  const median = (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
  return `${median.toFixed(digits)} (${sorted[0].toFixed(digits)}–${sorted.at(-1).toFixed(digits)})`
}

install()
console.log('| Workload | Arm | Wall, s | Wait, s | Memory, MB |\n| --- | --- | --- | --- | --- |')
for (const name of names) {
  const workload = WORKLOADS[name](Number(values.scale))
  const samples = arms.map(() => [])
  for (let round = 0; round < Number(values.runs); round++) {
    for (const [index, arm] of arms.entries()) samples[index].push(measure(workload, arm))
  }
  for (const [index, own] of samples.entries()) {
    console.log(
      `| ${name} | ${arms[index]} | ${summary(own, 'wall', 1)} | ${summary(own, 'wait', 2)} | ${summary(own, 'memory', 0)} |`,
    )
  }
}

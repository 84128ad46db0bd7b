// Usage: node bench/replay.js <checkout> [--commits 50] [--install <command>] [--together] [-- <Vitest's flags>]
// Runs the latest commits of a checkout in turn: in full, incrementally and with --changed. See docs/incremental.md.
import { execFileSync, execSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import { createRequire } from 'node:module'
import os from 'node:os'
import path from 'node:path'
import { text } from 'node:stream/consumers'
import { isDeepStrictEqual, parseArgs } from 'node:util'
import { childEnvironment } from '../test/support/project.js'

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { commits: { type: 'string', default: '50' }, install: { type: 'string' }, together: { type: 'boolean' } },
})
const [folder, ...flags] = positionals
if (!folder) throw new Error('Name a git checkout in which Vitest and truecov are installed.')
const cwd = path.resolve(folder)
const git = (...args) => execFileSync('git', args, { cwd, encoding: 'utf8', stdio: 'pipe' }).trim()
if (git('status', '--porcelain', '--untracked-files=no')) throw new Error(`${folder} has uncommitted changes.`)

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'truecov-replay-'))
const ARMS = {
  full: [],
  incremental: [`--coverage.incremental.directory=${path.join(scratch, 'store')}`],
  changed: ['--changed=HEAD~1'],
}

async function run(arm) {
  const at = name => path.join(scratch, `${arm}-${name}`)
  const read = name => (fs.existsSync(at(name)) ? fs.readFileSync(at(name), 'utf8') : undefined)
  for (const name of ['coverage', 'tests.json']) fs.rmSync(at(name), { recursive: true, force: true })
  const vitest = path.join(path.dirname(createRequire(`${cwd}/`).resolve('vitest/package.json')), 'vitest.mjs')
  const coverage = ['enabled', 'provider=v8', 'reportOnFailure', 'reporter=json', `reportsDirectory=${at('coverage')}`]
  const command = [vitest, 'run', ...flags, ...ARMS[arm], ...coverage.map(each => `--coverage.${each}`)]
  const reporter = ['--reporter=json', `--outputFile=${at('tests.json')}`]
  // CPU time, which other work on the machine changes less than wall time. Only a shell tells that of all children.
  const timed = 'out=$1; shift; "$@"; status=$?; times > "$out"; exit $status'
  const child = spawn('sh', ['-c', timed, 'sh', at('times'), process.execPath, ...command, ...reporter], {
    cwd,
    env: childEnvironment({ CI: 'true' }),
    stdio: ['ignore', 'ignore', 'pipe'],
  })
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, 'close')])
  if (!read('tests.json')) throw new Error(`Vitest did not run:\n${stderr.slice(-2000)}`)
  const { testResults } = JSON.parse(read('tests.json'))
  return {
    status,
    files: testResults.length,
    failed: testResults.filter(each => each.status === 'failed').map(({ name }) => name),
    report: JSON.parse(read('coverage/coverage-final.json') ?? '{}'),
    seconds: [...read('times').matchAll(/(\d+)m([\d.]+)s/g)].reduce((sum, [, m, s]) => sum + m * 60 + Number(s), 0),
  }
}

function checkOut(commit, isFirst) {
  git('checkout', '--quiet', '--force', commit)
  const hasNewPackages = isFirst || /lock|package\.json/.test(git('diff', '--name-only', 'HEAD~1', 'HEAD'))
  if (values.install && hasNewPackages) execSync(values.install, { cwd, stdio: ['ignore', 'ignore', 'inherit'] })
}

const start = git('branch', '--show-current') || git('rev-parse', 'HEAD')
const [first, ...commits] = git(
  'rev-list',
  '--first-parent',
  '--reverse',
  `-${Number(values.commits) + 1}`,
  'HEAD',
).split('\n')
const rows = []
try {
  checkOut(first, true)
  await run('incremental')
  for (const commit of commits) {
    checkOut(commit, false)
    const row = {}
    for (const arms of values.together ? [Object.keys(ARMS)] : Object.keys(ARMS).map(arm => [arm]))
      await Promise.all(arms.map(async arm => (row[arm] = await run(arm))))
    const { full, incremental } = row
    for (const arm of Object.values(row)) {
      arm.missed = full.failed.filter(name => !arm.failed.includes(name)).length
      arm.differs = arm.status !== full.status
    }
    const files = Object.keys({ ...full.report, ...incremental.report })
    row.otherCounts = files.filter(name => !isDeepStrictEqual(full.report[name], incremental.report[name]))
    const figures = Object.keys(ARMS).map(arm => `${arm} ${row[arm].files} in ${row[arm].seconds.toFixed(1)} s`)
    const notes = row.otherCounts.map(name => `other counts in ${path.relative(cwd, name)}`)
    if (incremental.differs || incremental.missed > 0) notes.push('another verdict')
    console.log(
      `${commit.slice(0, 8)}: ${[...figures, `exit ${full.status}`, `${full.failed.length} failed`, ...notes].join(', ')}`,
    )
    for (const arm of Object.keys(ARMS)) delete row[arm].report
    rows.push(row)
  }
} finally {
  git('checkout', '--quiet', '--force', start)
  fs.rmSync(scratch, { recursive: true, force: true })
}

const total = (arm, key) => rows.reduce((sum, row) => sum + Number(row[arm][key]), 0)
const saved = (arm, key) => `${Math.round(100 * (1 - total(arm, key) / total('full', key)))}%`
console.log('\n| Arm | Test files run | Saved | CPU, s | Saved | Missed failures | Other verdicts |')
console.log('| --- | --- | --- | --- | --- | --- | --- |')
for (const arm of Object.keys(ARMS)) {
  const cells = [total(arm, 'files'), saved(arm, 'files'), total(arm, 'seconds').toFixed(0), saved(arm, 'seconds')]
  console.log(`| ${[arm, ...cells, total(arm, 'missed'), total(arm, 'differs')].join(' | ')} |`)
}
const unequal = rows.filter(row => row.otherCounts.length > 0).length
console.log(`\nThe incremental report differed from the full one in ${unequal} of ${rows.length} commits.`)
if (unequal + total('incremental', 'missed') + total('incremental', 'differs') > 0) process.exitCode = 1

// Incremental runs beside Vitest's other ways of choosing test files, and what every test file depends on.
import fs from 'node:fs'
import { expect, onTestFinished, test, vi } from 'vitest'
import { affected, edit, full, incremental } from '../support/incremental.js'
import { code, config, Project, signCounts, testFile, TWO_TESTS } from '../support/project.js'

const HOSTS = ['vitest5', 'vitest4', 'vitest3']
const some = (...usual) => (process.env.TRUECOV_SWEEP ? HOSTS : usual)

const FILES = {
  ...TWO_TESTS,
  'src/half.js': 'export function half(n) {\n  return n / 2\n}\n',
  'c.test.js': testFile(`import { half } from './src/half.js'`, 'half(2)'),
}
const SIGN_EDIT = { 'src/sign.js': [`'other'`, `'negative'`] }
const HALF_EDIT = { 'src/half.js': ['n / 2', 'n * 0.5'] }
const create = (host, settings, files) =>
  new Project({ ...FILES, 'vitest.config.mjs': config({ pool: 'threads', ...settings }), ...files }, host)

test.for(some('vitest5', 'vitest3'))('on %s, a filter decides what runs, and the report stays whole', async host => {
  const project = create(host, { coverage: { thresholds: { lines: 10 } } })
  project.commit()
  const { result: whole } = await incremental(project)

  const none = await incremental(project)
  expect([none.ran, none.result]).toEqual([[], whole])
  expect(none.output).toContain('Incremental coverage: 0 test files ran, 3 carried.')
  expect(none.output).not.toContain('No test files found')
  expect(await incremental(project, ['--changed'])).toMatchObject({ ran: [], result: whole })
  // Vitest hands over a filter in this place as the flag's value.
  const one = await full(project, ['--coverage.incremental', 'a.test'])
  expect([one.ran, one.result]).toEqual([['a.test.js'], whole])

  edit(project, HALF_EDIT)
  const stale = await incremental(project, ['a.test', '-t', 'runs'])
  expect(stale.output).toMatch(/results are stale.*\n {2}c\.test\.js: src\/half\.js changed in half\n/)
  expect([stale.ran, stale.result.status]).toEqual([['a.test.js'], 1])
  const rest = await incremental(project, ['--changed'])
  expect(rest.ran).toEqual(['c.test.js'])
  expect(rest.output).toContain('a.test.js: it was filtered by name')
  expect(project.report()['src/sign.js']).toMatchObject(signCounts(0, 1))
})

test.for(some('vitest5'))('on %s, `related` decides what runs, and the report stays whole', async host => {
  const project = create(host)
  await incremental(project)
  edit(project, HALF_EDIT)
  const flags = ['--run', '--coverage.enabled', '--coverage.incremental']
  const { status, output } = await project.node([project.vitest, 'related', 'src/half.js', ...flags])
  expect(output).toContain('Incremental coverage: 1 test file ran, 2 carried.')
  expect(project.report()).toMatchObject({ 'src/sign.js': signCounts(1, 1), 'src/half.js': { lines: { 2: 1 } } })
  expect(status).toBe(0)
})

test.for(some('vitest5', 'vitest4'))('on %s, each shard carries its own test files', async host => {
  const project = create(host)
  async function shards() {
    const runs = []
    for (const shard of [1, 2]) {
      const blob = ['--reporter=blob', `--outputFile.blob=blobs/${shard}.json`]
      runs.push(await incremental(project, [`--shard=${shard}/2`, ...blob]))
    }
    expect(runs.map(({ result }) => result.status)).toEqual([0, 0])
    const files = await project.cover(['--merge-reports=blobs'])
    expect([files['src/sign.js'], files['src/half.js'].lines]).toMatchObject([signCounts(1, 1), { 2: 1 }])
    return runs.flatMap(({ ran }) => ran).sort()
  }
  await incremental(project)
  expect(await shards()).toEqual([])
  edit(project, HALF_EDIT)
  expect(await shards()).toEqual(['c.test.js'])
})

test.for(some('vitest5', 'vitest3'))('on %s, watch mode reruns by function', async host => {
  const project = create(host)
  const { child, done, output } = project.start([
    project.vitest,
    '--watch',
    '--coverage.enabled',
    '--coverage.incremental',
  ])
  onTestFinished(() => (child.kill(), done))
  async function run(count) {
    const idle = () => output().match(/Waiting for file changes|Watching for file changes/g) ?? []
    await vi.waitFor(() => expect(idle(), output()).toHaveLength(count), { timeout: 120_000 })
    expect(output()).not.toContain('truecov:')
    expect(project.report()['src/sign.js']).toMatchObject(signCounts(1, 1))
    return output()
      .match(/(?<=Incremental coverage: ).*/g)
      .at(-1)
  }
  expect(await run(1)).toBe('3 test files ran, 0 carried.')
  edit(project, { 'src/sign.js': ['n * 2', 'n * 3'] })
  expect(await run(2)).toBe('0 test files ran, 3 carried.')
  edit(project, SIGN_EDIT)
  expect(await run(3)).toBe('2 test files ran, 1 carried.')
})

test.for(some('vitest5'))('on %s, projects are judged apart, and one without isolation always runs', async host => {
  const projects = [
    { test: { name: 'x', include: ['a.test.js', 'c.test.js'], pool: 'threads' } },
    { test: { name: 'y', include: ['a.test.js'], pool: 'threads' } },
    {
      test: {
        name: 'z',
        include: ['b.test.js'],
        isolate: false,
        poolOptions: host === 'vitest3' ? { forks: { isolate: false } } : undefined,
      },
    },
  ]
  const project = create(host, { projects })
  expect((await incremental(project)).output).toContain('project "z" has `isolate: false`')
  edit(project, HALF_EDIT)
  expect((await incremental(project, ['--project=y'])).ran).toEqual([])
  expect((await incremental(project)).ran).toEqual(['b.test.js', 'c.test.js'])
  expect(project.report()['src/sign.js']).toMatchObject(signCounts(2, 1))
})

test.for(some('vitest5'))('on %s, results hold in another checkout until something shared changes', async host => {
  const plugin = `{ name: 'banner', transform: (code, id) => id.endsWith('sign.js') ? void fs.readFileSync('banner.txt') : undefined }`
  const files = {
    'vitest.config.mjs': config({
      head: `import fs from 'node:fs'\nimport './shared.js'`,
      vite: { plugins: [code(plugin)], resolve: { alias: { '@': code('import.meta.dirname') } } },
      pool: 'threads',
      include: ['a.test.js'],
      setupFiles: ['setup.js'],
      globalSetup: ['global.js'],
      coverage: { incremental: '.results' },
    }),
    'global.js': `import './seed.js'\nexport default () => console.log('set up')`,
    ...Object.fromEntries(['setup.js', 'seed.js', 'shared.js', 'banner.txt', '.env'].map(name => [name, '\n'])),
    'package-lock.json': '{}',
  }
  const first = create(host, {}, files)
  const { result } = await full(first)
  const project = create(host, {}, files)
  fs.renameSync(first.path('.results'), project.path('.results'))
  expect(await full(project)).toMatchObject({ ran: [], result })

  for (const name of ['setup.js', 'seed.js', 'shared.js', 'banner.txt', '.env', 'package-lock.json']) {
    const text = project.read(name)
    fs.appendFileSync(project.path(name), '\n')
    expect(await affected(project)).toEqual({ 'a.test.js': `${name} changed` })
    fs.writeFileSync(project.path(name), text)
  }
  expect(await affected(project, ['--testTimeout=1'])).toEqual({
    'a.test.js': "a version or one of Vitest's options changed",
  })

  fs.truncateSync(project.path('.results/results.bin'), 100)
  expect(await full(project)).toMatchObject({ ran: ['a.test.js'], result })
})

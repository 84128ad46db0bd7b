// The command line, on the reports of a monorepo whose packages were tested one by one.
import fs from 'node:fs'
import { beforeAll, describe, expect, test } from 'vitest'
import { callSign, config, Project, SIGN, signCounts, signProject, testFile } from '../support/project.js'

const truecov = (project, args, options) =>
  project.node([project.path('node_modules/truecov/dist/cli.js'), ...args], options)

const coverage = { reporter: ['truecov'], attribution: true, include: undefined, allowExternal: true }
const SOURCES = {
  'packages/a/package.json': '{ "type": "module" }',
  'packages/a/vitest.config.mjs': config({ coverage: { ...coverage, include: ['src/**'] } }),
  'packages/a/src/sign.js': SIGN,
  'packages/a/src/index.js': 'export const name = 1\n',
  'packages/a/a.test.js': callSign(1),
  'packages/b/package.json': '{ "type": "module" }',
  'packages/b/vitest.config.mjs': config({ coverage }),
  'packages/b/src/index.js': 'export const name = 1\n',
  'packages/b/b.test.js': testFile("import './src/index.js'\nimport { sign } from '../a/src/sign.js'", 'sign(0)'),
}
const BOTH = ['artifacts/a', 'artifacts/b']

let tested
beforeAll(async () => {
  tested = new Project(SOURCES)
  tested.commit()
  for (const name of ['a', 'b']) {
    const { status, output } = await tested.run([`--root=packages/${name}`])
    expect(status, output).toBe(0)
  }
})

/** Another checkout, with the reports as CI would download them. */
function checkout() {
  const project = new Project(SOURCES)
  project.commit()
  for (const name of ['a', 'b'])
    fs.cpSync(tested.path(`packages/${name}/coverage`), project.path(`artifacts/${name}`), { recursive: true })
  return project
}

describe('truecov report', () => {
  const merged = {
    'packages/a/src/index.js': expect.objectContaining({ lines: { 1: 0 } }),
    'packages/a/src/sign.js': expect.objectContaining(signCounts(1, 1)),
    'packages/b/src/index.js': expect.objectContaining({ lines: { 1: 1 } }),
  }

  test('adds up the packages where they lie, each input once', async () => {
    const inputs = ['packages/*/coverage', 'packages/a/coverage/truecov.json']
    expect(await truecov(tested, ['report', ...inputs, '--reporter', 'json'])).toEqual({ status: 0, output: '' })
    expect(tested.report()).toEqual(merged)
    expect((await truecov(tested, ['who', 'packages/a/src/sign.js:2'])).output).toBe(
      'packages/a/a.test.js\npackages/b/b.test.js\n',
    )
  })

  test('finds the sources of reports that were made elsewhere, and its own report merges again', async () => {
    const project = checkout()
    expect((await truecov(project, ['report', ...BOTH, '--out', 'all'])).output).toMatch(/All files +\| +66.66/)
    expect(project.has('all/explorer.html')).toBe(true)
    await truecov(project, ['report', 'all', '--reporter=json'])
    expect(project.report()).toEqual(merged)
  })

  test('judges thresholds', async () => {
    const judged = (...flags) => truecov(tested, ['report', 'packages/*/coverage', '--reporter=none', ...flags])
    expect(await judged('--thresholds.lines', '66', '--thresholds.functions', '-1')).toEqual({ status: 0, output: '' })
    expect(await judged('--thresholds.lines=67')).toEqual({
      status: 1,
      output: 'ERROR: Coverage for lines (66.66%) does not meet the threshold (67%)\n',
    })
    expect((await judged('--thresholds.lines=66', '--thresholds.perFile')).output).toContain(
      'in packages/a/src/index.js',
    )
  })

  test('a report of another version of a source, or of a missing shard, lets no gate pass', async () => {
    const project = checkout()
    project.write({ 'packages/a/src/index.js': 'export const name = 2\n' })
    const stored = JSON.parse(project.read('artifacts/b/truecov.json'))
    project.write({ 'artifacts/b/truecov.json': JSON.stringify({ ...stored, shard: { index: 1, count: 2 } }) })
    const { status, output } = await truecov(project, ['report', ...BOTH, '--thresholds.lines=1'])
    expect(output).toContain('artifacts/a/truecov.json was made from another version of packages/a/src/index.js')
    expect(output).toContain('no coverage from shard 2/2 of packages/b')
    expect(status).toBe(1)
    expect((await truecov(project, ['report', 'coverage', '--thresholds.lines=1'])).status).toBe(1)
  })

  test('the changed-line gate misses no changed file for want of a report', async () => {
    const project = checkout()
    const gate = () =>
      truecov(project, ['report', ...BOTH, '--reporter=none', '--patch.base=main', '--patch.lines=100'])
    project.write({ 'packages/a/scripts/build.js': 'run()\n', 'packages/b/c.test.js': 'run()\n', 'tool.js': 'run()\n' })
    expect((await gate()).status).toBe(0)
    project.write({ 'packages/a/src/new.js': 'run()\n', 'packages/c/package.json': '{}', 'packages/c/c.js': 'run()\n' })
    const { status, output } = await gate()
    expect(output).toContain('packages/a/src/new.js, packages/c/c.js')
    expect(status).toBe(1)
  })

  test("adds a process's dump", async () => {
    const project = checkout()
    project.write({ 'serve.test.js': "import { sign } from './packages/a/src/sign.js'\nsign(5)\n" })
    await project.node(['serve.test.js'], { env: { NODE_V8_COVERAGE: 'dumps' } })
    expect(await truecov(project, ['report', ...BOTH, 'dumps', '--reporter=json'])).toEqual({ status: 0, output: '' })
    expect(project.report()).toEqual({ ...merged, 'packages/a/src/sign.js': expect.objectContaining(signCounts(2, 1)) })
  })

  test('bad usage and bad input exit 2, and leave earlier reports alone', async () => {
    const project = checkout()
    const whole = project.read('artifacts/a/truecov.json')
    project.write({
      'coverage/truecov.json': whole,
      'cut/truecov.json': whole.slice(0, 200),
      'later/truecov.json': '{ "truecovReport": 99 }',
      'odd/truecov.json': whole.replace('"statements":[[', '"statements":[["x",'),
      'other.json': '[1]',
      'empty/readme.md': '',
    })
    for (const [args, message] of [
      [[], 'needs an input'],
      [['nowhere'], 'nowhere does not exist'],
      [['empty'], 'empty holds no truecov.json'],
      [['cut'], 'cut/truecov.json cannot be read'],
      [['later'], 'is in format 99'],
      [['odd'], 'odd/truecov.json is damaged'],
      [[...BOTH, 'other.json'], 'other.json cannot be imported'],
      [[...BOTH, '--treshold'], "Unknown option '--treshold'"],
      [[...BOTH, '--thresholds.lines=high'], 'not a number'],
      [[...BOTH, '--patch.lines=90'], '--patch.base must name'],
      [[...BOTH, '--patch.base=nowhere'], 'nowhere'],
      [[...BOTH, '--reporter=htlm'], 'the reporter "htlm" cannot be loaded'],
      [[...BOTH, '--baseline=nowhere'], 'nowhere/truecov.json does not exist'],
      [['coverage', ...BOTH, '--reporter=truecov'], 'would write over the input'],
    ]) {
      expect(await truecov(project, ['report', ...args])).toEqual({
        status: 2,
        output: expect.stringContaining(message),
      })
    }
    expect(fs.readdirSync(project.path('coverage'))).toEqual(['truecov.json'])
    expect(project.read('coverage/truecov.json')).toBe(whole)
  })

  test('opens what version 1 stored', async () => {
    const stored = fs.readFileSync(new URL('../fixtures/stored/truecov-1.json', import.meta.url))
    const project = new Project({ 'src/sign.js': SIGN, 'old/truecov.json': stored })
    expect(await truecov(project, ['report', 'old', '--reporter=json'])).toEqual({ status: 0, output: '' })
    expect(project.report()['src/sign.js']).toMatchObject(signCounts(1, 1))
    expect((await truecov(project, ['who', 'src/sign.js:3'])).output).toBe('a.test.js\n')
  })
})

test('a baseline shows the code that lost its test, in Vitest and on the command line', async () => {
  const project = signProject(
    { reporter: ['truecov', 'markdown', 'github'], baseline: 'coverage', include: undefined },
    {
      'src/once.js': 'export const one = 1\n',
      'c.test.js': testFile("import './src/once.js'"),
    },
  )
  const first = await project.run()
  expect(first).toMatchObject({
    status: 0,
    output: expect.stringContaining('the baseline coverage/truecov.json does not exist'),
  })
  fs.cpSync(project.path('coverage'), project.path('before'), { recursive: true })
  for (const name of ['a.test.js', 'c.test.js']) fs.rmSync(project.path(name))
  project.write({ 'src/sign.js': `// moved down\n${SIGN}` })
  project.commit()

  const { status, output } = await project.run()
  const lost = 'Lost coverage without being edited:\n  src/once.js:1\n  src/sign.js:3-4\n'
  expect(output).toContain('  lines       80% -> 50% (-30)\n')
  expect(output).toContain(lost)
  expect(output).toContain('::warning file=src/sign.js,line=3,endLine=4,title=Lost coverage::')
  expect(project.read('coverage/coverage.md')).toMatch(/Since the baseline \| -30 [^]*- `src\/sign.js:3-4`/)
  expect(status).toBe(0)
  expect((await truecov(project, ['report', 'coverage', '--baseline', 'before'])).output).toContain(lost)
})

describe('truecov uncovered', () => {
  test('prints each gap with its source', async () => {
    expect(await truecov(tested, ['uncovered', 'src/sign.js'], { cwd: tested.path('packages/a') })).toEqual({
      status: 0,
      output: [
        'src/sign.js:2  else never taken',
        '  2 |   if (n > 0) {',
        'src/sign.js:5  not run',
        "  5 |   return 'other'",
        'src/sign.js:7  function unused never called (to line 9)',
        '  7 | export function unused(n) {',
        '  8 |   return n * 2',
        '  9 | }\n',
      ].join('\n'),
    })
    expect((await truecov(tested, ['uncovered', 'nowhere.js', '--dir=packages/a/coverage'])).status).toBe(2)
  })

  test("keeps to a change, as JSON, from Istanbul's JSON too", async () => {
    const project = signProject()
    project.commit()
    project.write({ 'src/sign.js': SIGN.replace('n * 2', 'n * 3') })
    await project.cover(['a.test.js'])
    const { output } = await truecov(project, ['uncovered', '--patch.base', 'main', '--json'])
    const gap = { file: 'src/sign.js', line: 8, column: 1, endLine: 8, kind: 'function', unknown: false }
    expect(JSON.parse(output)).toEqual({
      gaps: [{ ...gap, missing: 'function unused never called', source: '  return n * 3' }],
      incomplete: [],
    })
  })
})

test('help, the version and an unknown command', async () => {
  const { version } = JSON.parse(tested.read('node_modules/truecov/package.json'))
  expect(await truecov(tested, ['--version'])).toEqual({ status: 0, output: `${version}\n` })
  for (const name of ['report', 'uncovered', 'who']) {
    expect((await truecov(tested, ['--help'])).output).toContain(`\n  ${name} `)
    expect(await truecov(tested, [name, '--help'])).toEqual({
      status: 0,
      output: expect.stringContaining(`Usage: truecov ${name}`),
    })
  }
  expect(await truecov(tested, ['repot'])).toEqual({ status: 2, output: expect.stringContaining('no command "repot"') })
})

// Vitest's own coverage options.
import fs from 'node:fs'
import { describe, expect, test } from 'vitest'
import { callSign, code, config, Project, SIGN, signCounts, signProject, testFile } from '../support/project.js'

const reported = async (project, args) => Object.keys(await project.cover(args)).sort()

describe('which files are reported', () => {
  test('include adds untested files, and exclude takes files away', async () => {
    const project = signProject({ include: undefined }, { 'src/b.js': SIGN, 'src/gen/c.js': SIGN })
    expect(await reported(project)).toEqual(['src/sign.js'])
    expect(await reported(project, ['--coverage.include=src/**'])).toEqual(['src/b.js', 'src/gen/c.js', 'src/sign.js'])
    expect(await reported(project, ['--coverage.include=src/**', '--coverage.exclude=**/gen/**'])).toEqual([
      'src/b.js',
      'src/sign.js',
    ])
  })

  test('allowExternal', async () => {
    const project = new Project({
      'shared/sign.js': SIGN,
      'app/a.test.js': callSign(1, '../shared/sign.js'),
      'app/vitest.config.mjs': config({ coverage: { include: undefined, reportsDirectory: '../coverage' } }),
    })
    expect(await project.cover(['--root=app'])).toEqual({})
    expect(await project.cover(['--root=app', '--coverage.allowExternal'])).toMatchObject({
      'shared/sign.js': signCounts(1, 0),
    })
  })

  test('--project keeps to the chosen project, with globs written from the root', async () => {
    const part = name => ({
      [`packages/${name}/src/sign.js`]: SIGN,
      [`packages/${name}/src/b.js`]: SIGN,
      [`packages/${name}/a.test.js`]: callSign(1),
      [`packages/${name}/package.json`]: `{ "name": "${name}", "type": "module" }`,
    })
    const project = new Project({
      ...part('one'),
      ...part('two'),
      'vitest.config.mjs': config({ projects: ['packages/*'], coverage: { include: ['packages/*/src/**'] } }),
    })
    expect(await reported(project)).toHaveLength(4)
    expect(await reported(project, ['--project=one'])).toEqual(['packages/one/src/b.js', 'packages/one/src/sign.js'])
  })
})

test('ignoreClassMethods and ignoreNode', async () => {
  const ignoreNode = code(
    "(node, type) => (type === 'function' && node.id?.name === 'debug' ? 'ignore-this-and-nested-nodes' : type === 'statement' && node.type === 'ThrowStatement')",
  )
  const project = new Project({
    'src/a.js': `
      export class A {
        render() { return 1 }
        size() { return 2 }
      }
      export function debug() { return 3 }
      export function check(ok) {
        if (!ok)
          throw new Error()
      }
    `,
    'a.test.js': testFile("import { check } from './src/a.js'", 'check(true)'),
    'vitest.config.mjs': config({ coverage: { ignoreClassMethods: ['render'], ignoreNode } }),
  })
  const { lines, names } = (await project.cover())['src/a.js']
  expect({ lines, names }).toEqual({ lines: { 3: 0, 7: 1 }, names: ['size', 'check'] })
})

test('clean and reportsDirectory', async () => {
  const project = signProject({ reportsDirectory: 'out/reports' }, { 'out/reports/old.txt': '' })
  await project.run(['--coverage.clean=false'])
  expect(fs.readdirSync(project.path('out/reports')).sort()).toEqual(['coverage-final.json', 'old.txt'])
  await project.run()
  expect(fs.readdirSync(project.path('out/reports'))).toEqual(['coverage-final.json'])
})

test('reportOnFailure', async () => {
  const project = signProject({}, { 'c.test.js': testFile('', 'expect(1).toBe(2)') })
  expect(await project.run()).toMatchObject({ status: 1, files: undefined })
  expect(await project.run(['--coverage.reportOnFailure'])).toMatchObject({
    status: 1,
    files: { 'src/sign.js': signCounts(1, 1) },
  })
})

test('every reporter, with skipFull, watermarks and options', async () => {
  const names = [
    'clover',
    'cobertura',
    'json',
    'json-summary',
    'lcov',
    'none',
    'teamcity',
    'text',
    'text-lcov',
    'text-summary',
  ]
  const own = `class { constructor(options) { this.options = options } execute(context) { const file = context.writer.writeFile(this.options.file); file.write(String(context.getTree('flat').root.getCoverageSummary().lines.pct)); file.close() } }`
  const reporter = [
    ...names,
    ['html', { subdir: 'pages', theme: 'dark' }],
    ['html-spa', { subdir: 'spa' }],
    ['lcovonly', { file: 'only.info' }],
    ['./esm.js', { file: 'esm.txt' }],
    ['./cjs.cjs', { file: 'cjs.txt' }],
  ]
  const project = signProject(
    { reporter, skipFull: true, watermarks: { statements: [10, 20] } },
    {
      'src/full.js': 'export const one = 1',
      'c.test.js': testFile("import './src/full.js'"),
      'esm.js': `export default ${own}`,
      'cjs.cjs': `module.exports = ${own}`,
    },
  )
  const { status, output } = await project.run()
  expect(status, output).toBe(0)
  expect(output).toMatch(/sign\.js +\| +75 \| +100 \| +50 \| +75 \| 8/)
  expect(output).not.toMatch(/full\.js +\|/)
  for (const line of ['Lines        : 80% ( 4/5 )', 'SF:src/sign.js', "key='CodeCoverageAbsLCovered' value='4'"])
    expect(output).toContain(line)
  const expected = {
    'clover.xml': '<line num="8" count="0" type="stmt"/>',
    'cobertura-coverage.xml': 'lines-valid="5" lines-covered="4"',
    'coverage-summary.json': '"lines":{"total":5,"covered":4',
    'lcov.info': 'FNDA:2,sign',
    'only.info': 'BRDA:2,0,1,1',
    'lcov-report/sign.js.html': 'cstat-no',
    'pages/sign.js.html': 'data-theme="dark"',
    'pages/index.html': '<td class="file high" data-value="sign.js">',
    'spa/index.html': 'sign.js',
    'esm.txt': '80',
    'cjs.txt': '80',
  }
  for (const [name, text] of Object.entries(expected)) expect(project.read(`coverage/${name}`), name).toContain(text)
})

describe('thresholds', () => {
  const full = { 'src/full.js': 'export const one = 1', 'c.test.js': testFile("import './src/full.js'") }
  test.each([
    [{ lines: 80, functions: -1 }, undefined],
    [{ 100: true }, 'ERROR: Coverage for functions (50%) does not meet global threshold (100%)'],
    [
      { lines: 80, perFile: true },
      'ERROR: Coverage for lines (75%) does not meet global threshold (80%) for src/sign.js',
    ],
    [
      { 'src/s*.js': { statements: 76 } },
      'ERROR: Coverage for statements (75%) does not meet "src/s*.js" threshold (76%)',
    ],
    [{ lines: -0.5 }, 'ERROR: Uncovered lines (1) exceed global threshold (0.5)'],
  ])('%j', async (thresholds, message) => {
    const { status, output } = await signProject({ thresholds }, full).run()
    expect(output.split('\n').filter(line => line.startsWith('ERROR'))).toEqual(
      message ? expect.arrayContaining([message]) : [],
    )
    expect(status).toBe(message ? 1 : 0)
  })

  test('autoUpdate prints the values that it cannot write', async () => {
    const { status, output } = await signProject({
      thresholds: { autoUpdate: code('value => value - 5'), lines: code("Number('10')") },
    }).run()
    expect(output).toMatch(/truecov: .*vitest.config.mjs[^]*lines: 70/)
    expect(status).toBe(0)
  })
})

test('DEBUG=vitest:coverage shows where the time goes', async () => {
  const { output } = await signProject().run([], { env: { DEBUG: 'vitest:coverage' } })
  expect(output).toMatch(
    /remapping were done while the tests ran[^]*generating coverage for 1 files took[^]*reporter json took/,
  )
})

test('a wrong value for an option is named', async () => {
  const { status, output } = await signProject().run(['--coverage.exact=yes'])
  expect(output).toContain('truecov: coverage.exact is "yes".')
  expect(status).toBe(1)
})

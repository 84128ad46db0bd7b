// Vitest's own coverage options, and the ways in which programs use the provider.
import fs from 'node:fs'
import path from 'node:path'
import { describe, expect, test } from 'vitest'
import {
  callSign,
  code,
  config,
  Project,
  SIGN,
  signCounts,
  signProject,
  testFile,
  TWO_TESTS,
} from '../support/project.js'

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

  test.each([
    ['vitest5', '--coverage.changed=HEAD'],
    ['vitest5', '--changed=HEAD'],
    ['vitest4', '--coverage.changed=HEAD'],
  ])('%s with %s', async (host, flag) => {
    const project = signProject({}, { 'src/same.js': SIGN, 'src/edited.js': SIGN }, host)
    project.commit()
    project.write({ 'src/sign.js': `${SIGN}// edited\n`, 'src/edited.js': `${SIGN}// edited\n` })
    expect(await reported(project, [flag])).toEqual(['src/edited.js', 'src/sign.js'])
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

  const settings = (lines, functions) => `{ test: { coverage: { include: ['src/**'], thresholds: {
    autoUpdate: true,   lines:${lines}, // why
    'src/*.js': { functions: ${functions} } } } } }`
  test.each([
    ['vitest5', text => `const config = ${text} satisfies object\nexport default config`],
    ['vitest4', text => `import { mergeConfig } from 'vitest/config'\nexport default mergeConfig({}, ${text})`],
    ['vitest3', text => `export default () => { return ${text} }`],
  ])('autoUpdate changes only the numbers on %s', async (host, wrap) => {
    const project = new Project({ ...TWO_TESTS, 'vitest.config.ts': wrap(settings(10, -5)) }, host)
    fs.rmSync(project.path('vitest.config.mjs'))
    await project.cover()
    expect(project.read('vitest.config.ts')).toBe(wrap(settings(75, -1)))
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

describe.each(['vitest5', 'vitest4', 'vitest3'])('%s', host => {
  test('a subclass of the provider', async () => {
    const project = signProject(
      { provider: 'custom', customProviderModule: './provider.js' },
      {
        'src/hidden.js': SIGN,
        'provider.js': `
          import base from '@vitest/coverage-v8'
          export default {
            ...base,
            async getProvider() {
              const { V8CoverageProvider } = await import('@vitest/coverage-v8/dist/provider.js')
              return new (class extends V8CoverageProvider {
                async generateCoverage(context) {
                  const map = this.createCoverageMap()
                  map.merge(await super.generateCoverage(context))
                  map.filter(path => !path.endsWith('hidden.js'))
                  const { exports } = await this.parseConfigModule('vitest.config.mjs')
                  console.log('seen:', this.name, typeof this.version, exports.default.test.coverage.provider)
                  return map
                }
              })()
            },
          }
        `,
      },
      host,
    )
    const { output, files } = await project.run()
    expect(output).toContain('seen: v8 string custom')
    expect(files).toEqual({ 'src/sign.js': expect.objectContaining(signCounts(1, 1)) })
  })

  test("the programmatic API and reporters get Istanbul's CoverageMap", async () => {
    const program = `
      import { startVitest } from 'vitest/node'
      const onCoverage = map => console.log('lines:', JSON.stringify(map.fileCoverageFor(map.files()[0]).getLineCoverage()), map.getCoverageSummary().lines.pct)
      await startVitest('test', [], { watch: false, coverage: { enabled: true }, reporters: [{ onCoverage }] })
    `
    const { status, output } = await signProject({}, { 'run.js': program }, host).node(['run.js'])
    expect(output).toContain('lines: {"2":2,"3":1,"5":1,"8":0} 75')
    expect(status).toBe(0)
  })

  test("truecov's options are typed in a config", async () => {
    const text = coverage => `
      import type { ScriptCoverageWithOffset } from '@vitest/coverage-v8'
      import { defineConfig } from 'vitest/config'
      export const offsetOf = (script: ScriptCoverageWithOffset): number => script.startOffset
      export default defineConfig({ test: { coverage: { provider: 'v8', ${coverage} } } })
    `
    const compilerOptions = { strict: true, noEmit: true, module: 'nodenext', skipLibCheck: true, types: [] }
    const project = new Project(
      {
        'tsconfig.json': JSON.stringify({ compilerOptions, include: ['*.ts'] }),
        'good.ts': text(
          "exact: true, attribution: true, autoAttachSubprocess: true, import: ['a/*.json'], patch: { base: 'main', lines: 90 }, reporter: ['text', 'github', ['markdown', { file: 'a.md' }]]",
        ),
        'bad.ts': text("exact: 'yes'"),
      },
      host,
    )
    const { output } = await project.node([path.resolve('node_modules/typescript/bin/tsc')])
    expect(output.match(/^\S+(?=\(\d)/gm), output).toEqual(['bad.ts'])
  })
})

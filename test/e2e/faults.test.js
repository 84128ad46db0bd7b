// Each fault ends in the right report, or in a message and a gate that does not pass.
import fs from 'node:fs'
import { expect, test, vi } from 'vitest'
import { callSign, code, config, Project, SIGN, signCounts, signProject, testFile } from '../support/project.js'

const GATE = { thresholds: { lines: 1 } }
const withFs = body => testFile("import fs from 'node:fs'\nimport { sign } from './src/sign.js'", body)

/** A run that has loaded its source, and goes on when the file `go` appears. */
async function pausedRun(coverage, args = [], options = {}) {
  const paused = withFs(
    "fs.writeFileSync('paused', '')\nawait vi.waitUntil(() => fs.existsSync('go'), 60_000)\nsign(1)",
  )
  const project = signProject(coverage, { 'a.test.js': paused })
  fs.mkdirSync(project.path('tmp'))
  const run = project.start([project.vitest, 'run', '--coverage.enabled', '--testTimeout=60000', ...args], {
    env: { TMPDIR: project.path('tmp') },
    ...options,
  })
  await vi.waitUntil(() => project.has('paused'), 60_000)
  return { project, ...run, resume: () => (project.write({ go: '' }), run.done) }
}

test('the reports folder is deleted during the run', async () => {
  const { project, resume } = await pausedRun(GATE)
  fs.rmSync(project.path('coverage'), { recursive: true })
  expect((await resume()).status).toBe(0)
  expect(project.report()['src/sign.js']).toMatchObject(signCounts(1, 1))
})

test('two runs share a reports folder', async () => {
  const { project, resume } = await pausedRun(GATE)
  const second = await project.run(['b.test.js'], { env: { TMPDIR: project.path('tmp') } })
  expect(second.output).toMatch(/coverage.*already in use by another Vitest process/)
  expect(second.status).toBe(1)
  expect((await resume()).status).toBe(0)
  expect(project.report()['src/sign.js']).toMatchObject(signCounts(1, 1))
})

test.each(['SIGINT', 'SIGKILL'])('%s leaves nothing that spoils the next run', async signal => {
  const { project, child, done } = await pausedRun({ ...GATE, autoAttachSubprocess: true }, [], { detached: true })
  process.kill(-child.pid, signal)
  expect((await done).status).not.toBe(0)
  if (signal === 'SIGINT')
    expect(fs.readdirSync(project.path('tmp')).filter(name => name.startsWith('truecov'))).toEqual([])
  project.write({ go: '' })
  expect((await project.cover())['src/sign.js']).toMatchObject(signCounts(1, 1))
})

test('a source file is edited while the tests run', async () => {
  const { project, resume } = await pausedRun(GATE, ['a.test.js'])
  project.write({ 'src/sign.js': `// moved\n${SIGN}` })
  const { status, output } = await resume()
  expect(output).toContain('src/sign.js changed while the tests ran')
  expect(project.report()['src/sign.js'].lines).toEqual({ 3: 0, 4: 0, 6: 0, 9: 0 })
  expect(status).toBe(1)
})

test('a run that --bail cuts short passes no gate', async () => {
  const project = signProject(
    { ...GATE, reportOnFailure: true },
    { '0.test.js': testFile('', `expect(1).toBe(2) // ${'the largest file runs first '.repeat(9)}`) },
  )
  const { output } = await project.run(['--bail=1', '--maxWorkers=1'])
  expect(output).toContain('the thresholds cannot pass, because the coverage data is incomplete')
})

test("a subprocess's raw data is cut short", async () => {
  const body = `
    fs.mkdirSync(process.env.NODE_V8_COVERAGE, { recursive: true })
    fs.writeFileSync(process.env.NODE_V8_COVERAGE + '/coverage-1-1-0.json', '{"result":[{"scriptId":"1","url":"fi')
    sign(1)
  `
  const { status, output, files } = await signProject(
    { ...GATE, autoAttachSubprocess: true },
    { 'a.test.js': withFs(body) },
  ).run()
  expect(output).toContain('a process that a.test.js started left its coverage cut short')
  expect(files['src/sign.js']).toMatchObject(signCounts(1, 1))
  expect(status).toBe(1)
})

// A file in the way stops root too, which permissions do not.
test('the reports folder cannot be made', async () => {
  const { status, output } = await signProject({ reportsDirectory: 'taken/coverage' }, { taken: '' }).run()
  expect(output).toMatch(/truecov: the reports folder .*taken\/coverage cannot be written/)
  expect(status).toBe(1)
})

test('the reports folder becomes unwritable during the run', async () => {
  const { project, resume } = await pausedRun({ reporter: ['json', 'text-summary'] })
  fs.rmSync(project.path('coverage'), { recursive: true })
  project.write({ coverage: '' })
  const { status, output } = await resume()
  expect(output).toContain('the reporter "json" cannot write to')
  expect(output).toContain('Lines        : 75%')
  expect(status).toBe(1)
})

test('a reporter throws: the others still write, and the run fails', async () => {
  const broken = "export default class { execute() { throw new Error('out of ink') } }"
  const { status, output, files } = await signProject(
    { reporter: ['./broken.js', 'json'] },
    { 'broken.js': broken },
  ).run()
  expect(output).toMatch(/the reporter ".*broken.js" failed.*out of ink/)
  expect(files['src/sign.js']).toMatchObject(signCounts(1, 1))
  expect(status).toBe(1)
})

test('an error while one file is counted loses only that file', async () => {
  const ignoreNode = code("node => { if (node.id?.name === 'odd') throw new Error('no opinion') }")
  const odd = 'export function odd() {}'
  const project = signProject(
    { ...GATE, ignoreNode },
    { 'src/odd.js': odd, 'src/untested.js': odd, 'c.test.js': testFile("import './src/odd.js'") },
  )
  const { status, output, files } = await project.run()
  expect(output).toMatch(/truecov: src\/odd.js .*no opinion/)
  expect(output).toMatch(/truecov: src\/untested.js .*no opinion/)
  expect(files).toEqual({ 'src/sign.js': expect.objectContaining(signCounts(1, 1)) })
  expect(status).toBe(1)
})

test('names and text with markup, quotes and line breaks stay text in every report', async () => {
  const name = 'src/<img src=x>&"\'\nDA:9,9.js'
  const text = "export const o = { '<b>&\"\\nDA:8,8'() { return '</pre><script>alert(1)</script>' } }"
  const project = signProject({ reporter: ['json', 'lcov', 'clover', 'cobertura'] }, { [name]: text })
  expect(Object.keys(await project.cover())).toContain(name)
  const outputs = fs
    .readdirSync(project.path('coverage'), { recursive: true })
    .filter(each => /\.(?:html|xml|info)$/.test(each))
  expect(outputs).toHaveLength(6)
  for (const output of outputs) {
    expect(project.read(`coverage/${output}`), output).not.toMatch(
      output.endsWith('info') ? /^DA:(?:9,9|8,8)/m : /<img|<b>|<script>alert/,
    )
  }
})

const repeat = (count, make, glue = '') => Array.from({ length: count }, (_, index) => make(index)).join(glue)

test.each([false, true])('a 10 MB bundle on one line, and a 5,000-term expression (exact: %s)', async exact => {
  const count = 40_000
  const bundle = `export const all=[${repeat(count, index => `function(a){if(a>${index})return"${'x'.repeat(220)}";return a?1:0}`, ',')}];`
  expect(bundle.length).toBeGreaterThan(10e6)
  const project = new Project({
    'src/bundle.js': bundle,
    'src/terms.js': `export const find = n => ${repeat(5000, index => `n === ${index}`, ' || ')}\nexport const sum = n => ${repeat(5000, () => 'n', ' + ')}`,
    'a.test.js': testFile(
      "import { all } from './src/bundle.js'\nimport { find, sum } from './src/terms.js'",
      'all.at(-1)(1)\nfind(2)\nsum(1)',
    ),
    'vitest.config.mjs': config({
      coverage: { exact, reporter: ['json', 'html'] },
      server: { deps: { external: [code('/terms/')] } },
    }),
  })
  const files = await project.cover()
  expect(files['src/bundle.js'].totals).toEqual({ statements: 3 * count + 1, functions: count, branches: 4 * count })
  expect(files['src/bundle.js'].branches[1].slice(-3)).toEqual([
    [0, 0],
    [0, 1],
    [1, 0],
  ])
  expect(files['src/terms.js'].branches[1]).toEqual([[1, 1, 1, ...Array.from({ length: 4997 }, () => 0)]])
})

test('a file past the limits is refused by name, and the rest is reported', async () => {
  const deep = `export const a = ${'['.repeat(50_000)}${']'.repeat(50_000)}`
  const { status, output, files } = await new Project({
    'src/deep.js': deep,
    'src/sign.js': SIGN,
    'a.test.js': callSign(1),
  }).run(['--coverage.thresholds.lines=1'])
  expect(output).toContain('src/deep.js nests more deeply than truecov can read')
  expect(Object.keys(files)).toEqual(['src/sign.js'])
  expect(status).toBe(1)
})

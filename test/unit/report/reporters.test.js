import fs from 'node:fs'
import path from 'node:path'
import libReport from 'istanbul-lib-report'
import istanbulReports from 'istanbul-reports'
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest'
import { HOSTILE, project, SAMPLE } from './reporters.support.js'

afterEach(() => {
  vi.restoreAllMocks()
  vi.unstubAllEnvs()
})

async function printedBy(run) {
  let text = ''
  const spy = vi.spyOn(process.stdout, 'write').mockImplementation(chunk => Boolean((text += chunk)))
  await run()
  spy.mockRestore()
  return text
}

const FILES = {
  'src/a.js': SAMPLE,
  'src/empty.js': '',
  'src/lib/größe.js': 'const up = true\nconst n = up ? 1 : 2',
  'src/lib/long.js': `${'Math.abs(1)\n'.repeat(200)}function idle() {\n  return 1\n}`,
}

test.each([
  ['clover', {}],
  ['cobertura', { timestamp: '1' }],
  ['json', {}],
  ['json-summary', {}],
  ['lcovonly', {}],
  ['teamcity', { blockName: 'Mine' }],
  ['text', { maxCols: 70, skipEmpty: true }],
  ['text', { skipFull: true, summarizer: 'flat' }],
  ['text-summary', {}],
])('%s with %j writes what Istanbul writes', async (name, options) => {
  vi.spyOn(Date, 'now').mockReturnValue(1)
  const { map, root, directory, write, read } = project(FILES)
  const context = libReport.createContext({ dir: directory, coverageMap: map })
  istanbulReports.create(name, { ...options, projectRoot: root, file: 'theirs' }).execute(context)
  expect(await write([[name, { ...options, file: 'deep/ours' }]])).toEqual([])
  expect(read('deep/ours')).toBe(read('theirs'))
})

test('the map and the watermarks of the caller stay as they were', async () => {
  const { map, write } = project(FILES)
  const before = JSON.stringify(map)
  const watermarks = { lines: [1, 2] }
  expect(await write(['html', 'html-spa', 'lcov', 'cobertura', 'clover'], { watermarks })).toEqual([])
  expect(JSON.stringify(map)).toBe(before)
  expect(Object.keys(map.fileCoverageFor(map.files()[0]))).toEqual(['data'])
  expect(watermarks).toEqual({ lines: [1, 2] })
})

test('every reporter takes an empty map, and is announced in order', async () => {
  const names =
    'clover cobertura html html-spa json json-summary lcov lcovonly none teamcity text text-lcov text-summary'.split(
      ' ',
    )
  const started = []
  await printedBy(async () => {
    expect(await project({}).write(names, { onStart: name => started.push(name) })).toEqual([])
  })
  expect(started).toEqual(names)
})

test('a slow reporter says how far it has come, and writes the same', async () => {
  const { write, read } = project({ 'a.js': SAMPLE, 'b.js': SAMPLE })
  await write(['json'])
  const unhurried = read('coverage-final.json')
  let now = 0
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 1000))
  onTestFinished(() => clock.mockRestore())
  const told = []
  expect(
    await write(['json'], { onProgress: (name, share) => told.push(`${name} ${Math.round(share * 6)}/6`) }),
  ).toEqual([])
  // The start, the folder, two files, the folder's end, and the end.
  expect(told).toEqual(['json 1/6', 'json 2/6', 'json 3/6', 'json 4/6', 'json 5/6', 'json 6/6'])
  expect(read('coverage-final.json')).toBe(unhurried)
})

describe('the terminal', () => {
  test('text-lcov prints what lcovonly writes', async () => {
    const { write, read } = project({ 'a.js': SAMPLE })
    expect(await printedBy(() => write(['text-lcov', 'lcovonly']))).toBe(read('lcov.info'))
  })

  test('skipFull prints a count in place of an empty table, and makes no folder', async () => {
    const { write, directory } = project({ 'a.js': '1', 'b.js': '2', 'c.js': '' })
    expect(await printedBy(() => write(['text'], { skipFull: true }))).toBe(
      'No files with missing coverage.\n2 files fully covered.\n1 empty file skipped.\n',
    )
    expect(fs.existsSync(directory)).toBe(false)
  })

  test('colours follow the watermarks and FORCE_COLOR', async () => {
    const { write } = project({ 'a.js': SAMPLE })
    const summary = () => printedBy(() => write(['text-summary'], { watermarks: { lines: [99, 100] } }))
    vi.stubEnv('FORCE_COLOR', '1')
    expect(await summary()).toContain('\u001b[31;1mLines')
    vi.stubEnv('FORCE_COLOR', '0')
    expect(await summary()).not.toContain('\u001b')
  })
})

describe('names stay text', () => {
  function hostile() {
    const made = project({ [`a&b/${HOSTILE}.js`]: 'function f() {}', 'c/d.js': '1' })
    made.map.fileCoverageFor(made.map.files()[0]).fnMap[0].name = '<f>&\nend_of_record'
    return made
  }

  test('in XML, escaped once', async () => {
    const { write, read } = hostile()
    await write(['clover', 'cobertura'])
    expect(read('clover.xml')).toContain('<package name="a&amp;b">')
    expect(read('clover.xml')).toContain(
      `name="&lt;img src=x onerror=alert(1)&gt;&quot;'&amp;amp;#?%41&#10;\\u0001.js"`,
    )
    const cobertura = read('cobertura-coverage.xml')
    expect(cobertura).toContain('<package name="a&amp;b"')
    expect(cobertura).toContain('filename="a&amp;b/&lt;img')
    expect(cobertura).toContain('<method name="&lt;f&gt;&amp;&#10;end_of_record"')
  })

  test('in LCOV, on one line', async () => {
    const { write, read } = hostile()
    await write(['lcov'])
    const lines = read('lcov.info').trimEnd().split('\n')
    expect(lines.filter(line => !/^[A-Z]+:/.test(line))).toEqual(['end_of_record', 'end_of_record'])
    expect(lines).toContain('FN:1,<f>&\\u000aend_of_record')
  })
})

test('cobertura gives methods of one name distinct names', async () => {
  const { map, write, read } = project({ 'a.js': '[() => 1, () => 2, () => 3, () => 4, () => 5]' })
  const names = ['run', 'run', 'run', '(anonymous_3)', '(anonymous_3)']
  names.forEach((name, id) => (map.fileCoverageFor(map.files()[0]).fnMap[id].name = name))
  await write(['cobertura'])
  const written = [...read('cobertura-coverage.xml').matchAll(/<method name="(.*?)"/g)].map(match => match[1])
  expect(written).toEqual(['run', 'run_2', 'run_3', '(anonymous_3)', '(anonymous_4)'])
})

describe('custom reporters', () => {
  const REPORTER = `class {
    constructor(options) { this.options = options }
    async execute(context) {
      await new Promise(setImmediate)
      const output = context.writer.writeFile('custom.json')
      output.write(JSON.stringify({ ...this.options, lines: context.getTree().getRoot().getCoverageSummary().lines.total }))
    }
  }`

  test.each([
    ['./r.mjs', { 'r.mjs': `export default ${REPORTER}` }],
    ['tools/r#1.cjs', { 'tools/r#1.cjs': `module.exports = ${REPORTER}` }],
    ['<root>/r.cjs', { 'r.cjs': `exports.__esModule = true; exports.default = ${REPORTER}` }],
    ['plain', { 'node_modules/plain/index.js': `module.exports = ${REPORTER}` }],
    [
      'esm-only',
      {
        'node_modules/esm-only/package.json': '{ "exports": { "import": "./r.mjs" } }',
        'node_modules/esm-only/r.mjs': `export default ${REPORTER}`,
      },
    ],
  ])('%s is loaded, given its options and awaited', async (name, files) => {
    const { root, write, read, add } = project({ 'a.js': '1\n2' })
    add(files)
    expect(await write([[name.replace('<root>', root), { mine: 1 }]])).toEqual([])
    expect(JSON.parse(read('custom.json'))).toEqual({ skipFull: false, projectRoot: root, mine: 1, lines: 2 })
  })

  test('one that fails is named, and the others still write', async () => {
    const { write, read, add } = project({ 'a.js': '1' })
    add({
      'throws.mjs': 'export default class { async execute() { throw new Error("no ink") } }',
      'no-class.mjs': 'export const a = 1',
    })
    const problems = await write(['htlm', './throws.mjs', './no-class.mjs', 'json-summary'])
    expect(problems.map(problem => problem.message)).toEqual([
      expect.stringMatching(/"htlm" cannot be loaded.*\n.*coverage\.reporter.* html,/),
      expect.stringMatching(/"\.\/throws\.mjs" failed.*no ink\n/),
      expect.stringMatching(/"\.\/no-class\.mjs" exports no class/),
    ])
    expect(JSON.parse(read('coverage-summary.json')).total.lines.covered).toBe(1)
  })
})

test('a folder that cannot be written is named, and the terminal still gets its report', async () => {
  const { root, write } = project({ 'a.js': '1' })
  const directory = path.join(root, 'a.js/coverage')
  let problems
  const printed = await printedBy(async () => (problems = await write(['json', 'text-summary'], { directory })))
  expect(problems).toHaveLength(1)
  expect(problems[0].message).toContain(`"json" cannot write to ${directory}`)
  expect(problems[0].message).toContain('coverage.reportsDirectory')
  expect(printed).toContain('Coverage summary')
})

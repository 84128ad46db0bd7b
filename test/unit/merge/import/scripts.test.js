// V8's own data, from a page or from a dump.
import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import { Session } from 'node:inspector/promises'
import vm from 'node:vm'
import { describe, expect, test } from 'vitest'
import { BUILT, FEE, FEE_COUNTS, folderWith, imported, MAPPINGS } from './support.js'

let runs = 0

/** What Playwright would give for `source`, served from `url`. */
async function entryOf(url, source) {
  const session = new Session()
  session.connect()
  await session.post('Profiler.enable')
  await session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true })
  const script = new vm.Script(source, { filename: `page-${runs++}` })
  script.runInNewContext()
  const { result } = await session.post('Profiler.takePreciseCoverage')
  session.disconnect()
  const { functions } = result.findLast(
    ({ functions: [top] }) => top.ranges[0].startOffset === 0 && top.ranges[0].endOffset === source.length,
  )
  return { url, source, functions }
}

const HOST = 'http://localhost:8080'
const mapOf = (source, more) => ({ version: 3, sources: [source], sourcesContent: [FEE], mappings: MAPPINGS, ...more })
const linked = link => `${BUILT}//# sourceMappingURL=${link}\n`
const inline = map => linked(`data:application/json;base64,${btoa(JSON.stringify(map))}`)
const build = (code, map = 'dist/assets/app.js.map') => ({
  'dist/assets/app.js': code,
  [map]: mapOf(map.includes('assets') ? '../../src/fee.js' : '../src/fee.js'),
})

async function visit(url, source, files) {
  return imported(
    folderWith({ 'package.json': {}, 'src/fee.js': FEE, 'in.json': [await entryOf(url, source)], ...files }),
    'in.json',
  )
}

describe("a page's script", () => {
  const named = `${FEE}//# sourceURL=checkout\n`
  test.each([
    ['as it is on disk', `${HOST}/src/fee.js?v=2`, FEE, {}],
    ['whose file has a byte-order mark', `${HOST}/src/fee.js`, FEE, { 'src/fee.js': `\ufeff${FEE}` }],
    ['that kept its byte-order mark', `${HOST}/src/fee.js`, `\ufeff${FEE}`, { 'src/fee.js': `\ufeff${FEE}` }],
    ['with other line ends', `${HOST}/fee.js`, FEE.replaceAll('\n', '\r\n'), {}],
    ['with no extension', `${HOST}/scripts/fee`, FEE, {}],
    ['with a sourceURL in its file', 'checkout', named, { 'src/fee.js': named }],
    ['with a sourceURL from its loader', 'app:///src/fee.js', `${FEE}\n//# sourceURL=app:///src/fee.js`, {}],
    ['built, with no extension', `${HOST}/bundle`, linked('app.js.map'), build(linked('app.js.map'))],
    [
      'with a root-relative link',
      `${HOST}/assets/app.js`,
      linked('/assets/app.js.map'),
      build(linked('/assets/app.js.map')),
    ],
    [
      'with an http link',
      `${HOST}/assets/app.js`,
      linked(`${HOST}/m/app.js.map`),
      build(linked(`${HOST}/m/app.js.map`)),
    ],
    [
      'whose map is kept apart',
      `${HOST}/assets/app.js`,
      linked('/private/app.js.map'),
      build(linked('/private/app.js.map'), 'maps/app.js.map'),
    ],
    ['with a hidden map', `${HOST}/assets/app.js`, BUILT, build(BUILT)],
    [
      'that webpack evaluated',
      'webpack-internal:///./src/fee.js',
      inline(mapOf('webpack://shop/./src/fee.js?3f1a')),
      {},
    ],
    ['built in a container', `${HOST}/app.js`, inline(mapOf('file:///app/src/fee.js')), {}],
    ['written in the page, with a map', `${HOST}/`, inline(mapOf('../src/fee.js')), {}],
  ])('%s is counted', async (_, url, source, files) => {
    expect(await visit(url, source, files)).toMatchObject({
      files: { 'src/fee.js': FEE_COUNTS },
      gaps: [],
      warnings: [],
    })
  })

  const NOTHING = expect.stringContaining('nothing from in.json')
  test.each([
    ['of an older text', `${HOST}/src/fee.js`, FEE.replace('>', '<'), 'gaps', 'is another version of src/fee.js'],
    [
      'of an older text, on a staging host',
      'https://staging.example/src/fee.js',
      FEE.replace('>', '<'),
      'gaps',
      'is another version of src/fee.js',
    ],
    [
      'of another site, with the name of ours',
      'https://other.example/fee.js',
      'var tracker = 1',
      'warnings',
      'has no source map',
    ],
    ['whose build is gone', `${HOST}/app.js`, linked('app.js.map'), 'warnings', 'app.js.map, which is missing'],
    ['whose sources are gone', `${HOST}/app.js`, inline(mapOf('lib/toll.js')), 'warnings', 'sources are missing'],
  ])('%s is named', async (_, url, source, kind, message) => {
    const said = { gaps: [NOTHING], warnings: [] }
    said[kind].unshift(expect.stringContaining(message))
    expect(await visit(url, source)).toEqual({ files: {}, ...said })
  })

  test('with a map of an older text is named, and adds nothing', async () => {
    const map = mapOf('/app/src/fee.js', { sourcesContent: [FEE.replace('>', '<')] })
    expect(await visit(`${HOST}/app.js`, inline(map))).toMatchObject({
      files: { 'src/fee.js': { lines: { 2: 0, 3: 0, 5: 0, 7: 0 } } },
      gaps: [expect.stringContaining('was made from another version of src/fee.js')],
    })
  })

  describe("from Vite's development server, with its imports rewritten,", () => {
    const file = `${FEE}async () => import('./other.js')\n`
    const served = file.replace('./other.js', '/src/other.js?t=1')
    const mapped = `${served}\n//# sourceMappingURL=data:application/json;base64,${btoa(JSON.stringify({ sources: ['fee.js'], sourcesContent: [served], mappings: 'AAAA' }))}`

    test('is counted', async () => {
      expect(await visit(`${HOST}/src/fee.js`, mapped, { 'src/fee.js': file })).toMatchObject({
        files: { 'src/fee.js': FEE_COUNTS },
        gaps: [],
        warnings: [],
      })
    })

    test('is named if the rest differs', async () => {
      const { gaps } = await visit(`${HOST}/src/fee.js`, mapped, { 'src/fee.js': file.replace('>', '<') })
      expect(gaps).toEqual([expect.stringContaining('is another version of src/fee.js'), NOTHING])
    })
  })

  test("that only evaluates webpack's modules is passed over, beside an older build", async () => {
    const outer =
      String.raw`var modules = [() => { eval("{1\n//# sourceURL=webpack-internal:///./src/fee.js\n\n}");` + '\n}]'
    expect(await visit(`${HOST}/assets/app.js`, outer, build(linked('app.js.map')))).toEqual({
      files: {},
      gaps: [NOTHING],
      warnings: [],
    })
  })

  test.each([
    `${HOST}/checkout`,
    `${HOST}/index.html`,
    '',
    'chrome-extension://abc/a.js',
    `${HOST}/node_modules/a/fee.js`,
  ])('of other code at "%s" is passed over', async url =>
    expect(await visit(url, 'var other = 1')).toEqual({ files: {}, gaps: [NOTHING], warnings: [] }),
  )
})

test.each([
  ['development', { 'src/double.js': { lines: { 2: 1 } }, 'src/limits.js': { lines: { 1: 1, 2: 1 } } }, []],
  ['production', {}, ['src/double.js', 'src/limits.js']],
])(
  "webpack's build for %s counts for its sources, and those that it inlined are named",
  async (mode, others, inlined) => {
    const root = folderWith()
    fs.cpSync(`${import.meta.dirname}/../../../fixtures/imports/bundled`, root, { recursive: true })
    execFileSync(process.execPath, [`${mode}/index.js`], { cwd: root, env: { NODE_V8_COVERAGE: 'dump' } })
    const { files, gaps, warnings } = await imported(root, 'dump/*.json', /^(?:src\/|index)/)
    expect(files).toMatchObject({
      'index.js': { lines: { 6: 1 } },
      'src/fee.js': { lines: { 4: 3, 5: 2, 7: 1, 11: 0 }, branches: { 4: [[2, 1]] } },
      ...others,
    })
    expect(gaps).toEqual([])
    expect(warnings.sort()).toEqual(inlined.map(name => expect.stringContaining(`${name} is used by code that ran`)))
  },
)

describe('a dump', () => {
  function dumped(main) {
    const root = folderWith({
      'package.json': {},
      'src/fee.js': FEE,
      'src/main.js': main,
      'tmp/once.js': '1',
      ...build(linked('app.js.map')),
    })
    execFileSync(process.execPath, ['src/main.js'], { cwd: root, env: { NODE_V8_COVERAGE: 'dump' } })
    return root
  }

  test('from another folder is counted', async () => {
    const [there, here] = [dumped("require('../dist/assets/app.js')"), folderWith()]
    fs.cpSync(there, here, { recursive: true })
    for (const name of fs.readdirSync(there)) fs.rmSync(`${there}/${name}`, { recursive: true })
    expect(await imported(here, 'dump/*.json')).toMatchObject({
      files: { 'src/fee.js': FEE_COUNTS },
      gaps: [],
      warnings: [],
    })
  })

  test('names the files that are gone, and is incomplete only for those that lead to sources', async () => {
    const root = dumped("require('../dist/assets/app.js'), require('../tmp/once.js'), require('./fee.js')")
    for (const name of ['dist', 'tmp']) fs.rmSync(`${root}/${name}`, { recursive: true })
    expect(await imported(root, 'dump/*.json')).toMatchObject({
      files: { 'src/fee.js': FEE_COUNTS },
      gaps: [expect.stringContaining('dist/assets/app.js, which is gone')],
      warnings: [expect.stringContaining('tmp/once.js, which is gone')],
    })
  })
})

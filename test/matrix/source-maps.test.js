import { createRequire } from 'node:module'
import path from 'node:path'
import { describe, expect, test } from 'vitest'
import { callSign, chromium, code, config, cover, Project, SIGN, signCounts, testFile } from '../support/project.js'
import { HOSTS } from '../support/setup.js'

const esbuild = createRequire(path.join(HOSTS, 'vitest5/'))('esbuild')

/** A project whose test calls `sign(0)` in a bundle built from `src`. `changeMap` rewrites the bundle's map. */
function built({ build, changeMap, withImport, coverage, ...test } = {}) {
  const project = new Project({
    'src/sign.ts':
      SIGN.replace('(n)', '(n: number)').replace('> 0', withImport ? '> least' : '> 0') +
      (withImport ? "import { least } from './limits.js'" : ''),
    'out/limits.js': 'export const least = 0',
    'src/index.ts': "export { sign } from './sign.ts'\nexport const twice = (n = 1) => n * 2",
    'a.test.js': callSign(0, './out/index.js'),
    'vitest.config.mjs': config({ coverage, ...test }),
  })
  esbuild.buildSync({
    absWorkingDir: project.root,
    entryPoints: ['src/index.ts'],
    outdir: 'out',
    bundle: true,
    format: 'esm',
    sourcemap: true,
    ...build,
  })
  if (changeMap)
    project.write({ 'out/index.js.map': JSON.stringify(changeMap(JSON.parse(project.read('out/index.js.map')))) })
  return project
}

const external = { server: { deps: { external: [code('/\\/out\\//')] } } }

describe.each([
  ['through Vite', {}],
  ['by Node', external],
])('a bundle run %s', (_, how) => {
  test.each([
    ['an external map', {}],
    ['an inline map', { build: { sourcemap: 'inline' } }],
    ['minified code', { build: { minify: true } }],
    ['no sourcesContent', { build: { sourcesContent: false } }],
    [
      'a sourceRoot',
      { changeMap: map => ({ ...map, sourceRoot: '../src', sources: map.sources.map(name => path.basename(name)) }) },
    ],
    ['imports in minified code', { build: { minify: true, external: ['./limits.js'] }, withImport: true }],
    // Vite itself cannot load a file with an indexed map.
    ...(how === external
      ? [
          [
            'an indexed map',
            { changeMap: map => ({ version: 3, sections: [{ offset: { line: 0, column: 0 }, map }] }) },
          ],
        ]
      : []),
  ])('counts for its sources, with %s', async (_, options) => {
    const files = await built({ ...how, ...options }).cover()
    expect(Object.keys(files).sort()).toEqual(['src/index.ts', 'src/sign.ts'])
    expect(files).toMatchObject({
      'src/sign.ts': signCounts(0, 1),
      'src/index.ts': { statements: { 2: [1, 0] }, branches: { 2: [[0]] } },
    })
  })

  test.each([
    ['with', {}],
    ['without', { sourcesContent: false }],
  ])('names a stale map %s sourcesContent, and fails the gate', async (_, build) => {
    const project = built({ ...how, build, coverage: { thresholds: { lines: 0 } } })
    project.write({ 'src/sign.ts': `// A new line.\n${project.read('src/sign.ts')}` })
    const { status, output, files } = await project.run()
    expect(output).toContain('the source map of out/index.js was made from another version of src/sign.ts')
    expect(files['src/sign.ts'].lines).toEqual({ 3: 0, 4: 0, 6: 0, 9: 0 })
    expect(status).toBe(1)
  })

  test.each([
    [
      'broken',
      project => project.write({ 'out/index.js.map': '{"version":3,"sour' }),
      'out/index.js has a broken source map',
    ],
    [
      'missing',
      project => project.write({ 'out/index.js': project.read('out/index.js').replace('index.js.map', 'gone.map') }),
      'gone.map, which is missing',
    ],
  ])('names a %s map, and reports the built file itself', async (_, spoil, message) => {
    const project = built({ ...how, coverage: { include: ['out/index.*'] } })
    spoil(project)
    const { output, files } = await project.run()
    expect(output).toContain(message)
    expect(files['out/index.js'].branches).toMatchObject({ 3: [[0, 1]] })
  })
})

test.each([false, true])('a bundle in Chromium (exact: %s)', async exact => {
  expect(await built({ build: { minify: true }, browser: chromium(), coverage: { exact } }).cover()).toMatchObject({
    'src/sign.ts': signCounts(0, 1),
  })
})

test('an included bundle stands for its sources whether it ran or not, and excludeAfterRemap filters them', async () => {
  const project = built({ coverage: { include: ['out/index.*', 'src/sign.ts'], exclude: ['src/index.ts'] } })
  expect(Object.keys(await project.cover()).sort()).toEqual(['src/index.ts', 'src/sign.ts'])
  expect(Object.keys(await project.cover(['--coverage.excludeAfterRemap']))).toEqual(['src/sign.ts'])
  project.write({ 'a.test.js': testFile('') })
  expect(Object.keys(await project.cover()).sort()).toEqual(['src/index.ts', 'src/sign.ts'])
})

describe.each(['pre', 'post'])('a %s plugin', enforce => {
  const source = `
    export function pick(up) {
      const version = __VERSION__, kind = up ? 'up' : 'down'
      if (up) return [version, kind].map(part => part || 'none')
      return kind
    }
  `
  test.each([
    ['maps whole lines only', 'text.generateMap()'],
    ['gives no map', 'undefined'],
    ['says that it moves nothing', 'null'],
  ])('that %s gives the counts of the clean file', async (_, map) => {
    const plugin = code(`{ name: 'version', enforce: '${enforce}', transform(code) {
      if (!code.includes('__VERSION__')) return
      const text = new MagicString(code).replace('__VERSION__', '"a text that is much longer than the name"')
      return { code: text.toString(), map: ${map} }
    } }`)
    const files = await cover({
      'src/a.js': source,
      'src/b.ts': source.replace('(up)', '(up: boolean)'),
      'a.test.js': testFile(
        "import * as a from './src/a.js'\nimport * as b from './src/b.ts'",
        'for (const up of [false, false, true]) a.pick(up), b.pick(up)',
      ),
      'vitest.config.mjs': config({ head: "import MagicString from 'magic-string'", vite: { plugins: [plugin] } }),
    })
    const counts = {
      statements: { 2: [3, 3], 3: [3, 1, 2], 4: [2] },
      functions: { 1: [3], 3: [2] },
      branches: {
        2: [[1, 2]],
        3: [
          [1, 2],
          [2, 0],
        ],
      },
    }
    expect(files).toMatchObject({ 'src/a.js': counts, 'src/b.ts': counts })
  })
})

test('code that a plugin has replaced never ran, and needs no message', async () => {
  const plugin = code(
    "{ name: 'other', transform: (_, id) => id.endsWith('sign.js') ? { code: 'export const sign = Math.sign', map: { mappings: '' } } : null }",
  )
  const project = new Project({
    'src/sign.js': SIGN,
    'a.test.js': callSign(1),
    'vitest.config.mjs': config({ vite: { plugins: [plugin] } }),
  })
  expect((await project.cover())['src/sign.js']).toMatchObject({
    lines: { 2: 0, 3: 0, 5: 0, 8: 0 },
    functions: { 1: [0], 7: [0] },
  })
})

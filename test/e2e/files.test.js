// Files that are not plain sources in plain places.
import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import { expect, test } from 'vitest'
import { code, config, Project, SIGN, signCounts, testFile } from '../support/project.js'

test('a file is reported once, whichever links lead to it', async () => {
  const project = new Project({
    'src/real/sign.js': SIGN,
    'shared/typed.ts': SIGN.replace('(n)', '(n: number)'),
    'shared/idle.js': SIGN,
    'shared/generated.js': SIGN,
    'a.test.js': testFile(
      `
      import * as real from './src/real/sign.js'
      import * as alias from './src/alias.js'
      import * as typed from './src/one/typed.ts'
      `,
      'real.sign(1), alias.sign(0), typed.sign(0)',
    ),
    'vitest.config.mjs': config({ coverage: { exclude: ['shared/generated.js'] } }),
  })
  const links = {
    'alias.js': 'real/sign.js',
    again: 'real',
    one: '../shared',
    two: '../shared',
    loop: '.',
    'gone.js': 'nowhere.js',
  }
  for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, project.path(`src/${name}`))
  execFileSync('mkfifo', [project.path('src/pipe.js')])
  const files = await project.cover()
  expect(Object.keys(files)).toEqual(['src/one/idle.js', 'src/one/typed.ts', 'src/real/sign.js'])
  expect(files).toMatchObject({ 'src/real/sign.js': signCounts(1, 1), 'src/one/typed.ts': signCounts(0, 1) })
})

test('fixtures that a test writes twice, and a style sheet of vanilla-extract, fail no gate', async () => {
  // Like the real plugin, this one serves the names that the file exports, with no map.
  const plugin = code(
    "{ name: 'styles', transform: (_, id) => id.endsWith('.css.ts') ? { code: 'export var box = \"a1\"', map: { mappings: '' } } : null }",
  )
  const project = new Project({
    'src/left-over.js': 'export const version = 0',
    'src/box.css.ts':
      "import { style } from '@vanilla-extract/css'\nexport const box = style({ gap: process.env.WIDE ? 8 : 4 })",
    'node_modules/@vanilla-extract/css/package.json': '{}',
    'a.test.js': testFile(
      "import fs from 'node:fs'\nimport './src/box.css.ts'",
      `
      for (const name of ['new', 'left-over', 'removed']) {
        for (const version of [1, 22]) {
          fs.writeFileSync('src/' + name + '.js', 'export const version = ' + version)
          if (name !== 'new' || version === 1) await import(process.cwd() + '/src/' + name + '.js?' + version)
        }
      }
      fs.rmSync('src/removed.js')
      `,
    ),
    'vitest.config.mjs': config({ coverage: { thresholds: { lines: 1 } }, vite: { plugins: [plugin] } }),
  })
  const { status, output, files } = await project.run()
  expect(output.match(/truecov: \S+/g).sort(), output).toEqual(['truecov: src/left-over.js', 'truecov: src/new.js'])
  expect(files).toMatchObject({
    'src/left-over.js': { lines: { 1: 1 } },
    'src/box.css.ts': { totals: { statements: 0 } },
  })
  expect(status, output).toBe(0)
})

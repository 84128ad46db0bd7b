// However a file comes to run, its counts go to the text that the author wrote.
import { expect, test } from 'vitest'
import { code, config, cover, Project, SIGN, signCounts, testFile } from '../support/project.js'

const TYPED_SIGN = SIGN.replace('(n)', '(n: number): string')

test('one file through Vite, require, Node itself, a web worker, a subprocess and ?raw', async () => {
  const files = await cover({
    'src/sign.js': SIGN,
    'src/plain.js':
      "if (typeof self === 'undefined') {\n  globalThis.inNode = true\n} else {\n  globalThis.inWorker = true\n}\n",
    'worker.js':
      "import { sign } from './src/sign.js'\nimport './src/plain.js'\nself.onmessage = () => self.postMessage(sign(1))",
    'child.js': "import { sign } from './src/sign.js'\nsign(0)",
    'a.test.js': testFile(
      `
      import '@vitest/web-worker'
      import { execFileSync } from 'node:child_process'
      import { createRequire } from 'node:module'
      import { sign } from './src/sign.js'
      import text from './src/sign.js?raw'
      import './src/plain.js'
      `,
      `
      sign(1)
      createRequire(import.meta.url)('./src/sign.js').sign(0)
      execFileSync(process.execPath, ['child.js'])
      vi.resetModules()
      const worker = new Worker(new URL('./worker.js', import.meta.url))
      await new Promise(done => { worker.onmessage = done; worker.postMessage(1) })
      expect(text).toContain('sign')
      `,
    ),
    'vitest.config.mjs': config({ coverage: { autoAttachSubprocess: true } }),
  })
  expect(files['src/sign.js']).toMatchObject(signCounts(2, 2))
  expect(files['src/plain.js']).toMatchObject({ lines: { 1: 2, 2: 1, 4: 1 }, branches: { 1: [[1, 1]] } })
})

test.each(['forks', 'vmThreads'])('externalised ES modules and CommonJS in the %s pool', async pool => {
  const files = await cover({
    'src/sign.js': SIGN,
    'src/old.cjs': `${SIGN.replaceAll('export ', '')}module.exports = { sign }`,
    'a.test.js': testFile(
      "import { sign } from './src/sign.js'\nimport old from './src/old.cjs'",
      'sign(1)\nold.sign(0)',
    ),
    'vitest.config.mjs': config({ pool, server: { deps: { external: [code('/\\/src\\//')] } } }),
  })
  expect(files).toMatchObject({ 'src/sign.js': signCounts(1, 0), 'src/old.cjs': signCounts(0, 1) })
})

test("Node's type stripping and type transform, beside Vite", async () => {
  const files = await cover({
    'src/sign.ts': TYPED_SIGN,
    'src/enum.ts': `${TYPED_SIGN}export enum Kind { A, B }\n`,
    'strip.js': "import { sign } from './src/sign.ts'\nsign(0)",
    'transform.js': "import { sign } from './src/enum.ts'\nsign(0)",
    'a.test.js': testFile(
      "import { execFileSync } from 'node:child_process'\nimport { createRequire } from 'node:module'\nimport { sign } from './src/sign.ts'",
      `
      sign(1)
      createRequire(import.meta.url)('./src/sign.ts').sign(0)
      execFileSync(process.execPath, ['strip.js'])
      execFileSync(process.execPath, ['--experimental-transform-types', 'transform.js'], { stdio: 'pipe' })
      `,
    ),
    'vitest.config.mjs': config({ coverage: { autoAttachSubprocess: true } }),
  })
  expect(files).toMatchObject({ 'src/sign.ts': signCounts(1, 2), 'src/enum.ts': signCounts(0, 1) })
})

test('viteModuleRunner: false, with mocks and in-source tests', async () => {
  const files = await cover({
    'src/sign.ts': TYPED_SIGN,
    'src/spied.js': SIGN,
    'src/replaced.js': SIGN,
    'src/auto.js': SIGN,
    'src/untested.ts': TYPED_SIGN,
    'src/inline.ts': `${TYPED_SIGN}if (import.meta.vitest) {\n  import.meta.vitest.test('own', () => void sign(0))\n}\n`,
    'a.test.js': testFile(
      `
      import { sign } from './src/sign.ts'
      import * as spied from './src/spied.js'
      import * as replaced from './src/replaced.js'
      import * as auto from './src/auto.js'
      vi.mock('./src/spied.js', { spy: true })
      vi.mock('./src/replaced.js', () => ({ sign() {} }))
      vi.mock('./src/auto.js')
      `,
      'for (const each of [sign, spied.sign, replaced.sign, auto.sign]) each(1)',
    ),
    'vitest.config.mjs': config({ includeSource: ['src/inline.ts'], experimental: { viteModuleRunner: false } }),
  })
  expect(files).toMatchObject({
    'src/sign.ts': signCounts(1, 0),
    'src/spied.js': signCounts(1, 0),
    'src/replaced.js': signCounts(0, 0),
    'src/auto.js': signCounts(0, 0),
    'src/untested.ts': signCounts(0, 0),
    'src/inline.ts': signCounts(0, 1),
  })
})

test('virtual modules, setup files, in-source tests, and files made or deleted during the run', async () => {
  const virtual = code(
    "{ name: 'virtual', resolveId: id => id === 'virtual:x' ? '\\0' + id : null, load: id => id === '\\0virtual:x' ? 'export default 1' : null }",
  )
  const files = await cover({
    'src/sign.js': SIGN,
    'src/setup.js': "import { sign } from './sign.js'\nsign(1)",
    'src/inline.js': `${SIGN}if (import.meta.vitest) {\n  import.meta.vitest.test('own', () => void sign(0))\n}\n`,
    'a.test.js': testFile(
      "import fs from 'node:fs'\nimport 'virtual:x'",
      `
      for (const name of ['kept', 'gone']) {
        fs.copyFileSync('src/sign.js', 'src/' + name + '.js')
        ;(await import(/* @vite-ignore */ './src/' + name + '.js')).sign(0)
      }
      fs.rmSync('src/gone.js')
      `,
    ),
    'vitest.config.mjs': config({
      setupFiles: ['src/setup.js'],
      includeSource: ['src/inline.js'],
      vite: { plugins: [virtual] },
    }),
  })
  expect(Object.keys(files).sort()).toEqual(['src/inline.js', 'src/kept.js', 'src/sign.js'])
  expect(files).toMatchObject({
    'src/sign.js': signCounts(2, 0),
    'src/kept.js': signCounts(0, 1),
    'src/inline.js': { ...signCounts(0, 1), totals: { statements: 4, functions: 2, branches: 2 } },
  })
})

test('asm.js, which V8 does not count, is named', async () => {
  const { status, output } = await new Project({
    'src/fast.js': "export function fast() { 'use asm'; function one() { return 1 } return { one: one } }",
    'a.test.js': testFile("import { fast } from './src/fast.js'", 'fast().one()'),
  }).run()
  expect(output).toContain('truecov: src/fast.js has a "use asm" function, in which V8 counts nothing')
  expect(status).toBe(0)
})

test('no file is lost', async () => {
  const project = new Project({
    'src/sloppy.js': 'with (Math) { var legacy = 010 }\nreturn',
    'src/markup.js': 'export const View = ({ on }) => <p>{on && <b />}</p>',
    'src/unresolved.ts': "import { x } from 'not-installed'\nexport const y = () => x",
    'src/a#b?c%20d\n"e".js': SIGN,
    'src/cli': '#!/usr/bin/env node\nconsole.log(1)',
    'src/types.ts': 'export interface Only {}',
    'src/broken.ts': 'export const ok = 1\nexport const = 2',
    'src/wide.js': Buffer.from(`\ufeff${SIGN}`, 'utf16le'),
    ...Object.fromEntries(
      ['.env', 'LICENSE', 'a.json', 'a.css', 'a.d.ts', 'a.md', 'a.bin'].map(name => [`src/${name}`, 'word']),
    ),
    'a.test.js': testFile(''),
  })
  const { status, output, files } = await project.run()
  const statements = Object.fromEntries(Object.entries(files).map(([name, { totals }]) => [name, totals.statements]))
  expect(statements).toEqual({
    'src/sloppy.js': 3,
    'src/markup.js': 2,
    'src/unresolved.ts': 2,
    'src/a#b?c%20d\n"e".js': 4,
    'src/cli': 1,
    'src/types.ts': 0,
  })
  expect(output.match(/truecov:.*/g)).toEqual([
    expect.stringMatching(
      /^truecov: src\/broken.ts:2:14 has a syntax error \(.*\), so the file is not in the report.$/,
    ),
    'truecov: src/wide.js is saved as UTF-16 rather than UTF-8, so the file is not in the report.',
  ])
  expect(status).toBe(0)
})

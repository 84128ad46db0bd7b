// However a file comes to run, its counts go to the text that the author wrote.
import { describe, expect, test } from 'vitest'
import { callSign, chromium, code, config, cover, Project, SIGN, signCounts, testFile } from '../support/project.js'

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

describe.each([
  ['Node', 'vitest5', undefined],
  ['Chromium', 'vitest5', chromium()],
  ['Chromium', 'vitest4', chromium('vitest4')],
  ['Chromium', 'vitest3', chromium('vitest3')],
])('in %s on %s', (_, host, browser) => {
  test.each([false, true])('every form of vi.mock (exact: %s)', async exact => {
    const names = ['spied', 'auto', 'partial', 'replaced', 'redirected', 'late']
    const files = await cover(
      {
        ...Object.fromEntries(names.map(name => [`src/${name}.js`, SIGN])),
        'src/__mocks__/redirected.js': 'export const sign = () => 0',
        'src/helper.js': `
          import { vi } from 'vitest'
          const { fake } = vi.hoisted(() => ({ fake: () => 'fake' }))
          vi.mock('./replaced.js', () => ({ sign: fake }))
          export const { sign } = await import('./replaced.js')
        `,
        'a.test.js': testFile(
          `
          import * as spied from './src/spied.js'
          import * as partial from './src/partial.js'
          import * as redirected from './src/redirected.js'
          import * as helper from './src/helper.js'
          vi.mock('./src/spied.js', { spy: true })
          vi.mock('./src/partial.js', async original => ({ ...(await original()), unused() {} }))
          vi.mock('./src/redirected.js')
          `,
          `
          for (const each of [spied, partial, redirected]) each.sign(1)
          expect(helper.sign(1)).toBe('fake')
          vi.doMock('./src/late.js', () => ({ sign() {} }))
          ;(await import('./src/late.js')).sign(1)
          ;(await vi.importActual('./src/late.js')).sign(0)
          `,
        ),
        // In the browser, Vitest 3 and 4 serve an automatic mock as a spy (`AutomockedModule.fromJSON`), so the code runs.
        'b.test.js': testFile(
          "import { sign } from './src/auto.js'\nvi.mock('./src/auto.js')",
          `expect(sign(1)).toBe(${host === 'vitest5' ? undefined : "'positive'"})`,
        ),
        'vitest.config.mjs': config({ browser, coverage: { exact } }),
      },
      [],
      host,
    )
    expect(files).toMatchObject({
      'src/spied.js': signCounts(1, 0),
      'src/auto.js': signCounts(host === 'vitest5' ? 0 : 1, 0),
      'src/partial.js': signCounts(1, 0),
      'src/replaced.js': signCounts(0, 0),
      'src/redirected.js': signCounts(0, 0),
      'src/late.js': signCounts(0, 1),
    })
  })

  test('a module without functions counts when it is real, and not when it is mocked', async () => {
    const constant = "export const name = globalThis.missing ? 'a' : 'b'"
    const files = await cover(
      {
        'src/real.js': constant,
        'src/größe 1.js': constant,
        'a.test.js': testFile(
          "import './src/real.js'\nimport { name } from './src/größe 1.js'\nvi.mock('./src/größe 1.js', () => ({ name: 'c' }))",
          "expect(name).toBe('c')",
        ),
        'vitest.config.mjs': config({ browser }),
      },
      [],
      host,
    )
    expect(files).toMatchObject({
      'src/real.js': { lines: { 1: 1 }, branches: { 1: [[0, 1]] } },
      'src/größe 1.js': { lines: { 1: 0 }, branches: { 1: [[0, 0]] } },
    })
  })

  test('lines on which Vite rewrites imports, queries, and odd names', async () => {
    const line =
      "export const pick = async up => (await import('./größe 1.js')).sign(1) && up ? import.meta.env.MODE : 'no'\n"
    const files = await cover(
      {
        'src/größe 1.js': SIGN,
        'src/a.js': line,
        'src/b.ts': line,
        'src/text.js': SIGN,
        'a.test.js': testFile(
          "import * as a from './src/a.js?first'\nimport * as b from './src/b.ts'\nimport text from './src/text.js?raw'",
          'for (const { pick } of [a, b]) await pick(false)\nexpect(text).toContain("sign")',
        ),
        'vitest.config.mjs': config({ browser }),
      },
      [],
      host,
    )
    const counts = {
      statements: { 1: [1, 1] },
      branches: {
        1: [
          [0, 1],
          [1, 1],
        ],
      },
      functions: { 1: [1] },
    }
    expect(files).toMatchObject({
      'src/a.js': counts,
      'src/b.ts': counts,
      'src/größe 1.js': signCounts(2, 0),
      'src/text.js': signCounts(0, 0),
    })
  })
})

describe.each(['vitest5', 'vitest4', 'vitest3'])('what Chromium runs and %s cannot count', host => {
  test('a module that middleware rewrites is named, and no gate passes', async () => {
    const banner = code(`{
      name: 'banner',
      configureServer: ({ middlewares }) => void middlewares.use((request, response, next) => {
        const end = response.end.bind(response)
        if (request.url.startsWith('/src/sign.js')) response.end = body => end('globalThis.seen = true;' + body)
        next()
      }),
    }`)
    const { status, output } = await new Project(
      {
        'src/sign.js': SIGN,
        'a.test.js': testFile("import { sign } from './src/sign.js'", 'sign(1)\nexpect(globalThis.seen).toBe(true)'),
        'vitest.config.mjs': config({
          browser: chromium(host),
          vite: { plugins: [banner] },
          coverage: { thresholds: { lines: 0 } },
        }),
      },
      host,
    ).run()
    expect(output).toMatch(/Tests +1 passed/)
    expect(output).toContain("src/sign.js ran as a text that is neither the file nor Vite's output")
    expect(status).toBe(1)
  })

  test('a Web Worker is named', async () => {
    const { status, output } = await new Project(
      {
        'src/answer.js': 'postMessage(42)',
        'a.test.js': testFile(
          "import Answer from './src/answer.js?worker'",
          "const { data } = await new Promise(resolve => new Answer().addEventListener('message', resolve))\nexpect(data).toBe(42)",
        ),
        'vitest.config.mjs': config({ browser: chromium(host) }),
      },
      host,
    ).run()
    expect(output.match(/truecov: .*/g)).toEqual([
      expect.stringContaining("src/answer.js ran in a browser's Web Worker"),
    ])
    expect(status).toBe(0)
  })
})

test.each([true, false])('three files in one Chromium page with isolate %s', async isolate => {
  const files = await cover({
    'src/sign.js': SIGN,
    ...Object.fromEntries([1, 0, -1].map((n, index) => [`${index}.test.js`, callSign(n)])),
    'vitest.config.mjs': config({ isolate, fileParallelism: false, browser: chromium() }),
  })
  expect(files['src/sign.js']).toMatchObject(signCounts(1, 2))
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

describe.each(['vitest5', 'vitest3'])('files as people save them, on %s', host => {
  const commented = comment => SIGN.replace('{\n', `{ /* ${comment} */\n`)
  const forms = {
    bom: `\ufeff${SIGN}`,
    crlf: SIGN.replaceAll('\n', '\r\n'),
    cr: SIGN.replaceAll('\n', '\r'),
    separators: commented('\u2028 \u2029'),
    template: SIGN.replace('{\n', '{ void `\u2028`\n'),
    astral: commented('😀'.repeat(40)),
    latin1: Buffer.from(commented('é'.repeat(40)), 'latin1'),
  }
  test.each([false, true])('exact: %s', async exact => {
    const sources = Object.entries(forms).flatMap(([name, text]) =>
      ['js', 'ts', 'mjs'].map(type => [`src/${name}.${type}`, text]),
    )
    const loads = sources.map(([name]) =>
      name.endsWith('.mjs') ? `createRequire(import.meta.url)('./${name}')` : `(await import('./${name}'))`,
    )
    const body = loads.map(load => `;${load}.sign(0)`).join('\n')
    const files = await cover(
      { ...Object.fromEntries(sources), 'a.test.js': testFile("import { createRequire } from 'node:module'", body) },
      [`--coverage.exact=${exact}`],
      host,
    )
    expect(files).toMatchObject(Object.fromEntries(sources.map(([name]) => [name, signCounts(0, 1)])))
  })
})

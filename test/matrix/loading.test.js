// However a file comes to run, its counts go to the text that the author wrote.
import { describe, expect, test } from 'vitest'
import { callSign, chromium, code, config, cover, Project, SIGN, signCounts, testFile } from '../support/project.js'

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
})

test.each([true, false])('three files in one Chromium page with isolate %s', async isolate => {
  const files = await cover({
    'src/sign.js': SIGN,
    ...Object.fromEntries([1, 0, -1].map((n, index) => [`${index}.test.js`, callSign(n)])),
    'vitest.config.mjs': config({ isolate, fileParallelism: false, browser: chromium() }),
  })
  expect(files['src/sign.js']).toMatchObject(signCounts(1, 2))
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

// Real Firefox, in which truecov adds counters. With TRUECOV_WEBKIT=1, WebKitGTK too.
import fs from 'node:fs'
import path from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { cases } from '../support/cases.js'
import { disagreements } from '../support/compare.js'
import { AS_CUSTOM, inBrowsers, instance } from '../support/firefox.js'
import { generate, PRELUDE } from '../support/programs.js'
import { code, config, Project, SIGN, signCounts, testFile } from '../support/project.js'

/** The known cases that need neither Node nor a config of their own. */
const IN_A_BROWSER = [
  'class-static-and-instance-fields',
  'covered-code-after-skipped-await',
  'default-value-never-used',
  'function-as-branch-arm',
  'hot-function-counts',
  'ignore-hint-lost-in-typescript',
  'ignore-next-before-another-comment',
  'ignore-next-on-logical-operand',
  'ignore-text-inside-string',
  'implicit-else-when-condition-throws',
  'loop-condition-operand-count',
  'mock-variants',
  'namespace-phantom-branches',
  'negative-else-after-conditional-await',
  'nested-member-of-import-dropped',
  'non-js-files-in-include',
  'query-string-import',
  'raw-import-hides-untested-file',
  'statements-after-throwing-call',
  'svelte-interpolation-phantom-branch',
  'switch-and-loops',
  'vue-cache-phantom-branches',
  'vue-v-if-without-else',
]

const PROGRAMS = Array.from({ length: 40 }, (_, index) => `'use strict';${generate(4001 + index, { limits: true })}`)

const AWKWARD = {
  'src/cycle-a.js': "import './cycle-b.js'\nexport function early(n) {\n  return n ? 1 : 2\n}\n",
  'src/cycle-b.js': "import { early } from './cycle-a.js'\nearly(1)\n",
  'src/own-global.js':
    'const globalThis = {}, Float64Array = 1\nexport const size = Object.keys(globalThis).length + Float64Array\n',
  'src/portable.js': 'export const double = (n = 2) => {\n  return n > 0 ? n * 2 : 0\n}\n',
  'src/framed.js': SIGN,
  'src/shared.js': SIGN,
  'public/classic.js': SIGN.replaceAll('export ', '') + 'sign(0)',
  'worker.js': "import { sign } from './src/shared.js'\npostMessage(sign(1))",
  'awkward.test.js': testFile(
    `
    import './src/cycle-a.js'
    import './src/own-global.js'
    import { double } from './src/portable.js'
    import { sign } from './src/shared.js'
    `,
    `
    expect(Function('return ' + double)()()).toBe(4)
    sign(0)
    const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' })
    expect((await new Promise(resolve => (worker.onmessage = resolve))).data).toBe('positive')
    const script = Object.assign(document.createElement('script'), { src: '/classic.js' })
    await new Promise(resolve => document.body.append(Object.assign(script, { onload: resolve })))
    const frame = document.createElement('iframe')
    frame.srcdoc = '<script type="module">import { sign } from "/src/framed.js"; sign(1)</script>'
    await new Promise(resolve => document.body.append(Object.assign(frame, { onload: resolve })))
    `,
  ),
}

const WEBKIT = {
  browser: 'webkit',
  provider: code(
    `(await import('${new URL('../support/webkit.js', import.meta.url)}')).webkitGtk(await import('@vitest/browser'))`,
  ),
}

describe.each([instance('vitest5', 'firefox'), ...(process.env.TRUECOV_WEBKIT ? [WEBKIT] : [])])(
  '$browser alone',
  browser => {
    let project, run
    beforeAll(async () => {
      const plugins = [
        "(await import('@vitejs/plugin-vue')).default()",
        "(await import('@sveltejs/vite-plugin-svelte')).svelte()",
      ]
      project = new Project({
        ...AWKWARD,
        ...Object.fromEntries(PROGRAMS.map((text, index) => [`src/${index}.ts`, `${text}\nexport {}`])),
        'programs.test.js': testFile(
          `${PRELUDE};Object.assign(globalThis, { t, fuel, boom, object, list, drain })`,
          `
        for (let index = 0; index < ${PROGRAMS.length}; index++) {
          const url = '/src/' + index + '.ts'
          reset()
          await import(/* @vite-ignore */ url)
          await new Promise(done => setTimeout(done))
        }
        `,
        ),
        // A page for each case would take ten times as long. Mocks need their own.
        'cases.test.js': [
          "import { beforeEach } from 'vitest'",
          ...IN_A_BROWSER.filter(name => name !== 'mock-variants').map(name => `import './${name}/a.test.js'`),
          'beforeEach(() => document.body.replaceChildren())',
        ].join('\n'),
        'vitest.config.mjs': config({
          ...inBrowsers('vitest5', [browser]),
          vite: { plugins: plugins.map(code), optimizeDeps: { include: ['vue', '@vue/test-utils'] } },
          include: ['*.test.js', 'mock-variants/a.test.js'],
          fileParallelism: false,
          testTimeout: 200_000,
          coverage: { ...AS_CUSTOM, include: ['**/src/**', 'public/**'], reportOnFailure: true },
        }),
      })
      for (const name of IN_A_BROWSER) {
        const filter = file => !/(?:package\.json|vitest\.config\.\w+)$/.test(file)
        fs.cpSync(path.join(import.meta.dirname, '../fixtures/cases', name), project.path(name), {
          recursive: true,
          filter,
        })
      }
      run = await project.run()
    })

    test('the tests pass, and only the file that ran in a worker is named', () => {
      expect(run.status, run.output).toBe(0)
      expect(run.output.match(/truecov: \S+ ran in a worker|truecov: .*/g)).toEqual([
        'truecov: src/shared.js ran in a worker',
      ])
      expect(run.files['src/shared.js']).toMatchObject(signCounts(0, 1))
    })

    test.for(IN_A_BROWSER)('%s', name => {
      const spec = cases.find(each => each.name === name)
      for (const [file, counts] of Object.entries(spec.expect))
        expect(run.files[`${name}/${file}`], file).toMatchObject(counts)
      for (const file of spec.absent ?? []) expect(run.files[`${name}/${file}`]).toBeUndefined()
    })

    test("generated programs have Istanbul's counts", async () => {
      const report = JSON.parse(project.read('coverage/coverage-final.json'))
      const found = []
      for (const [index, text] of PROGRAMS.entries())
        found.push(
          ...(await disagreements(text, report[project.path(`src/${index}.ts`)])).map(each => `${index}: ${each}`),
        )
      expect(found).toEqual([])
    })

    test('a call before its file has begun, a global of its own, a frame and a public script are counted', () => {
      expect(run.files).toMatchObject({
        'src/cycle-a.js': { branches: { 3: [[1, 0]] } },
        'src/own-global.js': { lines: { 1: 1, 2: 1 } },
        'src/framed.js': signCounts(1, 0),
        'public/classic.js': signCounts(0, 1),
      })
    })
  },
)

test.for([
  ['vitest5', false],
  ['vitest3', true],
])('Node, Chromium and Firefox give one report on %s, with exact: %s', async ([host, exact]) => {
  // Both browsers claim to be a third.
  const userAgent = 'Mozilla/5.0 (iPhone) AppleWebKit/605.1.15 Version/17.0 Mobile Safari/604.1'
  const instances = ['chromium', 'firefox'].map(name => instance(host, name, { userAgent }))
  const { head, browser } = inBrowsers(host, instances)
  const projects = [{ test: { name: 'node' } }, { test: { name: 'page', browser } }]
  const files = await new Project(
    {
      'src/sign.ts': SIGN.replace('(n)', '(n: number)'),
      'a.test.js': testFile(
        "import { sign } from './src/sign.ts'",
        `
        const isFirefox = 'mozInnerScreenX' in globalThis
        expect(String(sign).includes('__tc')).toBe(isFirefox)
        for (const n of isFirefox ? [1, 1, 1, 1, 0] : 'document' in globalThis ? [1, 1] : [1, 0]) sign(n)
        `,
      ),
      'vitest.config.mjs': config({ head, projects, coverage: { ...AS_CUSTOM, exact } }),
    },
    host,
  ).cover()
  expect(files).toMatchObject({ 'src/sign.ts': signCounts(7, 2) })
})

import { once } from 'node:events'
// Coverage that was collected outside Vitest.
import http from 'node:http'
import vm from 'node:vm'
import { createInstrumenter } from 'istanbul-lib-instrument'
import { chromium as playwright } from 'playwright-core'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { chromiumOptions } from '../support/chromium.js'
import { callSign, SIGN, signCounts, signProject } from '../support/project.js'

const GATE = { thresholds: { lines: 1 } }
const TYPED = {
  'src/typed.ts': SIGN.replace('sign(n)', 'sign(n: number): string'),
  'c.test.js': callSign(1, './src/typed.ts'),
}

async function expectRefused(project, message) {
  const { status, output, files } = await project.run()
  expect(output).toMatch(message)
  expect(status).toBe(1)
  return files
}

describe('NODE_V8_COVERAGE dumps', () => {
  async function served(coverage) {
    const server = `
      import http from 'node:http'
      import { sign } from './sign.js'
      import * as typed from './typed.ts'
      const server = http.createServer((request, response) => {
        response.end(sign(Number(request.url.slice(1))) + typed.sign(0))
        if (request.url === '/0') server.close()
      })
      server.listen(0, '127.0.0.1', () => console.log('port', server.address().port))
    `
    const project = signProject(
      { ...GATE, import: ['coverage/server/*.json'], ...coverage },
      { ...TYPED, 'src/server.js': server, 'coverage/old.txt': '' },
    )
    const { output, done } = project.start(['src/server.js'], { env: { NODE_V8_COVERAGE: 'coverage/server' } })
    const [, port] = await vi.waitUntil(() => /port (\d+)/.exec(output()), 30_000)
    for (const n of [5, 6, 0]) await fetch(`http://127.0.0.1:${port}/${n}`, { headers: { connection: 'close' } })
    await done
    return project
  }

  test('of a real server are added, and outlive the cleaning of the reports folder', async () => {
    const project = await served()
    for (let run = 0; run < 2; run++) {
      expect(await project.cover()).toMatchObject({
        'src/sign.js': { ...signCounts(3, 2), totals: { statements: 4, functions: 2, branches: 2 } },
        'src/typed.ts': signCounts(1, 3),
        'src/server.js': { statements: { 4: [1], 5: [3], 6: [3, 1], 8: [1, 1] } },
      })
    }
    expect(project.has('coverage/old.txt')).toBe(false)
  })

  test('count once after a merge of shards', async () => {
    const project = await served({ thresholds: undefined })
    for (const shard of [1, 2])
      await project.cover([`--shard=${shard}/2`, '--reporter=blob', `--outputFile=blobs/${shard}.json`])
    expect((await project.cover(['--merge-reports=blobs']))['src/sign.js']).toMatchObject(signCounts(3, 2))
  })

  test.each([
    ['longer', `${SIGN}// more\n`],
    ['as long', SIGN.replace("'positive'", "'posit'").replace('n * 2', 'n * 2000')],
    ['as long, with the same functions', SIGN.replace('(n > 0)', '(n >= 1.0)').replace("'positive'", "'posit'")],
  ])('of another version of a file are named: %s', async (_, text) => {
    const project = await served()
    project.write({ 'src/sign.js': text })
    const files = await expectRefused(
      project,
      /coverage\/server\/coverage-.*json has data for another version of src\/sign.js/,
    )
    expect(files).toMatchObject({ 'src/sign.js': signCounts(1, 1), 'src/typed.ts': signCounts(1, 3) })
  })
})

describe("Playwright's coverage of a page that Vite built", () => {
  async function visited(sourcemap) {
    const project = signProject(
      { ...GATE, import: ['e2e/page.json'] },
      {
        ...TYPED,
        'index.html': '<button>go</button><script type="module" src="/src/main.ts"></script>',
        'src/main.ts': `
          import { sign } from './typed.ts'
          let clicks: number = 0
          document.querySelector('button')!.onclick = () => {
            document.title = sign(clicks++)
          }
        `,
      },
    )
    const build = await project.node([
      '--input-type=module',
      '-e',
      `(await import('vite')).build({ build: { sourcemap: ${JSON.stringify(sourcemap)} } })`,
    ])
    expect(build.status, build.output).toBe(0)
    const server = http.createServer(({ url }, response) => {
      const name = `dist${url === '/' ? '/index.html' : url}`
      response
        .writeHead(200, { 'content-type': url.endsWith('.js') ? 'text/javascript' : 'text/html' })
        .end(project.has(name) ? project.read(name) : '')
    })
    await once(server.listen(0, '127.0.0.1'), 'listening')
    const browser = await playwright.launch(chromiumOptions())
    onTestFinished(() => (server.close(), browser.close()))
    const page = await browser.newPage()
    await page.coverage.startJSCoverage()
    await page.goto(`http://127.0.0.1:${server.address().port}/`)
    await page.getByRole('button').click({ clickCount: 3 })
    project.write({ 'e2e/page.json': JSON.stringify(await page.coverage.stopJSCoverage()) })
    return project
  }

  test.each([true, 'inline', 'hidden'])('with sourcemap: %s', async sourcemap => {
    const files = await (await visited(sourcemap)).cover()
    expect(files['src/typed.ts']).toMatchObject({
      ...signCounts(3, 1),
      totals: { statements: 4, functions: 2, branches: 2 },
    })
    expect(files['src/main.ts']).toMatchObject({ lines: { 2: 1, 3: 1, 4: 3 }, functions: { 3: [3] } })
  })

  test('of another version of a source is named', async () => {
    const project = await visited(true)
    project.write({ 'src/typed.ts': project.read('src/typed.ts').replace('>', '<') })
    const files = await expectRefused(project, /e2e\/page.json was made from another version of src\/typed.ts/)
    expect(files['src/typed.ts']).toMatchObject(signCounts(0, 1))
  })

  test('without a map is named, and passes no gate', async () => {
    await expectRefused(await visited(false), /assets\/index-.*\.js in e2e\/page.json has no source map/)
  })
})

describe("Istanbul's JSON", () => {
  function instrumented(text, path, map) {
    const code = createInstrumenter({ esModules: true, compact: false }).instrumentSync(text, path, map)
    const context = {}
    vm.runInNewContext(`${code.replace(/^export /gm, '')}\nsign(1); sign(2)`, context)
    return JSON.stringify(context.__coverage__)
  }
  const create = () => signProject({ ...GATE, import: ['nyc/*.json'] }, TYPED)

  test.each([
    ['this folder', project => project.path('src/sign.js')],
    ['another machine', () => 'D:\\agent\\app\\src\\sign.js'],
  ])('from %s', async (_, pathIn) => {
    const project = create()
    project.write({ 'nyc/out.json': instrumented(SIGN, pathIn(project)) })
    expect((await project.cover())['src/sign.js']).toMatchObject({
      ...signCounts(3, 1),
      totals: { statements: 4, functions: 2, branches: 2 },
    })
  })

  test('that carries a source map', async () => {
    const project = create()
    await project.node([
      'node_modules/typescript/bin/tsc',
      'src/typed.ts',
      '--outDir',
      'lib',
      '--sourceMap',
      '--target',
      'es2022',
      '--noCheck',
    ])
    project.write({
      'nyc/out.json': instrumented(
        project.read('lib/typed.js'),
        project.path('lib/typed.js'),
        JSON.parse(project.read('lib/typed.js.map')),
      ),
    })
    expect((await project.cover())['src/typed.ts']).toMatchObject({
      ...signCounts(3, 0),
      totals: { statements: 4, functions: 2, branches: 2 },
    })
  })

  test('of another version of a file is named', async () => {
    const project = create()
    project.write({ 'nyc/out.json': instrumented(`// old\n${SIGN}`, project.path('src/sign.js')) })
    const files = await expectRefused(project, 'nyc/out.json has data for another version of src/sign.js')
    expect(files['src/sign.js']).toMatchObject(signCounts(1, 1))
  })
})

test.each([
  ['a glob that matches nothing', {}, 'the glob "in/*.json" in coverage.import matches no file'],
  ['an unknown format', { 'in/a.json': '{ "lines": 3 }' }, 'in/a.json cannot be imported (its format is unknown)'],
  ['a truncated file', { 'in/a.json': '{"result":[{"url' }, 'in/a.json cannot be imported'],
  ['data about other files', { 'in/a.json': '{"result":[]}' }, 'nothing from in/a.json was added to the report'],
])('%s is named', async (_, files, message) => {
  const report = await expectRefused(signProject({ ...GATE, import: ['in/*.json'] }, files), message)
  expect(report['src/sign.js']).toMatchObject(signCounts(1, 1))
})

// `coverage.attach` with a browser, a custom pool, Deno and watch mode.
import path from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { ASK, chromiumCommand, signServer, startChromium, startInspected, until } from '../support/inspected.js'
import { callSign, code, config, Project, SIGN, signCounts, testFile, TWO_TESTS } from '../support/project.js'
import { HOSTS } from '../support/setup.js'

const GATE = { thresholds: { lines: 1 } }
const TYPED_SIGN = SIGN.replace('(n)', '(n: number): string')

describe('a pool that runs tests in a page', () => {
  const head = "import { cdpPool } from '@bubblydoo/vitest-pool-cdp'"
  const serial = { head, fileParallelism: false, isolate: false }

  test('is counted in each run against one browser, and named if its bundles have no map', async () => {
    const project = new Project({ ...TWO_TESTS, 'src/typed.ts': TYPED_SIGN }, 'attach')
    project.write({ 'c.test.js': callSign(1, './src/typed.ts') })
    const { ws, http } = await startChromium(project)
    const pool = code(`cdpPool({ cdp: '${ws}', embedSourcemap: !process.env.BARE, connectionTimeout: 100_000 })`)
    project.write({ 'vitest.config.mjs': config({ ...serial, pool, coverage: { ...GATE, attach: [http] } }) })

    expect(await project.cover(['--coverage.attribution=true'])).toMatchObject({
      'src/sign.js': signCounts(1, 1),
      'src/typed.ts': signCounts(1, 0),
    })
    const who = await project.node(['node_modules/truecov/dist/cli.js', 'who', 'src/sign.js:5'])
    expect(who.output.match(/\w\.test\.js/g)).toEqual(['b.test.js'])

    expect(await project.cover(['a.test.js'])).toMatchObject({ 'src/sign.js': signCounts(1, 0) })

    const { status, output } = await project.run(['a.test.js'], { env: { BARE: '1' } })
    expect(output).toMatch(/no coverage came from a.test.js[^]*embed source maps/)
    expect(status).toBe(1)
  })

  test('may start its browser, and end it before the report', async () => {
    const project = new Project(TWO_TESTS, 'attach')
    const launch = `
      import { spawn } from 'node:child_process'
      import { once } from 'node:events'
      let url
      async function launch() {
        const child = spawn(...${JSON.stringify(chromiumCommand(project))})
        process.on('exit', () => child.kill())
        await new Promise(done => child.stderr.on('data', text => (url ??= /ws:\\S+/.exec(text)?.[0]) && done()))
        return { url, teardown: () => child.kill() && once(child, 'exit') }
      }
      ${head}
    `
    const pool = code('cdpPool({ cdp: launch, embedSourcemap: true, connectionTimeout: 100_000 })')
    const coverage = { ...GATE, attach: code('() => url') }
    project.write({ 'vitest.config.mjs': config({ ...serial, head: launch, pool, coverage }) })
    expect((await project.cover())['src/sign.js']).toMatchObject(signCounts(1, 1))
  })
})

test("a browser's pages and workers are counted across navigations, and a page that crashes is named", async () => {
  const scripts = {
    first: 'sign(1)',
    closed: "sign(1)\naddEventListener('pagehide', () => sign(0))",
    worker: 'sign(1)\npostMessage(sign(0))',
    shared: 'sign(1)\nonconnect = event => event.ports[0].postMessage(sign(0))',
    service: 'sign(1)\nsign(0)',
    popup: 'sign(1)',
    torn: 'sign(1)',
  }
  const project = new Project({
    ...Object.fromEntries(
      Object.entries(scripts).flatMap(([name, body]) => [
        [`src/${name}.js`, SIGN],
        [`${name}.entry.js`, `import { sign } from './src/${name}.js'\nglobalThis.sign = sign\n${body}\n`],
      ]),
    ),
    // Left from an earlier build.
    'dist/first.entry.mjs': '//# sourceMappingURL=first.entry.mjs.map',
    'dist/first.entry.mjs.map': '{}',
    'site.js': `
      import { once } from 'node:events'
      import http from 'node:http'
      import { build } from 'esbuild'
      // Bundles and maps are served from memory, as by a development server.
      const { outputFiles } = await build({ entryPoints: ['*.entry.js'], bundle: true, sourcemap: true, outdir: '.', outExtension: { '.js': '.mjs' }, write: false })
      export const server = http.createServer(({ url }, reply) => {
        const file = outputFiles.find(({ path }) => path.endsWith(url))
        reply.setHeader('content-type', file ? 'text/javascript' : 'text/html')
        reply.end(file?.text ?? '<script src="' + url + '.entry.mjs"></script>')
      })
      await once(server.listen(0, '127.0.0.1'), 'listening')
    `,
    'a.test.js': testFile(
      "import { chromium } from 'playwright'\nimport { server } from './site.js'",
      `
      const browser = await chromium.connectOverCDP(process.env.BROWSER_AT)
      const at = (name, host = '127.0.0.1') => 'http://' + host + ':' + server.address().port + '/' + name
      const context = await browser.newContext()
      const page = await context.newPage()
      // Another site has another process.
      for (const url of [at('first'), at('first', 'localhost'), at('first'), at('first')]) {
        await page.goto(url)
        await page.evaluate('sign(0)')
      }
      await page.evaluate(async () => {
        await new Promise(done => (new Worker('/worker.entry.mjs').onmessage = done))
        await new Promise(done => (new SharedWorker('/shared.entry.mjs').port.onmessage = done))
      })
      const [popup] = await Promise.all([page.waitForEvent('popup'), page.evaluate("void open('/popup')")])
      await popup.waitForFunction('globalThis.sign')
      await popup.evaluate('sign(0)')
      await popup.close()
      await page.evaluate('sign(0)')
      await page.goto(at('closed'))
      await context.close()

      const open = browser.contexts()[0].pages()[0]
      await open.goto(at('first'))
      await open.evaluate(async () => {
        await navigator.serviceWorker.register('/service.entry.mjs')
        await navigator.serviceWorker.ready
      })

      const torn = await browser.newPage()
      await torn.goto(at('torn'))
      const crashed = torn.waitForEvent('crash')
      void (await torn.context().newCDPSession(torn)).send('Page.crash').catch(() => {})
      await crashed
      await browser.close()
      server.close()
      `,
    ),
  })
  const { http, child } = await startChromium(project)
  project.write({ 'vitest.config.mjs': config({ testTimeout: 200_000, coverage: { attach: [http] } }) })
  const { status, output, files } = await project.run([], { env: { BROWSER_AT: http } })
  expect(output.match(/(?<=truecov: ).*/g), output).toEqual([
    `a page at ${http} died or stopped answering before its counts were taken, so counts are missing from src/torn.js.`,
  ])
  expect(files).toMatchObject({
    'src/first.js': signCounts(5, 5),
    ...Object.fromEntries(
      ['closed', 'worker', 'shared', 'service', 'popup'].map(name => [`src/${name}.js`, signCounts(1, 1)]),
    ),
  })
  expect([status, child.exitCode]).toEqual([0, null])
})

test('Deno, with its workers, when it runs on and when it exits', async () => {
  const worker = `const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' })
    await new Promise(done => (worker.onmessage = done))`
  const branches = `${TYPED_SIGN}if (!Date.now()) sign(1)\n`
  const project = new Project(
    {
      'src/stays.ts': branches,
      'stays.js': signServer('stays', './src/stays.ts'),
      'src/exits.ts': branches,
      'exits.js': signServer('exits', './src/exits.ts', worker),
      'main.js': "await import('./exits' + '.js')",
      'src/worker.ts': TYPED_SIGN,
      'worker.js': "import { sign } from './src/worker.ts'\nsign(1)\npostMessage(sign(0))",
      'a.test.js': testFile(ASK, "await ask('exits', '/exit')\nawait ask('stays')"),
    },
    'attach',
  )
  const start = (file, flag) =>
    startInspected(project, ['run', '-A', `--inspect-${flag}=127.0.0.1:0`, file], {
      executable: path.join(HOSTS, 'attach/node_modules/deno/deno'),
      env: { DENO_NO_UPDATE_CHECK: '1', DENO_DIR: project.path('node_modules/.deno') },
    })
  const [stays, exits] = await Promise.all([start('stays.js', 'wait'), start('main.js', 'brk')])
  project.write({ 'vitest.config.mjs': config({ testTimeout: 120_000, coverage: { attach: [stays.http, exits.ws] } }) })
  const { output, files } = await project.run()
  expect(output.match(/(?<=truecov: ).*/g), output).toEqual([
    `a process at ${stays.http} compiled code before counting began, so the branches of its top level are missing from src/stays.ts.`,
  ])
  for (const name of ['stays', 'exits', 'worker']) expect(files[`src/${name}.ts`], name).toMatchObject(signCounts(1, 1))
  expect(files['src/exits.ts'].branches[10]).toEqual([[0, 1]])
  expect([(await exits.done).status, stays.child.exitCode]).toEqual([3, null])
})

test('in watch mode a rerun has its own counts, and says what ran only in the run before', async () => {
  const project = new Project(
    { 'src/sign.js': SIGN, 'sign.js': signServer('sign'), 'a.test.js': testFile(ASK, "await ask('sign')") },
    'vitest3',
  )
  const { http } = await startInspected(project, ['--inspect-wait=127.0.0.1:0', 'sign.js'])
  const coverage = { attach: [http], reporter: ['json', 'text-summary'] }
  project.write({ 'vitest.config.mjs': config({ testTimeout: 120_000, coverage }) })
  const { child, done, output } = project.start([project.vitest, 'watch', '--coverage.enabled'])
  onTestFinished(() => child.kill() && done)
  const reportNumber = async number => {
    await until(() => output().split('Coverage summary').length > number && project.has('coverage/coverage-final.json'))
    return project.report()['src/sign.js']
  }
  expect(await reportNumber(1)).toMatchObject(signCounts(1, 1))
  expect(output()).not.toContain('truecov:')

  project.write({ 'a.test.js': testFile(ASK, "await ask('sign')\nawait ask('sign')") })
  await until(() =>
    /loaded code in an earlier run, so what ran as it loaded is missing from src\/sign.js/.test(output()),
  )
  expect(await reportNumber(2)).toMatchObject(signCounts(0, 2))
})

// A Vitest that stays open, driven by real edits.
import fs from 'node:fs'
import { chromium as playwright } from 'playwright-core'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { chromiumOptions } from '../support/chromium.js'
import {
  callSign,
  chromium,
  code,
  config,
  Project,
  SIGN,
  signCounts,
  signProject,
  TWO_TESTS,
} from '../support/project.js'

const IDLE = /Waiting for file changes|Watching for file changes/g

async function watch(project, args = []) {
  const { child, done, output } = project.start([project.vitest, '--watch', '--coverage.enabled', ...args])
  onTestFinished(() => (child.kill(), done))
  let runs = 0
  async function next() {
    runs++
    await vi.waitFor(() => expect(output().match(IDLE) ?? [], output()).toHaveLength(runs), { timeout: 60_000 })
    expect(output()).not.toContain('truecov:')
    return project.report()
  }
  return { first: await next(), output, edit: files => (project.write(files), next()) }
}

const shifted = (counts, by) =>
  Object.fromEntries(
    Object.entries(counts).map(([kind, lines]) => [
      kind,
      Object.fromEntries(Object.entries(lines).map(([line, value]) => [Number(line) + by, value])),
    ]),
  )

describe.each([
  ['vitest5', false],
  ['vitest5', true],
  ['vitest4', false],
  ['vitest3', false],
])('%s (browser: %s)', (host, inBrowser) => {
  const create = coverage =>
    new Project(
      {
        ...TWO_TESTS,
        'src/untested.js': SIGN,
        'vitest.config.mjs': config({ coverage, browser: inBrowser ? chromium(host) : undefined }),
      },
      host,
    )

  test('with cleanOnRerun, a report has only the tests that ran again', async () => {
    const { first, edit } = await watch(create({}))
    expect(first).toMatchObject({ 'src/sign.js': signCounts(1, 1), 'src/untested.js': signCounts(0, 0) })
    expect((await edit({ 'a.test.js': callSign(2) }))['src/sign.js']).toMatchObject(signCounts(1, 0))
    expect((await edit({ 'src/sign.js': `// one\n// two\n${SIGN}` }))['src/sign.js']).toMatchObject(
      shifted(signCounts(1, 1), 2),
    )
  })

  test('without it, each test file counts once, as it last ran', async () => {
    const project = create({ cleanOnRerun: false })
    const { edit } = await watch(project)
    expect(await edit({ 'a.test.js': callSign(-2) })).toMatchObject({
      'src/sign.js': signCounts(0, 2),
      'src/untested.js': signCounts(0, 0),
    })
    // The same length, so that only the text tells the versions apart.
    expect((await edit({ 'src/sign.js': SIGN.replace('n > 0', 'n < 0') }))['src/sign.js']).toMatchObject(
      signCounts(1, 1),
    )
    expect((await edit({ 'src/sign.js': `// one\n${SIGN}` }))['src/sign.js']).toMatchObject(
      shifted(signCounts(0, 2), 1),
    )
    for (const name of ['b.test.js', 'src/untested.js']) fs.rmSync(project.path(name))
    expect(await edit({ 'a.test.js': callSign(1) })).toEqual({
      'src/sign.js': expect.objectContaining(shifted(signCounts(1, 0), 1)),
    })
  })
})

test.each([
  ['vitest5', false, false],
  ['vitest5', true, false],
  ['vitest5', true, true],
  ['vitest4', true, false],
])('enableCoverage() after a run on %s (exact: %s, browser: %s)', async (host, exact, inBrowser) => {
  const project = new Project(
    {
      ...TWO_TESTS,
      'src/sign.js': SIGN.replace('sign(n)', 'sign(n, unit = 1)'),
      'b.test.js': callSign('0, 2'),
      'vitest.config.mjs': config({ coverage: { exact }, browser: inBrowser ? chromium(host) : undefined }),
      'run.js': `
        import { startVitest } from 'vitest/node'
        const vitest = await startVitest('test', [], { watch: true })
        await vitest.enableCoverage()
        await vitest.runTestSpecifications(await vitest.globTestSpecifications(), true)
        await vitest.close()
      `,
    },
    host,
  )
  const { output } = await project.node(['run.js'])
  expect(output).not.toContain('truecov:')
  expect(project.report()?.['src/sign.js'], output).toMatchObject({
    ...signCounts(1, 1),
    branches: { 1: [[exact ? 1 : 2]], 2: [[1, 1]] },
  })
})

test.each([
  ['the html reporter', { reporter: ['json', 'html'] }],
  [
    'htmlDir',
    {
      reporter: ['json', ['html', { subdir: 'a' }], ['html', { subdir: 'b' }]],
      htmlDir: code("import.meta.dirname + '/coverage/b'"),
    },
  ],
])('the coverage tab of Vitest UI shows %s', async (_, coverage) => {
  const { output } = await watch(signProject(coverage), ['--ui', '--open=false', '--api.host=127.0.0.1'])
  const browser = await playwright.launch(chromiumOptions())
  onTestFinished(() => browser.close())
  const page = await browser.newPage()
  await page.route(
    url => url.hostname !== '127.0.0.1',
    route => route.abort(),
  )
  await page.goto(/http:\/\/127\.0\.0\.1:\d+\/__vitest__\/\S*/.exec(output())[0])
  await page.getByRole('button', { name: 'Show coverage' }).click()
  const frame = page.frameLocator('#vitest-ui-coverage')
  await frame.getByRole('link', { name: 'sign.js' }).click()
  expect(await frame.locator('.cstat-no').first().textContent()).toContain('return n * 2')
})

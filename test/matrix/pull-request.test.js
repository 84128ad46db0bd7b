// The changed-line gate, review output and attribution, with real git and a real browser.
import fs from 'node:fs'
import { pathToFileURL } from 'node:url'
import { chromium as playwright } from 'playwright-core'
import { describe, expect, onTestFinished, test } from 'vitest'
import { chromiumOptions } from '../support/chromium.js'
import { callSign, chromium, config, Project, SIGN, signProject, testFile, TWO_TESTS } from '../support/project.js'

describe.each(['vitest5', 'vitest4', 'vitest3'])('the changed-line gate on %s', host => {
  /** A branch with a committed edit, an uncommitted one, and an untracked file. Two of its four lines ran. */
  function changed() {
    const project = signProject({}, {}, host)
    project.commit()
    project.git('switch', '-qc', 'work')
    project.write({ 'src/sign.js': SIGN.replace('n > 0', 'n >= 1').replace('n * 2', 'n * 3') })
    project.git('commit', '-qam', 'Work')
    project.write({
      'src/sign.js': project.read('src/sign.js').replace('other', 'rest'),
      'src/né w.js': 'export const a = 1',
    })
    return project
  }
  const gate = lines => ['--coverage.patch.base=main', `--coverage.patch.lines=${lines}`]

  test('prints each uncovered spot, and exits 1 below its threshold', async () => {
    const project = changed()
    expect((await project.run(gate(50))).status).toBe(0)
    const { status, output } = await project.run(gate(51))
    expect(output).toMatch(/lines +50% \(2\/4\)[^]*src\/né w.js:1 +not run\n +src\/sign.js:8 +not run/)
    expect(status).toBe(1)
  })

  test('works after a merge, with the review reporters', async () => {
    const project = changed()
    for (const shard of [1, 2])
      await project.cover([`--shard=${shard}/2`, '--reporter=blob', `--outputFile=blobs/${shard}.json`])
    project.write({ 'blobs.md': 'before\n' })
    const reporters = ['--coverage.reporter=markdown', '--coverage.reporter=github', '--coverage.thresholds.lines=10']
    const { status, output } = await project.run(['--merge-reports=blobs', ...gate(51), ...reporters], {
      env: { GITHUB_STEP_SUMMARY: project.path('blobs.md') },
    })
    expect(output).toContain('ERROR: Coverage for changed lines (50%) does not meet patch threshold (51%)')
    expect(output).toMatch(/^::warning file=src\/sign.js,line=8\b/m)
    expect(project.read('coverage/coverage.md')).toMatch(/60%[^]*sign/)
    expect(project.read('blobs.md')).toMatch(/^before\n/)
    expect(project.read('blobs.md')).toContain(project.read('coverage/coverage.md'))
    expect(status).toBe(1)
  })
})

test('a change with no code passes, and an unknown base fails', async () => {
  const project = signProject({ patch: { base: 'main', lines: 100 } })
  project.commit()
  project.write({ 'src/sign.js': `// why\n${SIGN}` })
  expect(await project.run()).toMatchObject({ status: 0, output: expect.stringMatching(/no coverable code/i) })
  expect(await project.run(['--coverage.patch.base=origin/gone'])).toMatchObject({
    status: 1,
    output: expect.stringMatching(/truecov: .*origin\/gone/),
  })
})

describe('attribution', () => {
  const who = (project, ...args) => project.node(['node_modules/@vitest/coverage-v8/dist/cli.js', 'who', ...args])

  test('`truecov who` and the HTML report name the tests of a line, in Node and in Chromium', async () => {
    const projects = [
      { test: { name: 'node', include: ['[ac].test.js'] } },
      { test: { name: 'web', include: ['b.test.js'], browser: chromium() } },
    ]
    const project = new Project({
      ...TWO_TESTS,
      'c.test.js': callSign(2),
      'vitest.config.mjs': config({ projects, coverage: { reporter: ['json', 'html'] } }),
    })
    await project.cover()
    expect(await who(project, 'src/sign.js:3')).toMatchObject({
      status: 1,
      output: expect.stringContaining('attribution.json does not exist'),
    })

    await project.cover(['--coverage.attribution'])
    expect(await who(project, 'src/sign.js:3')).toEqual({ status: 0, output: 'a.test.js (node)\nc.test.js (node)\n' })
    expect(JSON.parse((await who(project, 'src/sign.js:5', '--json')).output)).toEqual({
      file: 'src/sign.js',
      line: 5,
      hasCode: true,
      tests: [{ file: 'b.test.js', project: 'web (chromium)' }],
    })
    expect((await who(project, 'src/sign.js:8')).output).toBe('No test ran src/sign.js:8.\n')

    const browser = await playwright.launch(chromiumOptions())
    onTestFinished(() => browser.close())
    const page = await browser.newPage()
    await page.goto(pathToFileURL(project.path('coverage/sign.js.html')).href)
    await page.locator('[data-line="2"]').click()
    expect(await page.locator('.which-tests li').allTextContents()).toEqual([
      'a.test.js (node)',
      'b.test.js (web (chromium))',
      'c.test.js (node)',
    ])

    project.write({ 'src/sign.js': `\n\n${SIGN}` })
    expect(await who(project, 'src/sign.js:3')).toMatchObject({
      status: 1,
      output: expect.stringContaining('has changed since the tests ran'),
    })
  })

  test('with isolate: false, module-level code belongs to the first test file that loads it', async () => {
    const load = testFile("import { get } from './src/a.js'", 'get()')
    const project = new Project({
      'src/a.js': 'const one = 1\nexport function get() {\n  return one\n}',
      'a.test.js': load,
      'b.test.js': load,
      'vitest.config.mjs': config({ isolate: false, maxWorkers: 1, coverage: { attribution: true } }),
    })
    await project.cover()
    expect((await who(project, 'src/a.js:1')).output).toMatch(/^[ab]\.test\.js\n$/)
    expect((await who(project, 'src/a.js:3')).output).toBe('a.test.js\nb.test.js\n')
  })
})

describe('what version 1 stored still opens', () => {
  const stored = name => fs.readFileSync(new URL(`../fixtures/stored/${name}`, import.meta.url))

  test('attribution', async () => {
    const project = signProject({}, { 'coverage/attribution.json': stored('attribution-1.json') })
    expect((await project.node(['node_modules/truecov/dist/cli.js', 'who', 'src/sign.js:2'])).output).toBe(
      'a.test.js\nb.test.js\n',
    )
  })

  test('shards', async () => {
    const project = signProject(
      { attribution: true },
      { 'blobs/1.json': stored('shard-1/1.json'), 'blobs/2.json': stored('shard-1/2.json') },
    )
    // Vitest merges only the blobs of its own version.
    const { version } = JSON.parse(project.read('node_modules/vitest/package.json'))
    for (const name of ['blobs/1.json', 'blobs/2.json'])
      project.write({ [name]: project.read(name).replace('"5.1.2"', `"${version}"`) })
    expect((await project.cover(['--merge-reports=blobs']))['src/sign.js'].lines).toEqual({ 2: 2, 3: 1, 5: 1, 8: 0 })
    expect(JSON.parse(project.read('coverage/attribution.json'))).toEqual(JSON.parse(stored('attribution-1.json')))
  })
})

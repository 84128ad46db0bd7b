// What releases.test.js leaves out, on the last release of each major version of Vitest.
import fs from 'node:fs'
import { describe, expect, test } from 'vitest'
import {
  callSign,
  chromium,
  config,
  cover,
  Project,
  SIGN,
  signCounts,
  testFile,
  TWO_TESTS,
} from '../support/project.js'

const custom = { provider: 'custom', customProviderModule: 'truecov' }

describe.each(['vitest5', 'vitest4', 'vitest3'])('%s', host => {
  test('every pool with isolate off', async () => {
    const pools = ['forks', 'threads', 'vmThreads', 'vmForks']
    const shared = { isolate: false, maxWorkers: 1, minWorkers: 1 }
    const projects = pools.map(pool => ({ test: { name: pool, pool, ...shared } }))
    const options = config({ projects, ...shared })
    const files = await cover({ ...TWO_TESTS, 'c.test.js': callSign(2), 'vitest.config.mjs': options }, [], host)
    expect(files['src/sign.js']).toMatchObject(signCounts(2 * pools.length, pools.length))
  })

  test('as a custom provider, a Node project and a Chromium project over one file are added up', async () => {
    const projects = [
      { test: { name: 'node', include: ['a.test.js'] } },
      { test: { name: 'web', include: ['b.test.js', 'c.test.js'], browser: chromium(host) } },
    ]
    const project = new Project(
      {
        'src/sign.ts': SIGN.replace('(n)', '(n: number)'),
        'src/untested.js': SIGN,
        'a.test.js': callSign(1, './src/sign.ts'),
        'b.test.js': callSign(0, './src/sign.ts'),
        'c.test.js': callSign(-1, './src/sign.ts'),
        'vitest.config.mjs': config({ projects, coverage: custom }),
      },
      host,
    )
    const { output, files } = await project.run()
    expect(output).not.toMatch(/mixed versions|truecov:/)
    expect(files, output).toMatchObject({ 'src/sign.ts': signCounts(1, 2), 'src/untested.js': signCounts(0, 0) })
  })

  test.each(host === 'vitest5' ? [false, true] : [false])(
    'exact mode, and switching it with a warm cache (browser: %s)',
    async inBrowser => {
      const experimental = host === 'vitest4' ? { fsModuleCache: true } : undefined
      const project = new Project(
        {
          'src/a.ts': `
          export function pad(text: string, width = 8) {
            JSON.parse(text)
            return text.padEnd(width)
          }
        `,
          'a.test.js': testFile("import { pad } from './src/a.ts'", "expect(() => pad('{', 2)).toThrow()"),
          'vitest.config.mjs': config({ experimental, browser: inBrowser ? chromium(host) : undefined }),
        },
        host,
      )
      const guessed = { lines: { 2: 1, 3: 1 }, branches: { 1: [[1]] } }
      expect((await project.cover())['src/a.ts']).toMatchObject(guessed)
      expect((await project.cover(['--coverage.exact']))['src/a.ts']).toMatchObject({
        lines: { 2: 1, 3: 0 },
        branches: { 1: [[0]] },
      })
      expect((await project.cover())['src/a.ts']).toMatchObject(guessed)
    },
  )

  test('shards from different folders merge into the report of a single run', async () => {
    const files = {
      ...TWO_TESTS,
      'src/untested.js': SIGN,
      'vitest.config.mjs': config({ coverage: { attribution: true } }),
    }
    const whole = new Project(files, host)
    await whole.cover()
    const merging = new Project(files, host)
    fs.mkdirSync(merging.path('blobs'))
    for (const shard of [1, 2]) {
      const machine = new Project(files, host)
      await machine.cover([`--shard=${shard}/2`, '--reporter=blob', '--outputFile=blob.json'])
      fs.copyFileSync(machine.path('blob.json'), merging.path(`blobs/${shard}.json`))
    }
    const merged = await merging.run(['--merge-reports=blobs'])
    const withoutCoverage = await merging.node([merging.vitest, 'run', '--merge-reports=blobs'])
    expect(merged.output).not.toContain('truecov:')
    // Before 5, Vitest itself does not recognise test files from another folder, and exits 1.
    expect([merged.status, withoutCoverage.status]).toEqual(host === 'vitest5' ? [0, 0] : [1, 1])
    for (const name of ['coverage/coverage-final.json', 'coverage/attribution.json']) {
      expect(merging.read(name).replaceAll(merging.root, '')).toBe(whole.read(name).replaceAll(whole.root, ''))
    }

    fs.rmSync(merging.path('blobs/2.json'))
    const { status, output } = await merging.run(['--merge-reports=blobs', '--coverage.thresholds.lines=1'])
    expect(output).toContain('there is no coverage from shard 2/2')
    expect(status).toBe(1)
  })

  test('a worker that is killed is named, and no gate passes', async () => {
    const project = new Project(
      {
        'src/sign.js': SIGN,
        'a.test.js': testFile(
          "import './src/sign.js'",
          "await new Promise(done => setTimeout(done, 200))\nprocess.kill(process.pid, 'SIGKILL')",
        ),
        'vitest.config.mjs': config({
          dangerouslyIgnoreUnhandledErrors: true,
          coverage: { reportOnFailure: true, thresholds: { lines: 0 } },
        }),
      },
      host,
    )
    const { status, output } = await project.run()
    // Vitest 3's pool takes the whole run down with the worker.
    expect(output).toMatch(
      host === 'vitest3' ? /no coverage came from a.test.js|Channel closed/ : /no coverage came from a.test.js/,
    )
    expect(status).toBe(1)
  })
})

test('Vitest 3.2 keeps its own `all`, `extension` and globs', async () => {
  const project = new Project({ ...TWO_TESTS, 'src/deep/b.js': SIGN, 'src/c.ts': SIGN, 'other/d.js': SIGN }, 'vitest3')
  async function reported(coverage) {
    project.write({ 'vitest.config.mjs': config({ coverage }) })
    return Object.keys(await project.cover()).sort()
  }
  expect(await reported({ include: undefined })).toEqual(['other/d.js', 'src/c.ts', 'src/deep/b.js', 'src/sign.js'])
  expect(await reported({ include: undefined, all: false })).toEqual(['src/sign.js'])
  expect(await reported({ include: ['src'], extension: ['.ts'] })).toEqual(['src/c.ts'])
  expect(await reported({ include: ['src'], exclude: ['src/deep'] })).toEqual(['src/c.ts', 'src/sign.js'])
})

test('an unsupported version of Vitest gets a clear message', async () => {
  const project = new Project({
    'old/node_modules/vitest/package.json': '{ "type": "module", "exports": { "./node": "./node.js" } }',
    'old/node_modules/vitest/node.js': "export const version = '3.1.4'",
    'old/load.js': "await (await import('truecov')).default.getProvider()",
  })
  fs.cpSync(fs.realpathSync(project.path('node_modules/truecov')), project.path('old/node_modules/truecov'), {
    recursive: true,
  })
  const { status, output } = await project.node(['old/load.js'])
  expect(output).toContain('truecov: Vitest 3.1.4 is not supported')
  expect(status).toBe(1)
})

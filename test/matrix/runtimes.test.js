// Runtimes other than Node and Chromium, and pools that give no coverage.
import path from 'node:path'
import { describe, expect, test } from 'vitest'
import { chromium, code, config, Project, signCounts, signProject, testFile, TWO_TESTS } from '../support/project.js'
import { HOSTS } from '../support/setup.js'

describe('Cloudflare Workers', () => {
  const worker = {
    ...TWO_TESTS,
    'src/worker.ts': `
      import { DurableObject } from 'cloudflare:workers'
      import { sign } from './sign.js'
      export class Counter extends DurableObject {
        count: number = 0
        add(step: number) {
          if (step === 0) throw new RangeError()
          return (this.count += step)
        }
      }
      export default {
        async fetch(request: Request, env: any) {
          if (request.url.endsWith('/add')) {
            return Response.json(await env.COUNTER.getByName('one').add(2))
          }
          return new Response(sign(1))
        },
      }
    `,
    'c.test.js': testFile(
      "import { env, exports } from 'cloudflare:workers'",
      `
      const get = async name => (await exports.default.fetch('http://worker.invalid/' + name)).text()
      expect([await get('add'), await get('add'), await get('sign')]).toEqual(['2', '4', 'positive'])
      expect(await env.COUNTER.getByName('two').add(5)).toBe(5)
      `,
    ),
  }
  const plugin = (name, compatibilityFlags = []) => {
    const miniflare = { compatibilityDate: '2026-08-01', compatibilityFlags, durableObjects: { COUNTER: 'Counter' } }
    return {
      plugins: [
        code(`(await import('${name}')).cloudflareTest(${JSON.stringify({ main: './src/worker.ts', miniflare })})`),
      ],
    }
  }
  const counts = {
    'src/sign.js': signCounts(2, 1),
    'src/worker.ts': {
      statements: { 4: [2], 6: [3, 0], 7: [3], 12: [3], 13: [2], 15: [1] },
      functions: { 5: [3], 11: [3] },
      branches: { 6: [[0, 3]], 12: [[2, 1]] },
    },
  }

  test.each([false, true])('a Durable Object and the fetch handler, through the plugin (exact: %s)', async exact => {
    const project = new Project({
      ...worker,
      'vitest.config.mjs': config({ vite: plugin('@cloudflare/vitest-plugin'), coverage: { exact } }),
    })
    expect(await project.cover()).toMatchObject(counts)
  })

  describe('through vitest-pool-workers', () => {
    // Its Miniflare needs a later Node than the host's own.
    const run = flags =>
      new Project(
        { ...worker, 'vitest.config.mjs': config({ vite: plugin('@cloudflare/vitest-pool-workers', flags) }) },
        'vitest4',
      ).run([], { executable: process.execPath })

    test('with the two flags of the recipe', async () => {
      const { files, output } = await run(['enable_nodejs_inspector_module', 'enable_nodejs_inspector_local_dev'])
      expect(files, output).toMatchObject(counts)
    })

    test('without them, the flags are named', async () => {
      expect((await run([])).output).toMatch(
        /truecov: the root project gave no coverage[^]*enable_nodejs_inspector_local_dev/,
      )
    })
  })
})

test('Bun', async () => {
  const executable = path.join(HOSTS, 'vitest5/node_modules/.bin/bun')
  const project = signProject({}, { 'c.test.js': testFile('', 'expect(process.versions.bun).toBeDefined()') })
  expect((await project.cover([], { executable }))['src/sign.js']).toMatchObject(signCounts(1, 1))
})

describe('a project that gives no coverage is named, and no gate passes', () => {
  async function run(other, coverage, files) {
    const projects = [
      { test: { name: 'node', include: ['a.test.js'] } },
      { test: { name: 'other', include: ['b.test.js'], ...other } },
    ]
    const result = await new Project({
      ...TWO_TESTS,
      ...files,
      'vitest.config.mjs': config({ projects, coverage: { ...coverage, thresholds: { lines: 1 } } }),
    }).run()
    expect(result.files?.['src/sign.js'], result.output).toMatchObject(signCounts(1, 0))
    expect(result.status).toBe(1)
    return result.output
  }

  test('a pool that calls no coverage hook', async () => {
    const pool = code(
      `{ name: 'bare', createPoolWorker(options) {
      return new (class extends ForksPoolWorker {
        name = 'bare'
        send(message) {
          if (message.type === 'start') message.context.config.coverage = { enabled: false }
          super.send(message)
        }
      })(options)
    } }`.replace('ForksPoolWorker', 'globalThis.Forks'),
    )
    const output = await run({
      pool,
      name: code("((globalThis.Forks = (await import('vitest/node')).ForksPoolWorker), 'other')"),
    })
    expect(output).toMatch(/no coverage came from b.test.js in project "other"[^]*provider: 'istanbul'/)
  })

  // Firefox fails in the same place, since Playwright has CDP sessions for Chromium alone.
  test('a browser without CDP', async () => {
    const browser = chromium()
    const provider = code(
      `(original => ({ ...original, providerFactory: project => Object.assign(original.providerFactory(project), { getCDPSession: undefined }) }))(${atob(browser.provider.slice(6, -7))})`,
    )
    const output = await run(
      { browser: { ...browser, provider } },
      { provider: 'custom', customProviderModule: 'truecov' },
    )
    expect(output).toContain(
      'project "other (chromium)" gave no coverage, because its browser does not offer V8\'s profiler',
    )
  })
})

// The monorepo recipe of docs/ci.md, with the real Turborepo.
import fs from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { callSign, config, Project, SIGN, signCounts } from '../support/project.js'
import { HOSTS } from '../support/setup.js'

const docs = fs.readFileSync(new URL('../../docs/ci.md', import.meta.url), 'utf8')
const [, turboJson] = /```json\n(\{\n {2}"tasks"[^]*?)```/.exec(docs)

const workspace = (name, dependencies) => ({
  [`packages/${name}/package.json`]: JSON.stringify({
    name,
    version: '1.0.0',
    type: 'module',
    dependencies,
    scripts: { test: 'vitest run --coverage' },
  }),
  [`packages/${name}/vitest.config.mjs`]: config({
    coverage: { include: ['src/**', '**/packages/*/src/**'], allowExternal: true, reporter: ['truecov'] },
  }),
})

test('one report and one gate, whether a package ran or came from the cache', async () => {
  const project = new Project({
    'package.json': JSON.stringify({
      name: 'top',
      private: true,
      packageManager: 'npm@11.0.0',
      workspaces: ['packages/*'],
    }),
    'package-lock.json': '{ "lockfileVersion": 3, "packages": {} }',
    'turbo.json': turboJson,
    ...workspace('lib'),
    ...workspace('app', { lib: '*' }),
    'packages/lib/src/sign.js': SIGN,
    'packages/lib/a.test.js': callSign(1),
    'packages/app/src/index.js': "export { sign } from '../../lib/src/sign.js'\n",
    'packages/app/a.test.js': callSign(0, './src/index.js'),
    'packages/.gitignore': '.turbo\n',
  })
  project.commit()
  const env = {
    TURBO_TELEMETRY_DISABLED: '1',
    TURBO_NO_UPDATE_NOTIFIER: '1',
    npm_config_update_notifier: 'false',
    PATH: [path.join(HOSTS, 'vitest5/node_modules/.bin'), process.env.PATH].join(path.delimiter),
  }
  async function pipeline() {
    for (const name of ['lib', 'app'])
      fs.rmSync(project.path(`packages/${name}/coverage`), { recursive: true, force: true })
    const turbo = await project.node(
      [path.join(HOSTS, 'turbo/node_modules/turbo/bin/turbo'), 'run', 'test', '--no-daemon'],
      { env },
    )
    expect(turbo.status, turbo.output).toBe(0)
    const flags = ['--reporter=json', '--thresholds.lines=50', '--patch.base=main', '--patch.lines=90']
    const report = await project.node(['node_modules/truecov/dist/cli.js', 'report', 'packages/*/coverage', ...flags])
    expect(report.output).not.toContain('truecov:')
    expect(project.report()['packages/lib/src/sign.js']).toMatchObject(signCounts(1, 1))
    return { ...report, cached: /Cached: +(\d)/.exec(turbo.output)[1] }
  }

  expect(await pipeline()).toMatchObject({ status: 0, cached: '0' })
  project.write({ 'packages/app/src/new.js': 'console.log(1)\n' })
  expect(await pipeline()).toMatchObject({
    status: 1,
    cached: '1',
    output: expect.stringContaining('packages/app/src/new.js:1  not run'),
  })
})

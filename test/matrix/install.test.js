// The commands of docs/install.md, as written, outside the checkout. These tests need the npm registry.
// They are slow, so only some combinations run unless TRUECOV_INSTALLS=all is set.
import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import net from 'node:net'
import os from 'node:os'
import path from 'node:path'
import { pipeline } from 'node:stream'
import { promisify } from 'node:util'
import { afterAll, beforeAll, expect, inject, onTestFinished, test } from 'vitest'
import { childEnvironment, TWO_TESTS } from '../support/project.js'
import { HOSTS, unpack } from '../support/setup.js'

const GUIDE = fs.readFileSync('docs/install.md', 'utf8')
const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'truecov-install-')))
/** A copy of the source, and a stand-in whose build only copies, for tests that are about what happens around a build. */
const [source, standIn] = ['source', 'stand-in'].map(name => path.join(folder, name))

const MANAGERS = {
  npm: { command: 'npm', fromLock: 'npm ci', exec: 'npm exec --no --' },
  pnpm: { command: 'pnpm', program: 'pnpm/pnpm', fromLock: 'pnpm install --frozen-lockfile', exec: 'pnpm exec' },
  'Yarn 1': {
    command: 'yarn',
    program: 'yarn/bin/yarn.js',
    fromLock: 'yarn install --frozen-lockfile',
    exec: 'yarn -s',
    settings: { YARN_DISABLE_SELF_UPDATE_CHECK: 'true' },
  },
  'Yarn 4': {
    command: 'yarn',
    program: '@yarnpkg/cli-dist/bin/yarn.js',
    fromLock: 'yarn install --immutable',
    exec: 'yarn',
    settings: { YARN_ENABLE_TELEMETRY: '0' },
  },
}

const ALL = Object.keys(MANAGERS).flatMap(manager =>
  ['alone', 'in a workspace'].flatMap(layout => ['tarball', 'git URL'].map(from => [manager, layout, from])),
)
const isRoutine = ([manager, layout, from]) =>
  from === 'tarball' ? layout === 'in a workspace' : manager === 'npm' && layout === 'alone'

const SETTINGS = {
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  npm_config_prefer_offline: 'true',
  npm_config_update_notifier: 'false',
  pnpm_config_update_notifier: 'false',
}

async function shell(script, cwd, manager, more) {
  const others = process.env.PATH.split(path.delimiter).filter(each => !each.includes('node_modules'))
  const PATH = [path.join(folder, 'bin', manager), ...others].join(path.delimiter)
  const env = childEnvironment({ PATH, ...SETTINGS, ...MANAGERS[manager].settings, ...more })
  const { stdout } = await promisify(execFile)('bash', ['-euc', script], { cwd, env }).catch(error => {
    throw new Error(`${error.message}\n${error.stdout}`)
  })
  return stdout
}

function write(root, files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true })
    fs.writeFileSync(path.join(root, name), typeof content === 'string' ? content : JSON.stringify(content))
  }
}

beforeAll(async () => {
  for (const [manager, { command, program }] of Object.entries(MANAGERS)) {
    const bin = path.join(folder, 'bin', manager)
    fs.mkdirSync(bin, { recursive: true })
    fs.symlinkSync(process.execPath, path.join(bin, 'node'))
    if (program) fs.symlinkSync(path.join(HOSTS, 'managers/node_modules', program), path.join(bin, command))
  }
  const unneeded = /^(?:\.git|node_modules|dist|coverage|test|bench|docs|examples)$/
  for (const name of fs.readdirSync('.').filter(each => !unneeded.test(each))) {
    fs.cpSync(name, path.join(source, name), { recursive: true })
  }
  unpack(inject('tarball'), standIn)
  fs.rmSync(path.join(standIn, 'node_modules'), { recursive: true })
  fs.renameSync(path.join(standIn, 'dist'), path.join(standIn, 'built'))
  const { devDependencies: _, ...manifest } = JSON.parse(fs.readFileSync('package.json'))
  write(standIn, { 'package.json': { ...manifest, scripts: { prepare: 'rm -rf dist && cp -R built dist' } } })

  const identity = '-c user.name=truecov -c user.email=truecov@example.invalid -c commit.gpgsign=false'
  await shell('npm install --package-lock-only --ignore-scripts', standIn, 'npm')
  for (const each of [source, standIn])
    await shell(`git init -q; git add -A; git ${identity} commit -qm Copy`, each, 'npm')
})
afterAll(() => fs.rmSync(folder, { recursive: true }))

/** Yarn 4 takes no `file:` URL for a repository, so it gets one that is served on loopback. */
async function urlOf(repository, manager) {
  if (manager !== 'Yarn 4') return `git+file://${repository}`
  const server = net.createServer({ allowHalfOpen: true }, socket => {
    const args = ['daemon', '--inetd', '--export-all', '--log-destination=none', `--base-path=${folder}`]
    const daemon = spawn('git', args, { stdio: ['pipe', 'pipe', 'ignore'] })
    pipeline(socket, daemon.stdin, () => {})
    pipeline(daemon.stdout, socket, () => {})
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close())
  return `git://127.0.0.1:${server.address().port}/${path.basename(repository)}`
}

function commandsFor(manager, layout, from) {
  const section = GUIDE.split(/^## /m).find(each => each.startsWith(`${manager}\n`))
  const commands = section.match(/(?<=```sh\n)[^`]+/g)[layout === 'alone' ? 0 : 1]
  return from === 'tarball' ? commands.replace(/.*# from git only\n/, '') : commands
}

/** Writes a project as it is before the switch, and returns the folder that has the tests. */
function writeProject(root, manager, layout, hasStock) {
  const { vitest, vite } = Object.fromEntries(
    ['vitest', 'vite'].map(name => [name, JSON.parse(fs.readFileSync(`node_modules/${name}/package.json`)).version]),
  )
  const hasCatalog = manager === 'pnpm' && layout !== 'alone'
  const stock = hasStock && { '@vitest/coverage-v8': hasCatalog ? 'catalog:' : vitest }
  const app = layout === 'alone' ? root : path.join(root, 'packages/app')
  const manifest = { name: 'app', version: '1.0.0', private: true, type: 'module' }
  write(app, { ...TWO_TESTS, 'package.json': { ...manifest, devDependencies: { vitest, vite, ...stock } } })
  if (hasCatalog) {
    const workspace = `packages:\n  - packages/*\ncatalog:\n  '@vitest/coverage-v8': ${vitest}\n`
    write(root, { 'package.json': { private: true }, 'pnpm-workspace.yaml': workspace })
  } else if (app !== root) write(root, { 'package.json': { private: true, workspaces: ['packages/*'] } })
  return app
}

test.each(process.env.TRUECOV_INSTALLS === 'all' ? ALL : ALL.filter(isRoutine))(
  '%s, %s, from a %s',
  async (manager, layout, from) => {
    const { command, fromLock, exec } = MANAGERS[manager]
    const root = fs.mkdtempSync(path.join(folder, 'app-'))
    const app = writeProject(root, manager, layout, layout !== 'alone' || from === 'git URL')
    fs.copyFileSync(inject('tarball'), path.join(root, 'truecov.tgz'))
    const builds = from === 'git URL' && layout === 'alone'
    const TRUECOV = from === 'tarball' ? 'file:truecov.tgz' : await urlOf(builds ? source : standIn, manager)
    const again = builds ? [] : ['rm -rf node_modules packages/*/node_modules .pnp.* .yarn', fromLock]
    await shell([`${command} install`, commandsFor(manager, layout, from), ...again].join('\n'), root, manager, {
      TRUECOV,
    })

    const script = `${exec} vitest run --coverage --coverage.attribution\n${exec} truecov who src/sign.js:5`
    expect(await shell(script, app, manager)).toMatch(
      /Coverage report from v8 \(truecov\)[^]*sign\.js +\| +75 \| +100 \| +50[^]*\nb\.test\.js\n$/,
    )
  },
  900_000,
)

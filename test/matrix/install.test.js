// The README's install commands, as written, outside the checkout. These tests need the npm registry.
import { execFile } from 'node:child_process'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { promisify } from 'node:util'
import { afterAll, beforeAll, expect, inject, test } from 'vitest'
import { childEnvironment, TWO_TESTS } from '../support/project.js'
import { HOSTS } from '../support/setup.js'

const README = fs.readFileSync('README.md', 'utf8')
const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'truecov-install-')))
const repository = path.join(folder, 'truecov')

async function shell(script, cwd, more) {
  const others = process.env.PATH.split(path.delimiter).filter(each => !each.includes('node_modules'))
  const PATH = [path.join(folder, 'bin'), ...others].join(path.delimiter)
  const env = childEnvironment({ PATH, ...more })
  return (await promisify(execFile)('bash', ['-euc', script], { cwd, env })).stdout
}

beforeAll(async () => {
  fs.mkdirSync(path.join(folder, 'bin'))
  fs.symlinkSync(process.execPath, path.join(folder, 'bin/node'))
  for (const tool of ['pnpm', 'yarn']) {
    fs.symlinkSync(fs.realpathSync(path.join(HOSTS, 'vitest5/node_modules/.bin', tool)), path.join(folder, 'bin', tool))
  }
  for (const name of ['src', 'package.json', 'package-lock.json', 'tsconfig.json', 'tsdown.config.js', '.gitignore']) {
    fs.cpSync(name, path.join(repository, name), { recursive: true })
  }
  await shell(
    'git init -q && git add -A && git -c user.name=truecov -c user.email=truecov@example.invalid -c commit.gpgsign=false commit -qm Copy',
    repository,
  )
})
afterAll(() => fs.rmSync(folder, { recursive: true }))

const FROM_LOCK = { npm: 'npm ci', pnpm: 'pnpm install --frozen-lockfile', yarn: 'yarn install --frozen-lockfile' }

test.each([
  ['npm', 'tarball', 'a new project'],
  ['npm', 'tarball', 'place of stock'],
  ['npm', 'git URL', 'place of stock'],
  ['pnpm', 'tarball', 'place of stock'],
  ['pnpm', 'git URL', 'a new project'],
  ['yarn', 'tarball', 'a new project'],
  ['yarn', 'git URL', 'place of stock'],
])('%s, from a %s, in %s', async (tool, source, before) => {
  const root = fs.mkdtempSync(path.join(folder, 'app-'))
  fs.mkdirSync(path.join(root, 'src'))
  const files = { ...TWO_TESTS, 'package.json': '{ "name": "app", "private": true, "type": "module" }' }
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(path.join(root, name), text)
  await shell(`${tool} add -D vitest@5 vite@8 ${before === 'place of stock' ? '@vitest/coverage-v8@5' : ''}`, root)

  fs.copyFileSync(inject('tarball'), path.join(root, 'truecov.tgz'))
  const commands = README.split('\n').filter(
    line => line.startsWith(`${tool} `) && line.includes('@vitest/coverage-v8'),
  )
  const TRUECOV = source === 'tarball' ? 'file:truecov.tgz' : `git+file://${repository}`
  await shell([...commands, 'rm -rf node_modules', FROM_LOCK[tool]].join('\n'), root, { TRUECOV })

  const output = await shell(
    'node_modules/.bin/vitest run --coverage --coverage.attribution\nnode_modules/.bin/truecov who src/sign.js:5',
    root,
  )
  expect(output).toMatch(/Coverage report from v8 \(truecov\)[^]*sign\.js +\| +75 \| +100 \| +50[^]*\nb\.test\.js\n$/)
})

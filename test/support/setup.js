// Packs truecov and unpacks it into each host: a folder with one version of Vitest, as a user's project has.
import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'

const ROOT = path.resolve(import.meta.dirname, '../..')
export const HOSTS = path.join(ROOT, 'test/hosts')

export function pack(folder) {
  execFileSync('npm', ['pack', '--pack-destination', folder], { cwd: ROOT, stdio: 'pipe' })
  return path.join(
    folder,
    fs.readdirSync(folder).find(name => name.endsWith('.tgz')),
  )
}

/** Installs a host's locked packages, unless they are there already. */
export function installHost(host) {
  const lock = fs.readFileSync(path.join(host, 'package-lock.json'), 'utf8')
  const stamp = path.join(host, 'node_modules/.installed-from')
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, 'utf8') === lock) return
  execFileSync('npm', ['ci', '--loglevel=error'], { cwd: host, stdio: ['ignore', 'ignore', 'inherit'] })
  fs.writeFileSync(stamp, lock)
}

/** Its dependencies are links to the repository's, so that the tests need no registry for them. */
export function unpack(tarball, target) {
  fs.rmSync(target, { recursive: true, force: true })
  fs.mkdirSync(target, { recursive: true })
  execFileSync('tar', ['-xzf', tarball, '-C', target, '--strip-components=1'])
  for (const name of Object.keys(JSON.parse(fs.readFileSync(path.join(target, 'package.json'))).dependencies)) {
    const link = path.join(target, 'node_modules', name)
    fs.mkdirSync(path.dirname(link), { recursive: true })
    fs.symlinkSync(path.join(ROOT, 'node_modules', name), link, 'junction')
  }
}

/** Installs a host, with this build of truecov under both of its names. */
export function prepareHost(name, tarball) {
  const host = path.join(HOSTS, name)
  installHost(host)
  // Each of its workspaces is a host too.
  for (const folder of ['.', ...(JSON.parse(fs.readFileSync(path.join(host, 'package.json'))).workspaces ?? [])]) {
    fs.rmSync(path.join(host, folder, 'runs'), { recursive: true, force: true })
    for (const alias of ['@vitest/coverage-v8', 'truecov'])
      unpack(tarball, path.join(host, folder, 'node_modules', alias))
  }
}

export function setUpHosts(names, { provide }) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'truecov-pack-'))
  const tarball = pack(folder)
  for (const name of names) prepareHost(name, tarball)
  provide('tarball', tarball)
  return () => fs.rmSync(folder, { recursive: true })
}

export default project => setUpHosts(['vitest5'], project)

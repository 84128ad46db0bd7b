import { execFileSync, spawnSync } from 'node:child_process'
import fs from 'node:fs'

/** Programs that read coverage reports. Each has the name of its Debian package. */
const READERS = ['lcov', 'diff-cover']

/** Installs them for root on Debian. Elsewhere, their tests say what is missing. */
export function ensureReaders() {
  const missing = READERS.filter(name => spawnSync(name, ['--version']).error)
  if (missing.length === 0 || process.getuid?.() !== 0 || !fs.existsSync('/etc/debian_version')) return
  execFileSync('apt-get', ['update', '-qq'], { stdio: 'inherit' })
  execFileSync('apt-get', ['install', '-y', '-qq', '--no-install-recommends', ...missing], { stdio: 'inherit' })
}

export function runReader(name, args, cwd) {
  const { error, status, stdout, stderr } = spawnSync(name, args, { cwd, encoding: 'utf8' })
  if (error) throw new Error(`${name} cannot be started. Install it and put it on the PATH.`, { cause: error })
  return { status, stdout, stderr }
}

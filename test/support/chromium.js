import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { chromium } from 'playwright-core'

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'chrome.exe']

function findChromium() {
  const onPath = process.env.PATH.split(path.delimiter).flatMap(folder => NAMES.map(name => path.join(folder, name)))
  return process.env.CHROMIUM_PATH ?? [...onPath, chromium.executablePath()].find(file => fs.existsSync(file))
}

/** Installs a browser if there is none: the system's package for root on Debian, Playwright's build elsewhere. */
export function ensureChromium() {
  if (findChromium()) return
  const run = (command, ...args) => execFileSync(command, args, { stdio: 'inherit' })
  if (process.getuid?.() === 0 && fs.existsSync('/etc/debian_version')) {
    run('apt-get', 'update', '-qq')
    run('apt-get', 'install', '-y', '-qq', '--no-install-recommends', 'chromium')
  } else {
    run('npx', 'playwright-core', 'install', 'chromium')
  }
}

/** Playwright's launch options for a browser that makes no connection of its own. */
export function chromiumOptions() {
  const executablePath = findChromium()
  if (!executablePath) throw new Error('No Chromium found. Install it, or set CHROMIUM_PATH.')
  const args = [
    '--disable-gpu',
    '--disable-quic',
    '--no-first-run',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
  ]
  return { executablePath, args }
}

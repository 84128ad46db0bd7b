import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { pathToFileURL } from 'node:url'
import { chromiumOptions } from './chromium.js'
import { chromium, code } from './project.js'
import { HOSTS } from './setup.js'

function findFirefox() {
  const folders = process.env.PATH.split(path.delimiter)
  const onPath = ['firefox-esr', 'firefox'].flatMap(name => folders.map(folder => path.join(folder, name)))
  return process.env.FIREFOX_PATH ?? onPath.find(file => fs.existsSync(file))
}

/** Installs Debian's package if there is no Firefox, and this is root on Debian. */
export function ensureFirefox() {
  if (findFirefox() || process.getuid?.() !== 0 || !fs.existsSync('/etc/debian_version')) return
  execFileSync('apt-get', ['update', '-qq'], { stdio: 'inherit' })
  execFileSync('apt-get', ['install', '-y', '-qq', '--no-install-recommends', 'firefox-esr'], { stdio: 'inherit' })
}

/** Besides Playwright's own. Firefox needs no DNS for `localhost`, and without it can reach no service of its own. */
const OFFLINE = {
  'network.dns.disabled': true,
  'network.trr.mode': 5,
  'network.proxy.type': 0,
  'network.captive-portal-service.enabled': false,
  'browser.region.network.url': '',
  'browser.region.update.enabled': false,
  'dom.push.connection.enabled': false,
  'app.normandy.enabled': false,
  'toolkit.telemetry.enabled': false,
  'toolkit.telemetry.unified': false,
}

/** Playwright's launch options for the system's Firefox, which Playwright 1.61 drives over WebDriver BiDi. */
export function firefoxOptions() {
  const executablePath = findFirefox()
  if (!executablePath) throw new Error('No Firefox found. Install it, or set FIREFOX_PATH.')
  return { channel: 'moz-firefox', executablePath, firefoxUserPrefs: OFFLINE }
}

const REDIRECT = `export const resolve = (name, context, next) =>
  next(name, name === 'playwright' ? { ...context, parentURL: '${pathToFileURL(path.join(HOSTS, 'firefox/'))}' } : context)`

/** For the head of a config. Playwright 1.66 does not start the system's Firefox, so Vitest gets that of test/hosts/firefox. */
const OLDER_PLAYWRIGHT = `process.getBuiltinModule('node:module').register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(REDIRECT)}`)})`

/** One of `browser.instances`. `more` holds options of Playwright's browser context. */
export function instance(host, browser, more = {}) {
  const launch = browser === 'firefox' ? firefoxOptions() : chromiumOptions()
  if (host === 'vitest3') return { browser, launch, context: more }
  const options = JSON.stringify({ launchOptions: launch, contextOptions: more })
  return { browser, provider: code(`(await import('@vitest/browser-playwright')).playwright(${options})`) }
}

/** The `head` and `browser` of a config for these instances, all served by one server. */
export function inBrowsers(host = 'vitest5', instances = [instance(host, 'firefox')]) {
  return {
    head: OLDER_PLAYWRIGHT,
    browser: { ...chromium(host), provider: instances[0].provider ?? 'playwright', instances },
  }
}

/** Vitest refuses `provider: 'v8'` for a browser without V8. */
export const AS_CUSTOM = { provider: 'custom', customProviderModule: '@vitest/coverage-v8' }

// Writes a small project inside a host, and runs the real Vitest on it.
import { execFileSync, spawn } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { chromiumOptions } from './chromium.js'
import { byLine } from './report.js'
import { HOSTS } from './setup.js'

/** Removes the indentation that a template literal has from its place in a test, and its first line break. */
export function dedent(text) {
  if (!text.startsWith('\n')) return text
  const [indent] = /(?<=^\n) */.exec(text)
  return text.replaceAll(`\n${indent}`, '\n').slice(1).trimEnd() + '\n'
}

/** A test file that runs `body`, after `imports`. */
export function testFile(imports, body = '') {
  return `import { expect, test, vi } from 'vitest'\n${dedent(imports)}\ntest('runs', async () => {\n${dedent(body)}\n})\n`
}

/** Source code to put in a config as it stands. */
export const code = text => `<code>${Buffer.from(text).toString('base64')}</code>`

/** A config with JSON output over `src`. `head` is code that comes before it. */
export function config({ coverage, head = '', vite, ...test } = {}) {
  const options = {
    ...vite,
    test: { ...test, coverage: { provider: 'v8', include: ['src/**'], reporter: ['json'], ...coverage } },
  }
  const json = JSON.stringify(options, null, 1).replace(/"<code>(.*?)<\/code>"/g, (_, text) =>
    Buffer.from(text, 'base64').toString(),
  )
  return `${dedent(head)}\nexport default ${json}\n`
}

/** The `browser` option for headless Chromium. */
export function chromium(host = 'vitest5', more = {}) {
  const common = { enabled: true, headless: true, screenshotFailures: false, ...more }
  const launch = chromiumOptions()
  if (host === 'vitest3') return { ...common, provider: 'playwright', instances: [{ browser: 'chromium', launch }] }
  const provider = code(
    `(await import('@vitest/browser-playwright')).playwright(${JSON.stringify({ launchOptions: launch })})`,
  )
  return { ...common, provider, instances: [{ browser: 'chromium' }] }
}

/** The host's own Node if it has one, so that the hosts cover Node 20, 22 and 24 between them. */
export function nodeOf(host) {
  const own = path.join(HOSTS, host, 'node_modules/node/bin/node')
  return fs.existsSync(own) ? own : process.execPath
}

export function childEnvironment(more) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(?:VITEST|NODE_ENV$|TEST$|MODE$|npm_|GITHUB_|FORCE_COLOR|CI$|AI_AGENT|CLAUDE)/.test(name),
  )
  return {
    ...Object.fromEntries(inherited),
    NO_COLOR: '1',
    WRANGLER_SEND_METRICS: 'false',
    CLOUDFLARE_CF_FETCH_ENABLED: 'false',
    DO_NOT_TRACK: '1',
    ...more,
  }
}

export class Project {
  constructor(files = {}, host = 'vitest5') {
    this.host = host
    const runs = path.join(HOSTS, host, 'runs')
    fs.mkdirSync(runs, { recursive: true })
    this.root = fs.mkdtempSync(path.join(runs, 'p-'))
    // Links to each package keep the project's caches its own. Vite serves them because the host has `workspaces`.
    const modules = path.join(HOSTS, host, 'node_modules')
    fs.mkdirSync(this.path('node_modules'))
    for (const name of fs.readdirSync(modules).filter(each => !each.startsWith('.'))) {
      fs.symlinkSync(path.join(modules, name), this.path(`node_modules/${name}`), 'junction')
    }
    this.write({ 'package.json': '{ "type": "module" }', 'vitest.config.mjs': config(), ...files })
  }

  path(name) {
    return path.join(this.root, name)
  }

  write(files) {
    for (const [name, text] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(this.path(name)), { recursive: true })
      fs.writeFileSync(this.path(name), typeof text === 'string' ? dedent(text) : text)
    }
  }

  read(name) {
    return fs.readFileSync(this.path(name), 'utf8')
  }

  has(name) {
    return fs.existsSync(this.path(name))
  }

  git(...args) {
    const identity = [
      '-c',
      'user.name=truecov',
      '-c',
      'user.email=truecov@example.invalid',
      '-c',
      'commit.gpgsign=false',
    ]
    return execFileSync('git', [...identity, ...args], { cwd: this.root, encoding: 'utf8', stdio: 'pipe' })
  }

  /** Makes the project a repository whose `main` holds the files written so far. */
  commit() {
    this.write({ '.gitignore': 'node_modules\ncoverage\n.vitest*\nblobs\n' })
    this.git('init', '-q', '-b', 'main')
    this.git('add', '-A')
    this.git('commit', '-q', '-m', 'Start')
  }

  /** Starts Node in the project. `done` resolves to its exit code and output. */
  start(args, { env, executable = nodeOf(this.host), ...options } = {}) {
    const child = spawn(executable, args, { cwd: this.root, env: childEnvironment(env), timeout: 240_000, ...options })
    let output = ''
    for (const stream of [child.stdout, child.stderr]) stream.on('data', chunk => (output += chunk))
    const done = new Promise((resolve, reject) =>
      child.on('error', reject).on('close', status => resolve({ status, output })),
    )
    return { child, done, output: () => output }
  }

  node(args, options) {
    return this.start(args, options).done
  }

  get vitest() {
    return path.join(HOSTS, this.host, 'node_modules/vitest/vitest.mjs')
  }

  /** `vitest run --coverage`. `files` is the JSON report by line, if one was written. */
  async run(args = [], options) {
    const result = await this.node([this.vitest, 'run', '--coverage.enabled', ...args], options)
    return { ...result, files: this.report() }
  }

  report(name = 'coverage/coverage-final.json') {
    if (!this.has(name)) return undefined
    const entries = Object.entries(JSON.parse(this.read(name)))
    return Object.fromEntries(entries.map(([file, data]) => [path.relative(this.root, file), byLine(data)]))
  }

  /** Runs, and returns the report of a run that must pass with no message from truecov. */
  async cover(args, options) {
    const { status, output, files } = await this.run(args, options)
    if (status !== 0 || !files || output.includes('truecov:'))
      throw new Error(`The run was not clean (exit ${status}):\n${output}`)
    return files
  }
}

export function cover(files, args, host) {
  return new Project(files, host).cover(args)
}

export const SIGN = dedent(`
  export function sign(n) {
    if (n > 0) {
      return 'positive'
    }
    return 'other'
  }
  export function unused(n) {
    return n * 2
  }
`)

/** What SIGN's report holds after so many calls of each kind. */
export function signCounts(positive, other) {
  return {
    lines: { 2: positive + other, 3: positive, 5: other, 8: 0 },
    branches: { 2: [[positive, other]] },
    functions: { 1: [positive + other], 7: [0] },
  }
}

export const callSign = (n, from = './src/sign.js') => testFile(`import { sign } from '${from}'`, `sign(${n})`)

/** SIGN, with one test file for each of its arms. */
export const TWO_TESTS = { 'src/sign.js': SIGN, 'a.test.js': callSign(1), 'b.test.js': callSign(0) }

/** A project of TWO_TESTS with these coverage options. */
export function signProject(coverage, files, host) {
  return new Project({ ...TWO_TESTS, 'vitest.config.mjs': config({ coverage }), ...files }, host)
}

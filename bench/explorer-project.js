// A workload of the benchmark as a project that this checkout's build covers.
import { execFileSync, spawnSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { ensureChromium } from '../test/support/chromium.js'
import { childEnvironment, config } from '../test/support/project.js'
import { installHost } from '../test/support/setup.js'

const HOST = import.meta.dirname
export const BUILD = path.join(HOST, '../dist/index.js')

/** `run` takes Vitest's settings, and gives its exit code and output. */
export function setUp({ files, borrows, settings }) {
  ensureChromium()
  installHost(HOST)
  execFileSync('npm', ['run', 'prepare'], { cwd: path.dirname(HOST), stdio: 'pipe' })
  const root = path.join(HOST, 'runs', borrows)
  fs.rmSync(root, { recursive: true, force: true })
  fs.cpSync(path.join(HOST, 'node_modules', borrows, 'src'), path.join(root, 'src'), { recursive: true })

  function write(name, text) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true })
    fs.writeFileSync(path.join(root, name), text)
  }
  for (const [name, text] of Object.entries({ ...files, 'package.json': '{ "type": "module" }' })) write(name, text)

  function run({ coverage, ...more }) {
    const own = { enabled: true, provider: 'custom', customProviderModule: BUILD, ...coverage }
    write('vitest.config.mjs', config({ testTimeout: 120_000, ...settings, ...more, coverage: own }))
    const command = [path.join(HOST, 'node_modules/vitest/vitest.mjs'), 'run']
    const { status, stdout, stderr } = spawnSync(process.execPath, command, {
      cwd: root,
      env: childEnvironment(),
      encoding: 'utf8',
    })
    return { status, output: stdout + stderr }
  }
  return { root, write, run }
}

// Runs a project's tests once with each provider, and keeps what each run reported.
import { execFileSync, spawnSync } from 'node:child_process'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { pack, unpack } from '../../support/setup.js'
import { copyTree, findUp, workspaceOf } from './copy.js'

export const ARMS = {
  istanbul: { provider: 'istanbul', isPublished: true },
  stock: { provider: 'v8', isPublished: true },
  truecov: { provider: 'v8', flags: ['--coverage.exact=false'] },
  exact: { provider: 'v8', flags: ['--coverage.exact'] },
}

const readJson = file => JSON.parse(fs.readFileSync(file, 'utf8'))

/** Vitest's own two providers at its version. Without their peers, so that they find the project's Vitest. */
function installPublished(tools, version) {
  fs.mkdirSync(tools, { recursive: true })
  fs.writeFileSync(path.join(tools, 'package.json'), '{ "private": true, "workspaces": [] }')
  const packages = ['istanbul', 'v8'].map(name => `@vitest/coverage-${name}@${version}`)
  const flags = ['--legacy-peer-deps', '--ignore-scripts', '--no-audit', '--no-fund', '--prefer-offline']
  execFileSync('npm', ['install', ...flags, ...packages], { cwd: tools, stdio: 'pipe' })
}

class Copy {
  constructor(project, scratch) {
    const workspace = workspaceOf(project)
    this.scratch = scratch
    this.root = path.join(scratch, path.basename(workspace))
    copyTree(workspace, this.root)
    this.folder = path.join(this.root, path.relative(workspace, project))
    this.modules = path.join(findUp(this.folder, 'node_modules/vitest'), 'node_modules')
    this.vitest = fs.realpathSync(path.join(this.modules, 'vitest'))
    this.version = readJson(path.join(this.vitest, 'package.json')).version
  }

  /** Puts the provider where Vitest looks for it, and where the project's root does. With pnpm these differ. */
  #install({ provider, isPublished }) {
    const name = `@vitest/coverage-${provider}`
    const tools = path.join(this.modules, isPublished ? '.published' : '.truecov')
    const target = path.join(tools, 'node_modules', name)
    if (!fs.existsSync(target)) {
      if (isPublished) installPublished(tools, this.version)
      else unpack(pack(this.scratch), target)
    }
    for (const modules of [path.join(this.folder, 'node_modules'), this.modules, path.dirname(this.vitest)]) {
      const link = path.join(modules, name)
      fs.rmSync(link, { recursive: true, force: true })
      fs.mkdirSync(path.dirname(link), { recursive: true })
      fs.symlinkSync(target, link, 'junction')
    }
  }

  run(name, vitestArguments) {
    const arm = ARMS[name]
    this.#install(arm)
    const out = path.join(this.scratch, `${name}.out`)
    const flags = [
      ...['enabled', 'reportOnFailure', 'reporter=json', `provider=${arm.provider}`].map(flag => `--coverage.${flag}`),
      `--coverage.reportsDirectory=${out}/coverage`,
      // With its cache, Vitest would order each run's test files by the results of the run before.
      '--no-cache',
      '--reporter=json',
      `--outputFile=${out}/tests.json`,
      ...(arm.flags ?? []),
    ]
    const PATH = [path.join(this.modules, '.bin'), process.env.PATH].join(path.delimiter)
    const { stdout, stderr } = spawnSync(
      process.execPath,
      [path.join(this.vitest, 'vitest.mjs'), 'run', ...vitestArguments, ...flags],
      { cwd: this.folder, encoding: 'utf8', maxBuffer: 2 ** 30, env: { ...process.env, PATH, NO_COLOR: '1' } },
    )
    const output = stdout + stderr
    const report = path.join(out, 'coverage/coverage-final.json')
    if (!fs.existsSync(report)) throw new Error(`The run with ${name} wrote no report:\n${output.slice(-4000)}`)
    const { numPassedTests, numFailedTests, testResults } = readJson(path.join(out, 'tests.json'))
    return {
      vitest: this.version,
      passed: numPassedTests,
      failed: numFailedTests,
      failedFiles: testResults.filter(({ status }) => status === 'failed').length,
      messages: output.match(/truecov: .*/g) ?? [],
      files: Object.fromEntries(
        Object.entries(readJson(report)).map(([file, record]) => [path.relative(this.folder, file), record]),
      ),
    }
  }
}

/** The result of each arm. Those of the published providers are read from the folder `keep`, if it has them. */
export function runArms(project, { vitestArguments = [], keep, onStart = () => {} } = {}) {
  const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'truecov-compare-')))
  try {
    const copy = new Copy(project, scratch)
    const results = {}
    for (const [name, { isPublished }] of Object.entries(ARMS)) {
      const kept = keep && path.join(keep, `${name}.json`)
      if (kept && isPublished && fs.existsSync(kept)) {
        results[name] = readJson(kept)
        continue
      }
      onStart(name)
      results[name] = copy.run(name, vitestArguments)
      if (!kept) continue
      fs.mkdirSync(keep, { recursive: true })
      fs.writeFileSync(kept, JSON.stringify(results[name]))
    }
    return results
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true })
  }
}

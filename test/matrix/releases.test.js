// One project that uses most of truecov, on the first and the last release of each minor version of Vitest.
import fs from 'node:fs'
import path from 'node:path'
import { describe, expect, test } from 'vitest'
import { VITESTS_OPTIONS } from '../../src/provider/vitest.ts'
import { callSign, chromium, config, Project, SIGN, signCounts, testFile } from '../support/project.js'
import { HOSTS } from '../support/setup.js'

const RELEASES = [
  ['3.2.0', 'releases/3.2.0'],
  ['3.2.7', 'vitest3'],
  ['4.0.0', 'releases/4.0.0'],
  ['4.0.18', 'releases/4.0.18'],
  ['4.1.0', 'releases/4.1.0'],
  ['4.1.12', 'vitest4'],
  ['5.0.0', 'releases/5.0.0'],
  ['5.0.5', 'releases/5.0.5'],
  ['5.1.0', 'releases'],
  ['5.1.2', 'vitest5'],
]

const STARTERS = `import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { Worker } from 'node:worker_threads'
import { sign } from './src/sign.js'`
const STARTS = `sign(1)
execFileSync(process.execPath, ['child.js'])
await once(new Worker('./child.js', { execArgv: [] }), 'exit')`

const PAD = `
  export function pad(text: string, width = 8) {
    JSON.parse(text)
    return text.padEnd(width)
  }
`

function projectOn(version, host) {
  const inline = (name, options) => ({ test: { name, include: [`${name}.test.js`], ...options } })
  const projects = [
    inline('forks', { pool: 'forks', coverage: { thresholds: { lines: 1 } } }),
    inline('threads', { pool: 'threads' }),
    inline('vmForks', { pool: 'vmForks' }),
    './vm/vitest.config.mjs',
    inline('web', { browser: chromium(version.startsWith('3.') ? 'vitest3' : host) }),
  ]
  const coverage = { exact: true, attribution: true, autoAttachSubprocess: true, thresholds: { lines: 99, branch: 1 } }
  const throws = ["import { pad } from './src/pad.ts'", "expect(() => pad('{', 2)).toThrow()"]
  const project = new Project(
    {
      'vitest.config.mjs': config({ projects, coverage }),
      'vm/vitest.config.mjs': config({ name: 'vmThreads', pool: 'vmThreads', coverage: { exclude: ['old/**'] } }),
      'src/sign.js': SIGN,
      'src/pad.ts': PAD,
      'src/untested.js': SIGN,
      'child.js': "import { sign } from './src/sign.js'\nsign(1)",
      'forks.test.js': testFile(STARTERS, STARTS),
      'threads.test.js': testFile(`${STARTERS}\n${throws[0]}`, `${STARTS}\n${throws[1]}`),
      'vmForks.test.js': callSign(1),
      'vm/vmThreads.test.js': callSign(1, '../src/sign.js'),
      'web.test.js': testFile(`import { sign } from './src/sign.js'\n${throws[0]}`, `sign(0)\n${throws[1]}`),
    },
    host,
  )
  project.commit()
  project.git('switch', '-qc', 'work')
  project.write({ 'src/untested.js': `${SIGN}export const added = 1\n` })
  project.git('commit', '-qam', 'Work')
  return project
}

const GATE = ['--coverage.patch.base=main', '--coverage.patch.lines=90']

describe.each(RELEASES)('Vitest %s', (version, host) => {
  const folder = path.join(HOSTS, host, 'node_modules/vitest')

  test('is installed, and has no coverage option that truecov would call unknown', () => {
    expect(JSON.parse(fs.readFileSync(path.join(folder, 'package.json'))).version).toBe(version)
    const types = fs.globSync('dist/**/*.d.ts', { cwd: folder }).map(name => fs.readFileSync(path.join(folder, name)))
    const bodies = types.join('').match(/^interface (?:Base)?Coverage(?:V8|Istanbul)?Options\b.*\{\n[^]*?^\}/gm)
    const names = bodies.join('').match(/(?<=^(?:\t| {2}))\w+(?=\??:)/gm)
    expect(names).toContain('reportsDirectory')
    expect([...VITESTS_OPTIONS, 'autoAttachSubprocess']).toEqual(expect.arrayContaining(names))
  })

  test('every pool, Chromium and subprocesses add up, the gates judge them, and a merge gives the same', async () => {
    const project = projectOn(version, host)
    const blob = ['--reporter=default', '--reporter=blob', '--outputFile.blob=blobs/1.json']
    const { status, output, files } = await project.run([...GATE, ...blob])
    expect(output).toMatch(/Tests +5 passed/)
    expect(files, output).toEqual({
      // Four pools, two of which start a process and a thread.
      'src/sign.js': expect.objectContaining(signCounts(8, 1)),
      'src/pad.ts': expect.objectContaining({ lines: { 2: 2, 3: 0 }, branches: { 1: [[0]] } }),
      'src/untested.js': expect.objectContaining({ functions: { 1: [0], 7: [0] } }),
    })
    const verdicts = text => text.match(/^(?:truecov|ERROR): .*|mixed versions/gm)
    expect(verdicts(output)).toEqual([
      'truecov: coverage.thresholds.branch is not an option, so it has no effect.',
      'truecov: Vitest ignores the coverage options of a project, and the project "forks" sets coverage.thresholds, vm/vitest.config.mjs sets coverage.exclude.',
      'ERROR: Coverage for lines (36.36%) does not meet global threshold (99%)',
      'ERROR: Coverage for changed lines (0%) does not meet patch threshold (90%)',
    ])
    expect(status).toBe(1)

    const written = () => ['coverage-final.json', 'attribution.json'].map(name => project.read(`coverage/${name}`))
    const direct = written()
    fs.rmSync(project.path('coverage'), { recursive: true })
    const merged = await project.run([...GATE, '--merge-reports=blobs'])
    expect(verdicts(merged.output)).toEqual(verdicts(output))
    expect(written()).toEqual(direct)
  })

  test('--changed limits the report, and the gate names what that hides', async () => {
    const project = projectOn(version, host)
    project.write({ 'vitest.config.mjs': config({ include: ['vmForks.test.js'] }) })
    project.git('commit', '-qam', 'One project')
    project.write({ 'src/sign.js': `${SIGN}// edited\n` })
    const { status, output, files } = await project.run([...GATE, '--changed'])
    expect(files, output).toEqual({ 'src/sign.js': expect.objectContaining(signCounts(1, 0)) })
    expect(output).toContain('1 changed file that this partial report does not have: src/untested.js.')
    expect(status).toBe(1)
  })
})

// The options and the ways of using the provider that differ between versions of Vitest.
import fs from 'node:fs'
import path from 'node:path'
import { describe, expect, test } from 'vitest'
import { Project, SIGN, signCounts, signProject, TWO_TESTS } from '../support/project.js'

test.each([
  ['vitest5', '--coverage.changed=HEAD'],
  ['vitest5', '--changed=HEAD'],
  ['vitest4', '--coverage.changed=HEAD'],
])('%s with %s', async (host, flag) => {
  const project = signProject({}, { 'src/same.js': SIGN, 'src/edited.js': SIGN }, host)
  project.commit()
  project.write({ 'src/sign.js': `${SIGN}// edited\n`, 'src/edited.js': `${SIGN}// edited\n` })
  expect(Object.keys(await project.cover([flag])).sort()).toEqual(['src/edited.js', 'src/sign.js'])
})

const settings = (lines, functions) => `{ test: { coverage: { include: ['src/**'], thresholds: {
    autoUpdate: true,   lines:${lines}, // why
    'src/*.js': { functions: ${functions} } } } } }`
test.each([
  ['vitest5', text => `const config = ${text} satisfies object\nexport default config`],
  ['vitest4', text => `import { mergeConfig } from 'vitest/config'\nexport default mergeConfig({}, ${text})`],
  ['vitest3', text => `export default () => { return ${text} }`],
])('autoUpdate changes only the numbers on %s', async (host, wrap) => {
  const project = new Project({ ...TWO_TESTS, 'vitest.config.ts': wrap(settings(10, -5)) }, host)
  fs.rmSync(project.path('vitest.config.mjs'))
  await project.cover()
  expect(project.read('vitest.config.ts')).toBe(wrap(settings(75, -1)))
})

test.each(['vitest4', 'vitest3'])('two runs at once on %s, which has no lock, keep their own counts', async host => {
  const project = signProject({ reporter: ['text-lcov'] }, {}, host)
  const [a, b] = await Promise.all([project.run(['a.test.js']), project.run(['b.test.js'])])
  expect(a).toMatchObject({ status: 0, output: expect.stringContaining('DA:3,1\nDA:5,0') })
  expect(b).toMatchObject({ status: 0, output: expect.stringContaining('DA:3,0\nDA:5,1') })
})

describe.each(['vitest5', 'vitest4', 'vitest3'])('%s', host => {
  test('a subclass of the provider', async () => {
    const project = signProject(
      { provider: 'custom', customProviderModule: './provider.js' },
      {
        'src/hidden.js': SIGN,
        'provider.js': `
          import base from '@vitest/coverage-v8'
          export default {
            ...base,
            async getProvider() {
              const { V8CoverageProvider } = await import('@vitest/coverage-v8/dist/provider.js')
              return new (class extends V8CoverageProvider {
                async generateCoverage(context) {
                  const map = this.createCoverageMap()
                  map.merge(await super.generateCoverage(context))
                  map.filter(path => !path.endsWith('hidden.js'))
                  const { exports } = await this.parseConfigModule('vitest.config.mjs')
                  console.log('seen:', this.name, typeof this.version, exports.default.test.coverage.provider)
                  return map
                }
              })()
            },
          }
        `,
      },
      host,
    )
    const { output, files } = await project.run()
    expect(output).toContain('seen: v8 string custom')
    expect(files).toEqual({ 'src/sign.js': expect.objectContaining(signCounts(1, 1)) })
  })

  test("the programmatic API and reporters get Istanbul's CoverageMap", async () => {
    const program = `
      import { startVitest } from 'vitest/node'
      const onCoverage = map => console.log('lines:', JSON.stringify(map.fileCoverageFor(map.files()[0]).getLineCoverage()), map.getCoverageSummary().lines.pct)
      await startVitest('test', [], { watch: false, coverage: { enabled: true }, reporters: [{ onCoverage }] })
    `
    const { status, output } = await signProject({}, { 'run.js': program }, host).node(['run.js'])
    expect(output).toContain('lines: {"2":2,"3":1,"5":1,"8":0} 75')
    expect(status).toBe(0)
  })

  test("truecov's options are typed in a config", async () => {
    const text = coverage => `
      import type { ScriptCoverageWithOffset } from '@vitest/coverage-v8'
      import { defineConfig } from 'vitest/config'
      export const offsetOf = (script: ScriptCoverageWithOffset): number => script.startOffset
      export default defineConfig({ test: { coverage: { provider: 'v8', ${coverage} } } })
    `
    const compilerOptions = { strict: true, noEmit: true, module: 'nodenext', skipLibCheck: true, types: [] }
    const project = new Project(
      {
        'tsconfig.json': JSON.stringify({ compilerOptions, include: ['*.ts'] }),
        'good.ts': text(
          "exact: true, attribution: true, autoAttachSubprocess: true, import: ['a/*.json'], patch: { base: 'main', lines: 90 }, reporter: ['text', 'github', ['markdown', { file: 'a.md' }]]",
        ),
        'bad.ts': text("exact: 'yes'"),
      },
      host,
    )
    const { output } = await project.node([path.resolve('node_modules/typescript/bin/tsc')])
    expect(output.match(/^\S+(?=\(\d)/gm), output).toEqual(['bad.ts'])
  })
})

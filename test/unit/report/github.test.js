import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import libCoverage from 'istanbul-lib-coverage'
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { reportToGithub } from '../../../src/report/review/github.ts'

const MIB = 1024 * 1024
const one = { covered: 0, total: 1 }
const tallies = { lines: one, statements: one, functions: one, branches: one }
let folder, summary

function spot(from, to = from, reason = 'not run') {
  const first = { number: from, gitNumber: from }
  return { first, last: to === from ? first : { number: to, gitNumber: to }, reason }
}

async function report(spotsByName) {
  const files = Object.entries(spotsByName ?? {}).map(([name, spots]) => ({ name, spots, tallies }))
  const patch = spotsByName && { base: 'main', commit: 'abcdef0', files, tallies, thresholds: [], gaps: [], notes: [] }
  const printed = []
  const print = text => printed.push(text)
  const map = libCoverage.createCoverageMap()
  await reportToGithub({ map, root: '/app', thresholds: [], incomplete: [], log: print, error: print }, patch)
  return printed
}

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'truecov-github-'))
  summary = join(folder, 'summary.md')
  vi.stubEnv('GITHUB_STEP_SUMMARY', summary)
})

afterEach(() => {
  vi.unstubAllEnvs()
  rmSync(folder, { recursive: true })
})

test('neighbouring lines share an annotation', async () => {
  expect(await report({ 'a.js': [spot(2, 2, 'branch not taken'), spot(3, 5), spot(9)], 'b.js': [spot(10)] })).toEqual([
    '::warning file=a.js,line=2,endLine=5,title=Uncovered change::Line 2: branch not taken%0ALines 3-5: not run',
    '::warning file=a.js,line=9,endLine=9,title=Uncovered change::Line 9: not run',
    '::warning file=b.js,line=10,endLine=10,title=Uncovered change::Line 10: not run',
  ])
})

test('a file name stays inside its property', async () => {
  const [line] = await report({ 'ä 5%,line=1\r\n::error::.js': [spot(2)] })
  expect(line).toContain('::warning file=ä 5%25%2Cline=1%0D%0A%3A%3Aerror%3A%3A.js,line=2,')
})

test('prints ten warnings, code that did not run first, and counts the rest', async () => {
  const partial = Array.from({ length: 12 }, (_, index) => spot(2 * index + 1, undefined, 'branch not taken'))
  const printed = await report({ 'a.js': partial, 'b.js': [spot(1)] })
  expect(printed).toHaveLength(11)
  expect(printed[0]).toContain('file=b.js')
  expect(printed[10]).toMatch(/^::notice .*::Left out 3 annotations/)
})

test('without coverage.patch, it says what annotations need and still appends the summary', async () => {
  writeFileSync(summary, 'Earlier')
  expect(await report()).toEqual([expect.stringContaining('Annotations need coverage.patch.base')])
  expect(readFileSync(summary, 'utf8')).toMatch(/^Earlier\n\n## Coverage/)
})

test('the summary takes only the room that is left', async () => {
  writeFileSync(summary, 'x'.repeat(MIB - 3000))
  await report(Object.fromEntries(Array.from({ length: 500 }, (_, index) => [`${index}.js`, [spot(1)]])))
  expect(statSync(summary).size).toBeLessThanOrEqual(MIB)
  expect(readFileSync(summary, 'utf8').slice(-100)).toContain('Left out to fit')
})

test('a full summary is left alone', async () => {
  writeFileSync(summary, 'x'.repeat(MIB))
  expect(await report({})).toEqual([expect.stringContaining('limit of 1 MiB')])
  expect(statSync(summary).size).toBe(MIB)
})

test('a summary that cannot be written is a problem', async () => {
  vi.stubEnv('GITHUB_STEP_SUMMARY', folder)
  await expect(report({})).rejects.toThrow('The job summary could not be written')
})

import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import libCoverage from 'istanbul-lib-coverage'
import { expect, onTestFinished, test } from 'vitest'
import { review } from '../../../src/report/review/index.ts'
import { renderMarkdown } from '../../../src/report/review/markdown.ts'

const request = { map: libCoverage.createCoverageMap(), root: '/app', reporters: [], thresholds: [], incomplete: [] }
const none = { covered: 0, total: 0 }
const tallies = (covered, total) => ({ lines: { covered, total }, statements: none, functions: none, branches: none })
const met = { scope: 'global', key: 'lines', threshold: 80, actual: 85, met: true }

function changed(name, uncovered = 2) {
  const spots = [{ first: { number: 3 }, last: { number: 2 + uncovered }, reason: 'not run' }]
  return { name, tallies: tallies(2, 2 + uncovered), spots }
}

function patchOf(files) {
  return { base: 'main', commit: 'abcdef012', files, tallies: tallies(2, 4), thresholds: [], gaps: [], notes: [] }
}

async function run(reporters, prepare = () => {}) {
  const folder = mkdtempSync(join(tmpdir(), 'truecov-markdown-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  const directory = join(folder, 'coverage')
  prepare(directory)
  const errors = []
  const passed = await review({ ...request, directory, reporters, error: text => errors.push(text) })
  return { passed, error: errors.join('\n'), read: name => readFileSync(join(directory, name), 'utf8') }
}

test('gives the verdict, the totals, the thresholds and the changed files', () => {
  const thresholds = [
    met,
    { scope: 'per-file', file: '/app/a.js', key: 'branches', threshold: -1, actual: 3, met: false },
    { ...met, scope: 'per-file', file: '/app/b.js' },
  ]
  expect(renderMarkdown({ ...request, thresholds }, patchOf([changed('src/a.js')]), 65_000)).toBe(`## Coverage

**Failed:** 1 of 3 thresholds missed.

|  | Lines | Statements | Functions | Branches |
| --- | --- | --- | --- | --- |
| All files | none | none | none | none |
| Changed code | 50% (2/4) | none | none | none |

Coverable code changed in 1 file since \`main\` (merge base \`abcdef0\`).

### Thresholds

| Scope | Metric | Required | Actual | Result |
| --- | --- | --- | --- | --- |
| \`a.js\` | branches | at most 1 uncovered | 3 uncovered | **missed** |
| All files | lines | 80% | 85% | met |
| 1 more per file |  |  |  | met |

### Changed files

| File | Changed lines | Changed branches | Not run | Partly run |
| --- | --- | --- | --- | --- |
| \`src/a.js\` | 50% (2/4) | none | 3-4 |  |
`)
})

test('incomplete data is shown, and nothing is said to pass', () => {
  const incomplete = ['Shard 2/3 is missing.\n```\n@team']
  const markdown = renderMarkdown({ ...request, thresholds: [met], incomplete }, patchOf([]), 65_000)
  expect(markdown).toContain('````text\nShard 2/3 is missing.\n```\n@team\n````')
  expect(markdown).toContain('**Incomplete:**')
  expect(markdown).not.toMatch(/Passed|\bmet\b|no coverable/)
})

test.each([
  ['a|b.js', '`a\\|b.js`'],
  ['a\\|b.js', '`a\\u005c\\|b.js`'],
  ['`a``.js', '``` `a``.js ```'],
  ['<b>@team #1.js', '`<b>@team #1.js`'],
  ['a\n# b.js', '`a\\n# b.js`'],
])('the name %j stays text', (name, cell) => {
  expect(renderMarkdown(request, patchOf([changed(name)]), 65_000)).toContain(`\n| ${cell} | 50%`)
})

test.each([2000, 2777, 65_000])('fits %i bytes, keeps the worst files and counts the rest', maxLength => {
  const files = Array.from({ length: 3000 }, (_, index) => changed(`größe/${index}.js`, index + 1))
  const thresholds = files.map(({ name }) => ({ ...met, scope: 'per-file', file: `/app/${name}`, met: false }))
  const incomplete = files.map(({ name }) => `${name} is broken.`)
  const markdown = renderMarkdown({ ...request, thresholds, incomplete }, patchOf(files), maxLength)
  expect(Buffer.byteLength(markdown)).toBeLessThanOrEqual(maxLength)
  expect(Buffer.byteLength(markdown)).toBeGreaterThan(maxLength - 100)
  expect(markdown).toContain('| `größe/2999.js` | 0.06%')
  expect(markdown).toContain(`Left out to fit: ${3000 - markdown.match(/\| none \| 3-/g).length} changed files.`)
  expect(markdown).toContain(`Left out to fit: ${3000 - markdown.match(/\*\*missed/g).length} thresholds.`)
})

test('without coverage.patch, it says how to get the changed files', async () => {
  const { passed, read } = await run([['markdown', {}]])
  expect(read('coverage.md')).toContain('Set `coverage.patch.base`')
  expect(passed).toBe(true)
})

test.each([
  [{ maxLength: 10 }, 'maxLength is 10'],
  [{ file: 3 }, 'file is 3'],
])('the options %j fail the run, and other reporters still write', async (options, message) => {
  const { passed, error, read } = await run([
    ['markdown', options],
    ['markdown', { file: 'review/pr.md' }],
  ])
  expect(error).toContain(message)
  expect(read('review/pr.md')).toContain('## Coverage')
  expect(passed).toBe(false)
})

test('a file that cannot be written fails the run', async () => {
  const { passed, error } = await run([['markdown', {}]], directory => writeFileSync(directory, ''))
  expect(error).toContain('coverage.md could not be written')
  expect(passed).toBe(false)
})

import fs from 'node:fs'
import { expect, test } from 'vitest'
import { toFileCoverage, wrapRecord } from '../../../src/outline/record.ts'
import { outlineScript } from '../../../src/outline/script.ts'
import { lineStarts } from '../../../src/syntax/lines.ts'
import { project, SAMPLE } from './reporters.support.js'

const codeOf = page => /<pre class="[^"]*lang-js">(.*?)<\/pre>/s.exec(page)[1]

/** The source as the page marks it, with `[kind:` and `]` for the tags. */
async function marked(source, change = () => {}) {
  const { map, write, read } = project({ 'a.js': source })
  change(map.fileCoverageFor(map.files()[0]).data)
  expect(await write(['html'])).toEqual([])
  return codeOf(read('a.js.html'))
    .replace(/<span class="(?:branch-\d+ )?([\w-]+)"[^>]*>/g, '[$1:')
    .replaceAll('</span>', ']')
}

test('a mark covers exactly its statement, function name or arm', async () => {
  expect(await marked('function f() { a(); b() }\nconst n = 1 ? 2 : 3, m = 4')).toBe(
    'function [fstat-no:f]() { [cstat-no:a();] [cstat-no:b()] }\nconst n = 1 ? 2 : [cbranch-no:3], m = 4',
  )
})

test.each(['\n', '\r\n', '\r'])('a statement is marked on its first line, which ends in %j', async end => {
  expect(await marked(['function f() {', '  g(() => 1,', '  2)', '}'].join(end))).toBe(
    ['function [fstat-no:f]() {', '[cstat-no:  g([fstat-no:(]) =&gt; [cstat-no:1],]', '  2)', '}'].join(end),
  )
})

test('an if gets a badge for the way that was not taken', async () => {
  expect(await marked('if (1) {}\nif (0) {}\nif (1) {} else {}')).toBe(
    '[missing-if-branch:E]if (1) {}\n[missing-if-branch:I]if (0) {}\nif (1) {} else [missing-if-branch:E]{}',
  )
})

test.each([
  ['if (1) {}', 1, '[missing-if-branch:E]if (1) {}'],
  ['if (1) {} else {}', 1, 'if (1) {} else [missing-if-branch:E]{}'],
  ['if (0) {} else {}', 0, '[missing-if-branch:I]if (0) {} else {}'],
])('%s with only arm %i left gets the badge of that arm', async (source, arm, expected) => {
  const keepArm = ({ b, branchMap }) => {
    b[0] = [b[0][arm]]
    branchMap[0].locations = [branchMap[0].locations[arm]]
  }
  expect(await marked(source, keepArm)).toBe(expected)
})

test('open-ended, crossing and misplaced locations leave the tags well nested', async () => {
  const at = (line, start, end) => ({ start: { line, column: start }, end: { line, column: end } })
  const imported = data => {
    data.statementMap = { 0: at(1, 1, 4), 1: at(1, 2, 6), 2: at(2, 2, null), 3: at(3, 2, Infinity), 4: at(9, 0, 1) }
    data.s = { 0: 0, 1: 0, 2: 0, 3: 0, 4: 0 }
  }
  expect(await marked('1234567\n1234\n1234', imported)).toBe(
    '1[cstat-no:2[cstat-no:34]]567\n12[cstat-no:34]\n12[cstat-no:34]',
  )
})

test('markup and control characters in the source stay text', async () => {
  expect(await marked('// <b>&amp; \u0001i\u0002 \0')).toBe('// &lt;b&gt;&amp;amp; \u0001i\u0002 \u2400')
})

test('every line has a number and a count', async () => {
  const { write, read } = project({ 'a.js': `\n1\nif (0)\n  2${'\n'.repeat(70)}` })
  await write(['html'])
  const page = read('a.js.html')
  expect([...page.matchAll(/<a name='L(\d+)'>/g)].map(match => Number(match[1]))).toEqual(
    Array.from({ length: 74 }, (_, index) => index + 1),
  )
  expect([...page.matchAll(/cline-any cline-(\w+)/g)].map(match => match[1])).toEqual([
    'neutral',
    'yes',
    'yes',
    'no',
    ...Array(70).fill('neutral'),
  ])
  expect(codeOf(page)).toMatch(/^&nbsp;\n1\n/)
})

test('one line with 200,000 statements is marked in full and not highlighted', async () => {
  const { map, write, read } = project({ 'a.js': '' })
  const { s, statementMap } = map.fileCoverageFor(map.files()[0])
  for (let id = 0; id < 200_000; id++) {
    s[id] = 0
    statementMap[id] = { start: { line: 1, column: id * 4 }, end: { line: 1, column: id * 4 + 3 } }
  }
  await write(['html'], { sourceOf: () => 'a<b;'.repeat(200_000) })
  const page = read('a.js.html')
  expect(page.split('>a&lt;b</span>;').length - 1).toBe(200_000)
  expect(page).not.toContain('class="prettyprint')
})

test('a source that cannot be read leaves the reason on its page', async () => {
  const { write, read } = project({ 'a.js': '1' })
  const sourceOf = () => {
    throw new Error('<gone>')
  }
  expect(await write(['html'], { sourceOf })).toEqual([])
  expect(read('a.js.html')).toContain('The source cannot be shown: &lt;gone&gt;')
})

test('a file called index, or named like a folder, gets a page of its own', async () => {
  const { write, read } = project({ 'a/index': '11', 'a/b': '22', 'a/b.html/c.js': '33' })
  expect(await write(['html'])).toEqual([])
  expect(read('a/index.html')).toContain('href="index~2.html"')
  expect(codeOf(read('a/index~2.html'))).toBe('11')
  expect(codeOf(read('a/b~2.html'))).toBe('22')
})

test('subdir and linkMapper decide where the pages go', async () => {
  const { write, read } = project({ 'a.js': '1' })
  const getPath = node => (node.isSummary() ? 'all.htm' : `${node.getQualifiedName()}.htm`)
  const linkMapper = { getPath, relativePath: (_, to) => getPath(to), assetPath: (_, name) => `/assets/${name}` }
  await write([['html', { subdir: 'site', linkMapper }]])
  expect(read('site/a.js.htm')).toContain('<a href="all.htm">All files</a>')
  expect(read('site/all.htm')).toContain('href="/assets/theme.css"')
})

test('a page stores each list of test files once, and nothing without them', async () => {
  const { write, read, directory } = project({ 'a.js': SAMPLE })
  await write(['html'])
  expect(read('a.js.html')).not.toMatch(/data-tests|testLists|which-tests/)
  expect(fs.readdirSync(directory)).not.toContain('which-tests.js')

  const lines = [3, 4, 5].map(line => [line, line === 5 ? ['b'] : ['a', 'b']])
  await write(['html'], { testsOf: () => new Map(lines) })
  expect(read('a.js.html')).toContain('{"names":["a","b"],"lists":[[0,1],[1]]}')
})

test.each([
  ['/* v8 ignore if */\nif (1) {}', 'E'],
  ['/* v8 ignore else */\nif (0) {}', 'I'],
  ['// v8 ignore if\nif (0) {}\nif (0) {}\n/* v8 ignore next */ else {}', 'EI'],
])('an arm that a hint leaves alone on %j has the badge %s', async (source, badges) => {
  const { map, write, read } = project({ 'a.js': source })
  const path = map.files()[0]
  map.data[path] = wrapRecord(toFileCoverage(path, outlineScript(source, lineStarts(source), 'js', {})))
  await write(['html'])
  expect(
    read('a.js.html')
      .match(/(?<=path not taken" >)\w/g)
      .join(''),
  ).toBe(badges)
})

test('every page says why the data is incomplete, and the first page has all the reasons', async () => {
  const { write, read } = project({ 'a/one.js': SAMPLE, 'b/two.js': SAMPLE })
  const incomplete = ['<b> $& died.\nRun again.', '2', '3', '4', 'b/two.js was edited.'].map(each => `truecov: ${each}`)
  expect(await write(['html', 'lcov', ['html-spa', { subdir: 'spa' }]], { incomplete })).toEqual([])
  const reasons = page => read(page).match(/(?<=<li style="[^"]*">).*?(?=<\/li>)/gs)
  const all = ['&lt;b&gt; $&amp; died.\nRun again.', '2', '3', '4', 'b/two.js was edited.']
  for (const folder of ['', 'lcov-report/', 'spa/']) {
    expect(reasons(`${folder}index.html`)).toEqual(all)
    expect(reasons(`${folder}a/one.js.html`)).toEqual(all.slice(0, 3))
    expect(reasons(`${folder}b/two.js.html`)).toEqual([all[4], all[0], all[1]])
    expect(read(`${folder}b/two.js.html`)).toContain('<a href="../index.html">All 5 reasons</a>')
  }
  expect(reasons('a/index.html')).toEqual(all.slice(0, 3))

  await write(['html'])
  expect(read('index.html')).not.toContain('incomplete')
})

// What a source has to count, before anything runs.
import { describe, expect, test } from 'vitest'
import { toCoverageMap } from '../../../src/counting/results.ts'
import { pairItems } from '../../../src/outline/pair.ts'
import { toFileCoverage } from '../../../src/outline/record.ts'
import { outlineScript } from '../../../src/outline/script.ts'
import { viewOf } from '../../../src/report/file-view.ts'
import { lineStarts } from '../../../src/syntax/lines.ts'
import { byLine } from '../../support/report.js'

const outlineOf = (text, lang = 'tsx') => outlineScript(text, lineStarts(text), lang, {})
const unpacked = ({ statementMap, fnMap, branchMap }) => ({ statementMap, fnMap, branchMap })
const itemsOf = (text, lang) => byLine(toFileCoverage('/a', outlineOf(text, lang)))
const linesOf = text => Object.keys(itemsOf(text).lines).map(Number)

test('functions have the names that they have at run time, each once', () => {
  const text =
    'function a() {}\nconst b = () => {}\nconst o = { c() {}, d: () => {}, a() {} }\nclass E { #f() {} g = () => {} }\n[].map(() => {})'
  expect(itemsOf(text).names).toEqual(['a', 'b', 'c', 'd', 'a_2', '#f', 'g', '(anonymous_7)'])
})

test('types, enums, overloads and in-source tests have no items', () => {
  const text =
    'type A = 1\nenum B { C = 1 }\ndeclare const d: 1\nfunction e(): void\nabstract class F { abstract g(): void }\nif (import.meta.vitest) { run() }'
  expect(itemsOf(text).totals).toEqual({ statements: 0, functions: 0, branches: 0 })
})

test('CommonJS, sloppy mode and JSX are read in a .js file', () => {
  expect(itemsOf('with (a) b = 010\nreturn <p />', 'jsx').totals.statements).toBe(3)
})

describe.each(['v8', 'c8', 'istanbul', 'node:coverage'])('%s hints', tool => {
  test.each([
    ['next', 'a()\n/* HINT next */\n// why\n/** doc */\nfunction b() {\n  c()\n}\nd()', [1, 8]],
    ['next with a reason', '// HINT next -- never on Linux\na()\nb()', [3]],
    ['next with a count', '/* HINT next 2 */\na()\nb()\nc()', [4]],
    ['next on a property', 'a({\n  /* HINT next */\n  b() {\n    c()\n  },\n  d: () =>\n    e(),\n})', [1, 7]],
    ['next on a JSX child', 'a(<p>\n  {/* HINT next */}\n  {b.map(() =>\n    c())}\n</p>)', [1]],
    ['if', '/* HINT if */\nif (a) {\n  b()\n} else {\n  c()\n}', [2, 5]],
    ['else', '/* HINT else */\nif (a) {\n  b()\n} else {\n  c()\n}', [2, 3]],
    ['start and stop', 'a()\n/* HINT start */\nb()\n/* HINT stop */\nc()', [1, 5]],
    ['start and end', 'a()\n/* HINT start */\nb()\n/* HINT end */\nc()', [1, 5]],
    ['start alone', 'a()\n// HINT start\nb()', [1]],
    ['text that is no comment', "a('/* HINT start */')\nb(`\n// HINT next\n`)\nc()", [1, 2, 5]],
  ])('%s', (_, text, lines) => {
    expect(linesOf(text.replaceAll('HINT', `${tool} ignore`))).toEqual(lines)
  })

  test('file', () => {
    expect(outlineOf(`a()\n/* ${tool} ignore file */`)).toBeUndefined()
  })

  test('an ignored arm leaves the locations of the others', () => {
    const { branchMap } = outlineOf(`a ? /* ${tool} ignore next */ b\n: c`)
    expect(branchMap[0].locations).toEqual([{ start: { line: 2, column: 2 }, end: { line: 2, column: 3 } }])
  })
})

test.each(['\n', '\r\n', '\r'])('lines end at %j, and columns count UTF-16 units', end => {
  expect(outlineOf(`// 😀${end}/*😀*/a()`).statementMap[0].start).toEqual({ line: 2, column: 6 })
})

test('a syntax error has its position', () => {
  expect(() => outlineOf('a()\nb(]')).toThrow(
    expect.objectContaining({ message: expect.stringContaining('syntax error'), offset: 6 }),
  )
})

test('brackets in strings and comments are no nesting', () => {
  expect(linesOf(`a('${'('.repeat(9000)}') // ${'['.repeat(9000)}`)).toEqual([1])
})

test("another tool's items pair by place, then by line", () => {
  const pairing = pairItems(outlineOf('a(); b()\nc()\nd()'), outlineOf('a();   b()\n\nd()\ne()'))
  expect([...pairing.from]).toEqual([0, 1, -1, 2])
})

test("a coverage map's items can be read, copied, changed and replaced like plain data", () => {
  const items = outlineOf('a()\nb()')
  const fileOf = () => toCoverageMap(new Map([['/a', { items, counts: [1, 0] }]])).fileCoverageFor('/a')
  const plain = JSON.stringify(toFileCoverage('/a', unpacked(items), [1, 0]))
  expect([fileOf(), viewOf(fileOf()), structuredClone(fileOf().data)].map(each => JSON.stringify(each))).toEqual([
    plain,
    plain,
    plain,
  ])

  const file = fileOf()
  const view = viewOf(file)
  file.statementMap[1].start.line = 7
  expect(view.getLineCoverage()).toEqual({ 1: 1, 7: 0 })
  expect(items.statementMap[1].start.line).toBe(2)

  const replaced = fileOf()
  replaced.data.fnMap = { 0: 'other' }
  expect(replaced.fnMap).toEqual({ 0: 'other' })
})

test("reading one file's items for a report leaves another's as they are", () => {
  const results = ['a()\nif (b) c()', '\n\n  x ? y : z'].map((text, index) => [`/${index}`, { items: outlineOf(text) }])
  const map = toCoverageMap(new Map(results))
  const plain = results.map(([path, { items }]) => JSON.stringify(toFileCoverage(path, unpacked(items))))
  const views = map.files().map(path => viewOf(map.fileCoverageFor(path)))
  expect([0, 1, 0].map(index => JSON.stringify(views[index]))).toEqual([plain[0], plain[1], plain[0]])

  const { statementMap } = map.fileCoverageFor('/0')
  expect(views[1].getLineCoverage()).toEqual({ 3: 0 })
  expect(statementMap[0]).toEqual({ start: { line: 1, column: 0 }, end: { line: 1, column: 3 } })
})

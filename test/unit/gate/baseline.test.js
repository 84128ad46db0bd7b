import { expect, test } from 'vitest'
import { compare } from '../../../src/gate/baseline.ts'
import { openFile, storeFile } from '../../../src/merge/stored/format.ts'
import { toFileCoverage } from '../../../src/outline/record.ts'
import { resultOf } from '../../support/results.js'

const plain = text => text.replaceAll(' // 0', '')

function stored(text, arms) {
  const { items, counts } = resultOf(text, arms)
  const file = JSON.parse(JSON.stringify(storeFile(toFileCoverage('', items, counts), plain(text))))
  return { ...file, ...openFile(file) }
}

function compared(before, after, { from = '/gone/a.js', arms, unknown } = {}) {
  const results = new Map([['/gone/a.js', { ...resultOf(after, arms), unknown }]])
  return compare(new Map([[from, stored(before)]]), { results, textOf: () => plain(after), isCandidate: () => false })
}
const lost = (...parameters) => compared(...parameters).lost.flatMap(({ lines }) => lines)

test('totals, and the lines that ran before and not now', () => {
  expect(compared('a()\nb()\nc() // 0\nd()', 'a()\nb() // 0\nc() // 0\nd()')).toEqual({
    totals: {
      lines: { before: 75, after: 50 },
      statements: { before: 75, after: 50 },
      functions: { before: 100, after: 100 },
      branches: { before: 100, after: 100 },
    },
    lost: [{ path: '/gone/a.js', lines: [2] }],
  })
})

test('a line keeps its identity when it is moved down or indented, and loses it when edited', () => {
  expect(lost('a()\nb()\nc()', 'x()\na()\nif (y) {\n  b() // 0\n}\nc(1) // 0')).toEqual([4])
})

test('an arm that is no longer taken, written or not', () => {
  expect(lost('if (a) b()\nx = a ? 1 : 2', 'if (a) b()\nx = a ? 1 : 2', { arms: { 1: [1, 0], 2: [0, 1] } })).toEqual([
    1, 2,
  ])
})

test('new code that ends as its neighbour does is not taken for it', () => {
  const old = 'function a() {\n  return null\n}\n'
  const added = 'function b() { // 0\n  return null // 0\n}\n'
  expect(lost(`one()\n${old}end()`, `two()\n${old}${added}end()`)).toEqual([])
  expect(lost(`one()\n${old}end()`, `two()\n${added}${old}end()`)).toEqual([])
})

test('a renamed file is followed', () => {
  expect(lost('a()\nb()\nc()\nd()', 'a()\nb() // 0\nc()\ne()', { from: '/gone/old.js' })).toEqual([2])
})

test('an unknown item is not called lost', () => {
  expect(lost('a()\nb()', 'a() // 0\nb() // 0', { unknown: [0] })).toEqual([2])
})

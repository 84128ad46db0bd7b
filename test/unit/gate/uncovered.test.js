import { expect, test } from 'vitest'
import { uncoveredIn } from '../../../src/gate/uncovered.ts'
import { resultOf } from '../../support/results.js'

const gaps = result => uncoveredIn(result).map(({ start, end, missing }) => `${start.line}-${end.line} ${missing}`)

test('a function that was never called is one gap', () => {
  const text = 'function idle(a) { // 0\n  if (a) b() // 0\n  return a ? 1 : 2 // 0\n}\nrun()'
  expect(gaps(resultOf(text))).toEqual(['1-4 function idle never called'])
})

test('neighbouring statements are one gap, and covered code parts them', () => {
  expect(gaps(resultOf('a() // 0\nb() // 0\nc()\nd() // 0'))).toEqual(['1-2 not run', '4-4 not run'])
})

test('each kind of arm has its words', () => {
  const text = 'if (a) b()\nx = a ? 1 : 2\ny = a || b\nfunction f(n = 1) {}\nswitch (a) {\n case 1:\n default:\n}'
  expect(gaps(resultOf(text, { 1: [1, 0], 2: [0, 1], 3: [1, 0], 4: [0], 5: [0, 1] }))).toEqual([
    '1-1 else never taken',
    '2-2 condition never true',
    '3-3 second operand never evaluated',
    '4-4 default value never used',
    '6-6 case never taken',
  ])
})

test('an `if` that was never taken is one gap with its body, and hides nothing of its `else`', () => {
  const text = 'if (a) {\n  b() // 0\n} else {\n  c()\n  d() // 0\n}'
  expect(gaps(resultOf(text, { 1: [0, 1] }))).toEqual(['1-2 if never taken', '5-5 not run'])
})

test('an unknown item is marked, and hides nothing', () => {
  const result = { ...resultOf('while (a) { // 0\n  b() // 0\n}'), unknown: [0] }
  expect(uncoveredIn(result).map(({ start, unknown }) => [start.line, unknown])).toEqual([
    [1, true],
    [2, false],
  ])
})

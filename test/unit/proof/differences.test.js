// How the comparison with Istanbul pairs and judges items.
import { expect, test } from 'vitest'
import { rowsOf, tally } from '../../proof/compare/differences.js'

/** A report of statements, each given as line, column and count. */
const report = (...statements) => ({
  'a.js': {
    statementMap: statements.map(([line, column]) => ({ start: { line, column } })),
    s: statements.map(([, , count]) => count),
  },
})

const compare = (istanbul, ours) => tally(rowsOf({ istanbul, ours }), 'ours')

test('items on one line pair up in order, whatever their columns', () => {
  expect(compare(report([1, 0, 2], [1, 9, 0]), report([1, 1, 3], [1, 8, 1]))).toEqual({
    paired: 2,
    verdicts: 1,
    counts: 2,
    onlyIstanbul: 0,
    onlyArm: 0,
  })
})

test('where one side has more on a line, they pair up by column', () => {
  expect(compare(report([1, 0, 0], [1, 9, 5]), report([1, 9, 5], [2, 0, 1]))).toEqual({
    paired: 1,
    verdicts: 0,
    counts: 0,
    onlyIstanbul: 1,
    onlyArm: 1,
  })
})

test('a negative count is a wrong verdict, and a missing file has no partners', () => {
  expect(compare(report([1, 0, 0]), report([1, 0, -1]))).toMatchObject({ verdicts: 1 })
  expect(compare(report([1, 0, 1]), {})).toMatchObject({ paired: 0, onlyIstanbul: 1 })
})

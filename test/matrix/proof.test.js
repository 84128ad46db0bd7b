// A sample of the generated programs, through every compiler and plugin. docs/proof.md has the long run.
import { expect, test } from 'vitest'
import { sweep } from '../proof/programs/sweep.js'

test.each([
  ['exact', 1, 100],
  ['default', 1001, 30],
  ['counters', 2001, 30],
])('with full maps, %s mode gives no wrong verdict, and names what is unknown', async (mode, first, count) => {
  const { rows, faults } = await sweep(first, count, { mode, map: 'full' })
  expect(faults.filter(({ kind }) => kind !== 'unknown' && kind !== 'wrong count')).toEqual([])
  expect(rows.total.setAside).toBeLessThan(count / 5)
  expect(rows.total.unknown).toBeLessThan(rows.total.items / 20)
})

test('with faulty maps too, exact mode gives no wrong verdict', async () => {
  const { faults } = await sweep(101, 40, { mode: 'exact' })
  expect(faults.filter(({ kind }) => kind !== 'unknown' && kind !== 'wrong count')).toEqual([])
})

test.each([
  ['a shifted map that no pair can test does not mislead in minified code', 5221, 0],
  ['of equal statements on a line, nobody can tell which one a plugin removed', 5447, 2],
  ['the parameter of a `catch` that nothing reaches did not run', 5854, 0],
  ['a function that was inlined is not said to have never run', 16739, 4],
  ['a generator that was moved to its one remaining call is not taken for removed', 13019, 2],
  ["a state's number is not taken for the author's number", 6344, 0],
  ["a state machine's `if` does not say how often the author's was left", 3049, 0],
  ['a `try` that a plugin removed from a state machine did not run', 12948, 0],
  ['an empty function in removed code is not paired with a getter', 16609, 0],
  ['a getter that throws in a dropped declaration ran', 19790, 0],
  ['a default that a minifier decided is not taken for removed', 974, 14],
  ['a private field that was lowered without a sound map is not taken for removed', 9456, 4],
  ['a removed statement does not take the words of the next', 18693, 2],
  ['of two calls that differ in an argument, either may be the one that was removed', 16255, 2],
  ['a minified `switch` whose subject is all that is left of a program is counted', 17758, 8],
])('%s', async (_, seed, unknown) => {
  const { rows } = await sweep(seed, 1, { mode: 'exact' })
  expect(rows.total).toMatchObject({ setAside: 0, failed: 0, wrongCounts: 0, unknown })
})

test('the body of a function that was put in place of its call is not taken for removed', async () => {
  const { rows } = await sweep(9681, 1, { mode: 'exact' })
  expect(rows.total).toMatchObject({ setAside: 0, unknown: 1, wrongVerdicts: { statement: 0, function: 0, branch: 0 } })
})

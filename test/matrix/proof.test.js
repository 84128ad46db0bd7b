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
  ['a shifted map that no pair can test is not trusted in minified code', 5221, 2],
  ['of equal statements on a line, nobody can tell which one a plugin removed', 5447, 2],
  ['the parameter of a `catch` that nothing reaches did not run', 5854, 0],
])('%s', async (_, seed, unknown) => {
  const { rows } = await sweep(seed, 1, { mode: 'exact' })
  expect(rows.total).toMatchObject({ setAside: 0, failed: 0, wrongCounts: 0, unknown })
})

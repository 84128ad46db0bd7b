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

import { expect, test } from 'vitest'
import { orderOf } from '../../../src/arrays/search.ts'
import { seeded } from '../../support/programs.js'

test.each([
  ['sorted', index => index >> 1],
  ['nearly sorted', (index, random) => index - Math.floor(random() * 6)],
  ['shuffled', (_, random) => Math.floor(random() * 40) - 1],
  ['falling', index => -(index >> 2)],
])('%s keys are put in order, and equal ones keep theirs', (_, keyAt) => {
  for (let length = 0; length < 200; length++) {
    const random = seeded(length)
    const keys = Array.from({ length }, (_, index) => keyAt(index, random))
    expect([...orderOf(keys)]).toEqual([...keys.keys()].sort((a, b) => keys[a] - keys[b]))
  }
})

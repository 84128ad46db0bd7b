import { expect, test } from 'vitest'
import { compact } from '../../../src/arrays/compact.ts'

test.each([[[]], [[-1, 0, 32_767]], [[1, 32_768]], [[-32_769, 1]], [[65_536, 2 ** 31 - 1]]])(
  '%j stays whole',
  numbers => {
    expect(Array.from(compact(numbers))).toEqual(numbers)
  },
)

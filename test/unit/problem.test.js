import { expect, test } from 'vitest'
import { reasonOf } from '../../src/problem.ts'

const circle = {}
circle.cause = circle

test.each([
  [new Error('first\r\nsecond'), 'first'],
  [new Error('\n  late'), 'late'],
  [new RangeError(''), 'RangeError'],
  ['text', 'text'],
  [{ message: 'plain', id: 'a.vue' }, 'plain'],
  [{ errors: [{ text: 'listed' }] }, 'listed'],
  [new Error({}, { cause: 'beneath' }), 'beneath'],
  [{ code: 7 }, '{"code":7}'],
  [Object.create(null), '{}'],
  [circle, 'no reason was given'],
  [undefined, 'no reason was given'],
])('the reason of thrown value %# is plain text', (thrown, reason) => expect(reasonOf(thrown)).toBe(reason))

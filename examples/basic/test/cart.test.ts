import { expect, test } from 'vitest'
import { restore, Tier, total } from '../src/cart.ts'

test('members pay a tenth less', () => {
  expect(total([{ cents: 500, quantity: 2 }], Tier.Member)).toBe(900)
})

test('a damaged cart is refused', () => {
  expect(() => restore('[{')).toThrow(SyntaxError)
})

import { expect, test } from 'vitest'
import { readAttach } from '../../../src/attach/addresses.ts'

test('the command line gives one address as text, and a list may have holes and repeats', () => {
  expect(readAttach('http://127.0.0.1:9229')).toEqual(['http://127.0.0.1:9229'])
  expect(readAttach(['ws://[::1]:1/a\n', undefined, 'ws://[::1]:1/a'])).toEqual(['ws://[::1]:1/a'])
})

test.each([9229, 'localhost:9229', 'file:///a', 'http://', '', true, null, { port: 1 }])('%j is no address', value => {
  expect(() => readAttach([value])).toThrow(/coverage.attach has .*, which is not an inspector's address/)
})

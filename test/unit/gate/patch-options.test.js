import { expect, test } from 'vitest'
import { patchOptions } from '../../../src/gate/patch/options.ts'

test('takes values as the command line gives them', () => {
  const given = { base: 1234567, lines: '90', branches: '-2', functions: undefined }
  expect(patchOptions(given, [])).toEqual({ base: '1234567', lines: 90, branches: -2 })
})

test('recovers the spelling of a commit that was read as a number', () => {
  expect(patchOptions({ base: 123456 }, ['--coverage.patch.base=0123456']).base).toBe('0123456')
  expect(patchOptions({ base: 1234e56 }, ['--coverage.patch.base', '1234e56']).base).toBe('1234e56')
})

test.each([
  [true, 'coverage.patch is true, not an object'],
  [{ lines: 90 }, 'coverage.patch.base is not set'],
  [{ base: '' }, 'coverage.patch.base is not set'],
  [{ base: true }, 'coverage.patch.base is true'],
  [{ base: 1234e56 }, 'cannot be a git ref'],
  [{ base: '--all' }, "'--all', which cannot be a git ref"],
  [{ base: 'main', line: 90 }, "no option 'line'"],
  [{ base: 'main', lines: '90%' }, "coverage.patch.lines is '90%', not a number"],
  [{ base: 'main', lines: '' }, 'not a number'],
  [{ base: 'main', lines: true }, 'not a number'],
  [{ base: 'main', lines: 101 }, 'not a number up to 100'],
])('refuses %j', (given, message) => {
  expect(() => patchOptions(given, [])).toThrow(message)
})

import { describe, expect, test } from 'vitest'
import { COMPUTED, writtenCoverage } from '../../../src/gate/config/written-options.ts'
import { OWN_OPTIONS, settleOptions } from '../../../src/provider/options/index.ts'
import { unknownOptions } from '../../../src/provider/options/names.ts'
import { flag } from '../../../src/provider/options/values.ts'
import { VITESTS_OPTIONS } from '../../../src/provider/vitest.ts'
import { parse } from '../../../src/syntax/parse.ts'

describe('values', () => {
  test.each([
    [
      { exact: 'true', attribution: 'false' },
      { exact: true, attribution: false },
    ],
    [{ exact: [true, 'false'] }, { exact: false }],
    [
      { import: 'a/*.json', baseline: 2024 },
      { import: ['a/*.json'], baseline: '2024' },
    ],
    [{ baseline: ['old', 'older'], exact: undefined }, { baseline: 'older' }],
  ])('%j from the command line', (options, settled) => {
    settleOptions(options)
    expect(options).toEqual(settled)
  })

  test.each([
    [{ exact: 'yes' }, 'coverage.exact is "yes".\nSet it to true or false.'],
    [{ exact: { on: true } }, 'coverage.exact is { on: true }.'],
    [{ baseline: true }, 'coverage.baseline is true.\nGive it a folder.'],
    [{ import: ['a', ''] }, "coverage.import is [ 'a', '' ].\nGive it a list of globs."],
  ])('%j is refused', (options, message) => {
    expect(() => settleOptions(options)).toThrow(message)
  })

  test.each([
    ['some.spec', 'some.spec', 'some.spec'],
    ['007', 7, '007'],
    ["it's $x", "it's $x", "'it'\\''s $x'"],
  ])('a switch that took the filter %s says what to type', (word, value, typed) => {
    expect(() => flag(value, 'coverage.exact', ['run', '--coverage.exact', word])).toThrow(
      `Type this instead: --coverage.exact=true ${typed}`,
    )
  })
})

describe('names', () => {
  const unknown = options =>
    unknownOptions(options, [...VITESTS_OPTIONS, ...OWN_OPTIONS]).map(({ name, meant }) => [name, meant])

  test.each([
    [{ pach: { base: 'main' } }, 'pach', 'patch'],
    [{ exatc: true }, 'exatc', 'exact'],
    [{ reporters: ['text'] }, 'reporters', 'reporter'],
    [{ threshold: {} }, 'threshold', 'thresholds'],
    [{ 'report-on-failure': true }, 'report-on-failure', 'reportOnFailure'],
    [{ lines: 90 }, 'lines', 'thresholds.lines'],
    [{ coverageDirectory: 'out' }, 'coverageDirectory', 'reportsDirectory'],
    [{ thresholds: { branch: 90 } }, 'thresholds.branch', 'thresholds.branches'],
    [{ thresholds: { global: { lines: 90 } } }, 'thresholds.global', 'thresholds.lines'],
    [{ thresholds: { 'src/**': { line: 90 } } }, 'thresholds.src/**.line', 'thresholds.src/**.lines'],
    [{ thresholds: { perFile: { line: 90 } } }, 'thresholds.perFile.line', 'thresholds.perFile.lines'],
    [{ watermarks: { function: [1, 2] } }, 'watermarks.function', 'watermarks.functions'],
    [{ somethingElse: 1 }, 'somethingElse', undefined],
    [{ constructor: 1 }, 'constructor', undefined],
  ])('%j', (options, name, meant) => {
    expect(unknown(options)).toEqual([[name, meant]])
  })

  test('real thresholds, and an option that is undefined, pass', () => {
    const limits = { lines: 1, statements: 1, functions: -1, branches: 1, 100: true }
    const thresholds = { ...limits, autoUpdate: () => 1, perFile: limits, 'lines/**': { ...limits, perFile: limits } }
    expect(unknown({ thresholds, other: undefined })).toEqual([])
  })
})

test('the coverage options that a config spells out', () => {
  const config = `
    const shared = { all: true }
    const coverage = { ...shared, ...imported, thresholds: { lines: 90 }, exclude: [...defaults, 'a'], self: coverage }
    export default defineConfig(() => ({ coverage: { outside: 1 }, test: { coverage } satisfies object }))
  `
  expect(writtenCoverage(parse(config, 'ts').program)).toEqual([
    { all: true, thresholds: { lines: 90 }, exclude: [COMPUTED, 'a'], self: COMPUTED },
  ])
})

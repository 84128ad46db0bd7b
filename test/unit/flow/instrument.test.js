// Counters in the code, as a browser without V8 gets them.
import vm from 'node:vm'
import { expect, test } from 'vitest'
import { withCounters } from '../../../src/provider/counters/text.ts'
import { sweep } from '../../proof/programs/sweep.js'

test.each([
  ['generated programs', 1, 60, false],
  ['written constructs', 0, 191, true],
])("%s have Istanbul's counts", async (_, first, count, written) => {
  const { rows, faults } = await sweep(first, count, { mode: 'counters', compiler: 'none', plugin: 'none', written })
  expect(faults).toEqual([])
  expect(rows.total).toMatchObject({ programs: count, setAside: 0 })
})

test.each([
  [
    'the names of fields',
    'const k = "b"; [new class { a = () => {} }().a, new class { [k] = () => {} }().b].map(f => f.name).join()',
    'a,b',
  ],
  ['the keys of an instance', 'Reflect.ownKeys(new class { ["b" + 1] = () => {} }()).join()', 'b1'],
  ['directives', "(function () { 'use strict'; return this })()", undefined],
  ['this in an optional call', 'const o = { f() { return this === o } }; o?.["f"]?.(...[])', true],
  [
    'a line with no semicolon before a yield',
    "[...(function* () { 'use strict'\nyield 1\nyield\nyield 3 })()].join()",
    '1,,3',
  ],
  ['stack-trace lines', 'if (String) String()\nconst b = new Error().stack\n;/:(\\d+):/.exec(b)[1]', '2'],
  ['a function passed through toString()', 'const f = (a = 2) => a && a * 2; elsewhere(`(${f})()`)', 4],
  ['a long chain of conditions', `((n) => { ${'if (n-- === 0) return 0; else '.repeat(2000)} return n })(2007)`, 7],
])('counters keep %s', (_, text, value) => {
  const { code } = withCounters({ id: 'a.js', code: text }, 0, false)
  const context = { elsewhere: source => vm.runInNewContext(source) }
  expect([text, code].map(each => vm.runInNewContext(each, { ...context }))).toEqual([value, value])
})

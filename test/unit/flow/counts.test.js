// Programs under real V8, with the truth beside them.
import vm from 'node:vm'
import { describe, expect, test } from 'vitest'
import { addMarkers } from '../../../src/flow/add-markers.ts'
import { count } from '../../support/compare.js'
import { dedent } from '../../support/project.js'
import { byLine } from '../../support/report.js'

async function cover(text, options) {
  const [{ data }] = await count([dedent(text)], options)
  return byLine(data)
}

describe.each([false, true])('exact: %s', exact => {
  test.each([
    [
      'an arm that is a function counts when it is chosen, not when it is called',
      `
      var pick = up => up ? () => 1 : () => 2
      pick(true)
      `,
      { branches: { 1: [[1, 0]] }, functions: { 1: [1, 0, 0] } },
    ],
    [
      'code after a skipped await ran',
      `
      (async () => {
        for (const wait of [false, false, true]) {
          const value = wait ? await 1 : 2
          String(value)
        }
      })()
      `,
      { lines: { 3: 3, 4: 3 }, branches: { 3: [[1, 2]] } },
    ],
    [
      'an await that a constant rules out changes nothing',
      `
      (async () => {
        const value = false && await 1
        String(value)
      })()
      `,
      { lines: { 3: 1 }, branches: { 2: [[1, 0]] } },
    ],
    [
      'code after a conditional that follows an early return',
      `
      function f(n) {
        if (n === 0) return
        const value = n > 1 ? 1 : 2
        String(value)
      }
      [0, 0, 1].forEach(f)
      `,
      { lines: { 2: 3, 3: 1, 4: 1 }, branches: { 2: [[2, 1]], 3: [[0, 1]] } },
    ],
    [
      'a loop whose variable a closure holds',
      `
      for (let i = 0; i < 3 && true; i++) {
        String(() => i)
      }
      String()
      `,
      { lines: { 2: 3, 4: 1 }, branches: { 1: [[4, 3]] } },
    ],
    [
      'code after a do-while that returns',
      `
      function f(n) {
        do {
          if (n === 1) return
        } while (n-- > 5)
        String()
      }
      [1, 6].forEach(f)
      `,
      { lines: { 3: 3, 5: 1 } },
    ],
    [
      'a function that a private field calls at once',
      `
      var A = class {
        #a = (() => {
          if (A) return
          String()
        })()
      }
      new A()
      `,
      { lines: { 3: 1, 4: 0 } },
    ],
    [
      'code after an arm that ends in an await',
      `
      (async () => {
        for (const a of [1, 0, 0]) {
          do if (a) await 1; else {}
          while (String() && a)
        }
      })()
      `,
      { branches: { 4: [[3, 0]] } },
    ],
    [
      'an else that breaks its own label',
      'for (const a of [1, 0, 0]) own: if (a) {} else break own',
      { branches: { 1: [[1, 2]] } },
    ],
    [
      'static and instance fields in turn',
      `
      var A = class {
        a = 1
        static b = 2
        c = 3
        static d = 4
      }
      new A(); new A(); new A()
      `,
      { lines: { 2: 3, 3: 1, 4: 3, 5: 1 } },
    ],
    [
      'the arguments of a skipped optional call',
      'for (const f of [null, null, String]) f?.(f ? 1 : 2)',
      { branches: { 1: [[1, 0]] } },
    ],
  ])('%s', async (_, text, truth) => {
    expect(await cover(text, { exact })).toMatchObject(truth)
  })
})

test.each([
  [
    'a throw out of a call',
    "try {\n  JSON.parse('{')\n  String()\n} catch {}",
    { lines: { 3: 1 } },
    { lines: { 3: 0 } },
  ],
  ['a default value', '((a = 1) => a)(2)', { branches: { 1: [[1]] } }, { branches: { 1: [[0]] } }],
  ['a logical assignment', 'var a = 1\na ||= a ? 2 : 3', { branches: { 2: [[0, 0]] } }, { branches: { 2: [[0, 0]] } }],
  ['a generator that is never started', '(function* () {\n  String()\n})()', { lines: { 2: 1 } }, { lines: { 2: 0 } }],
])('%s needs exact mode', async (_, text, guess, truth) => {
  expect(await cover(text)).toMatchObject(guess)
  expect(await cover(text, { exact: true })).toMatchObject(truth)
})

test.each([
  [
    'names',
    'String(); const f = () => {}, C = class {}, { g = function () {} } = {}; class D { a = String(); #p = () => {}; b = () => {}; p = this.#p }\n[f, C, g, new D().b, new D().p].map(each => each.name).join()',
    'f,C,g,b,#p',
  ],
  ['directives', "(function* () { 'use strict'; yield this })().next().value", undefined],
  ['this', 'const o = { f() { return this === o } }; String(); const a = String(), b = o.f(); b', true],
  [
    'the order of evaluation',
    'const log = []; const { [log.push(1)]: a = log.push(2) } = (log.push(0), {}); log.join()',
    '0,1,2',
  ],
  ['labels', 'let n = 0; String(); outer: for (const [i] of [[1], [2]]) for (;;) { n += i; continue outer }\nn', 3],
  ['the else of an outer if', 'let n = 0; if (false) if (true) n = 1; else n = 2; else n = 3; n', 3],
  ['stack-trace lines', 'String()\nconst a = 1,\n  b = new Error().stack\n;/:(\\d+):/.exec(b)[1]', '3'],
  [
    'a function passed through toString()',
    'const f = (a = 2) => { String(); return a * 2 }; Function(`return (${f})()`)()',
    4,
  ],
])('markers keep %s', (_, text, value) => {
  const marked = addMarkers(text).toString()
  expect(marked).not.toBe(text)
  expect([text, marked].map(code => vm.runInNewContext(code))).toEqual([value, value])
})

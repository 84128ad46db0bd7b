// How deep a walk gets depends on how far V8 has optimised it. The stated limits must hold in the worst case, so each
// program is read in a new process, by the interpreter alone, with a fifth less stack than Node's default.
import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { expect, test } from 'vitest'

const FLAGS = ['--no-opt', '--no-maglev', '--no-sparkplug', '--stack-size=790']
const READER = join(import.meta.dirname, '../../support/read-deep.js')
const read = input => spawnSync(process.execPath, [...FLAGS, READER], { input, encoding: 'utf8' })
const nested = (open, inner, close) => n => `${open.repeat(n)}${inner}${close.repeat(n)}`

test.each([
  ['calls', 1000, nested('f(', '', ')'), 1],
  ['objects', 400, n => `x = ${nested('{ a: ', '1', '}')(n)}`, 1],
  ['ifs', 400, nested('if (a) { b();', '', '}'), 1600],
  ['loops', 400, nested('for (const a of b) { c();', '', '}'), 800],
  ['switches', 400, nested('switch (a) { case 1: b();', '', '}'), 1200],
  ['try blocks', 400, nested('try { a();', '', '} catch {}'), 800],
  ['functions', 400, nested('function f() { a();', '', '}'), 800],
  ['callbacks, of two brackets each,', 200, nested('f(() => {', '', '})'), 400],
  ['classes, of two brackets each,', 200, nested('class A { m() {', '', '} }'), 200],
  ['fallbacks', 400, nested('a || f(', '', ')'), 801],
  ['chained conditions', 1000, nested('if (a) b(); else ', 'c()', ''), 4001],
  ['chained conditions under a label', 1000, n => `x: ${'if (a) break x; else '.repeat(n)}c()`, 4002],
  ['chained conditionals', 1000, nested('a ? b : ', 'c', ''), 2001],
  ['logical terms', 10_000, nested('a || ', 'b', ''), 10_002],
  ['arithmetic terms', 10_000, nested('a + ', 'b', ''), 1],
  ['chained calls', 10_000, nested('', 'a', '.b()'), 1],
  ['optional calls', 5000, nested('', 'a', '?.b()'), 1],
])('%s are read up to %i, and refused far beyond', (_, most, make, counts) => {
  expect(read(make(most))).toMatchObject({ stderr: '', stdout: `${counts}\n` })
  expect(read(make(most * 100))).toMatchObject({ status: 1, stderr: expect.stringContaining('nests more deeply') })
})

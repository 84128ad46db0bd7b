// How deep a walk gets depends on how far V8 has optimised it. The stated limits must hold in the worst case, so the
// programs are read in another process, by the interpreter alone, with a fifth less stack than Node's default.
import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { expect, test } from 'vitest'

const FLAGS = ['--no-opt', '--no-maglev', '--no-sparkplug', '--stack-size=790']
const READER = join(import.meta.dirname, '../../support/read-deep.js')
const nested = (open, inner, close) => n => `${open.repeat(n)}${inner}${close.repeat(n)}`

function read(programs, flags = FLAGS) {
  const input = JSON.stringify(programs.map(each => (typeof each === 'string' ? { text: each, lang: 'js' } : each)))
  const { status, stderr, stdout } = spawnSync(process.execPath, [...flags, READER], { input, encoding: 'utf8' })
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' })
  return stdout.trimEnd().split('\n')
}

/** What nests, its limit, how to write it, and how many counts it has there. */
const SHAPES = [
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
  ['templates', 400, nested('`${', '1', '}`'), 1],
  ['terms that are calls', 10_000, nested('Math.abs(a) + ', 'b', ''), 1],
  ['elements', 400, nested('<a>', '', '</a>'), 1, 'jsx'],
  ['type arguments', 400, n => `let a: ${nested('A<B, ', 'C', '>')(n)} = 1`, 1, 'ts'],
]
const programOf = ([, most, make, , lang = 'js'], times = 1) => ({ text: make(most * times), lang })
const byName = answers => Object.fromEntries(SHAPES.map(([name], index) => [name, answers[index]]))

test('each kind of nesting is read up to its limit', () => {
  expect(byName(read(SHAPES.map(shape => programOf(shape))))).toEqual(byName(SHAPES.map(shape => String(shape[3]))))
})

test('and refused far beyond it', () => {
  const answers = read(
    SHAPES.map(shape => programOf(shape, Math.ceil(100_000 / shape[1]))),
    [],
  )
  expect(byName(answers)).toEqual(byName(SHAPES.map(() => expect.stringContaining('nests more deeply'))))
})

test('long flat code has no limit', () => {
  const programs = [
    { text: `<svg>${'<circle cx="1" cy="4" r="1" />\n'.repeat(5000)}</svg>`, lang: 'jsx' },
    { text: `class A {${Array.from({ length: 6000 }, (_, n) => `#m${n} = 1\n`).join('')}}`, lang: 'ts' },
    { text: `interface A {${"'a'?: B<C>\n".repeat(6000)}}`, lang: 'ts' },
    { text: `type A =${"\n  | 'a'".repeat(30_000)}`, lang: 'ts' },
  ]
  expect(read(programs, [])).toEqual(['1', '6000', '0', '0'])
})

test('a file that the heap has no room for is refused, and one just short of that is read', () => {
  const answers = read(
    ['a;'.repeat(1e6), { text: 'a;'.repeat(70_000), lang: 'jsx' }],
    ['--max-old-space-size=60', '--max-semi-space-size=1'],
  )
  expect(answers).toEqual([expect.stringContaining("more code than fits into Node's heap"), '70000'])
})

import { runInNewContext } from 'node:vm'
import { createInstrumenter } from 'istanbul-lib-instrument'
import { expect, test } from 'vitest'
import { changeOf, linesLabel, percentOf } from '../../../src/gate/patch/file.ts'
import { linesOf } from '../../../src/gate/patch/lines.ts'
import { firstCode, shapeOf } from '../../../src/gate/patch/shape.ts'

function measure(source, added) {
  const context = {}
  runInNewContext(createInstrumenter({ esModules: false }).instrumentSync(source, '/a.js'), context)
  const { tallies, spots } = changeOf(context.__coverage__['/a.js'], source, added)
  const figures = Object.entries(tallies).map(([key, { covered, total }]) => [key, `${covered}/${total}`])
  return { ...Object.fromEntries(figures), spots: spots.map(spot => `${linesLabel(spot)} ${spot.reason}`) }
}

/** Runs a program whose changed lines start with `+`. Its first line is line 1. */
function change(marked) {
  const lines = marked.split('\n').slice(1)
  const added = lines.flatMap((line, index) => (/^\s*\+/.test(line) ? [[index + 1, index + 1]] : []))
  return measure(lines.map(line => line.replace(/^(\s*)\+/, '$1 ')).join('\n'), added)
}

const NOTHING = { lines: '0/0', statements: '0/0', functions: '0/0', branches: '0/0', spots: [] }

test('a line inside a statement of several lines counts for that statement', () => {
  expect(
    change(`
      const never = () => {
        Math.max(
    +     1,
    +     2,
        )
      }
      Math.min(
    +   3,
      )`),
  ).toEqual({ lines: '1/3', statements: '1/2', functions: '0/1', branches: '0/0', spots: ['3-4 not run'] })
})

test('blank lines, comments and lone delimiters count for nothing', () => {
  expect(
    change(`
      const f = up => {
    +
    +   // why
    +   /* and
    +      why not */
        if (up) {
          Math.max([
            1,
    +     ]);
    +   } else { // down
          return 2
    +   }
    + }
      f(true)`),
  ).toEqual(NOTHING)
})

test('text in a template that looks like a comment or a brace is code', () => {
  expect(change('\nString(`\n+// text\n+}\n`)')).toMatchObject({ lines: '2/2', statements: '1/1' })
})

test('a declaration in a block that did not run does not borrow the coverage of the if', () => {
  expect(
    change(`
      if (Math.PI < 3) {
    +   let unset
        const {
    +     E,
        } = Math
    +   const sum = (
          E + 1
        )
      }`),
  ).toMatchObject({ lines: '0/2', statements: '0/2', branches: '0/1' })
})

test('code that a hint took out does not count for the statement around it', () => {
  expect(
    change(`
      for (const each of []) {
        /* istanbul ignore next */
    +   String(each)
      }`),
  ).toEqual(NOTHING)
})

test('a new function that is never called is one spot', () => {
  expect(
    change(`
    + function never(a) {
    +   const b = a + 1
    +
    +   return b
    + }`),
  ).toEqual({ lines: '0/2', statements: '0/2', functions: '0/1', branches: '0/0', spots: ['1-4 not run'] })
})

test('only the innermost function and arm count', () => {
  expect(
    change(`
      function outer() {
        if (true) {
          return function inner() {
    +       return 1
          }
        }
      }
      outer()`),
  ).toEqual({ lines: '0/1', statements: '0/1', functions: '0/1', branches: '0/0', spots: ['4 not run'] })
})

test('a line in the else arm does not count for the first arm', () => {
  expect(
    change(`
      if (Math.PI < 3) {
        String(1)
      } else {
    +   String(2)
      }`),
  ).toMatchObject({ branches: '1/1', spots: [] })
})

test('an else that a hint took out is not part of the first arm', () => {
  expect(
    change(`
      /* istanbul ignore else */
      if (Math.PI > 3) {
        String(1)
      } else {
    +   String(2)
      }`),
  ).toEqual(NOTHING)
})

test('a changed condition counts for every arm, the implicit else too', () => {
  expect(
    change(`
      if (
    +   Math.PI > 3
      ) {
        String(1)
      }`),
  ).toMatchObject({ lines: '1/1', branches: '1/2', spots: ['2 branch not taken'] })
})

test('a changed case, operand or alternative counts for itself alone', () => {
  expect(
    change(`
      switch (1) {
        case 1:
          break
    +   case 2:
          break
      }
      const a = true ||
    +   false
      const b = a
    +   ? 1
        : 2`),
  ).toMatchObject({ branches: '1/3', spots: ['4 branch not taken', '8 branch not taken'] })
})

test('a line that ran in part is covered, and says what is missing', () => {
  expect(
    change(`
    + if (Math.PI < 3) String(1)
    + const f = () => 1`),
  ).toMatchObject({
    lines: '2/2',
    statements: '2/4',
    spots: ['1 branch not taken, statement not run', '2 function not called, statement not run'],
  })
})

test('a lone carriage return ends a line for the report but not for git', () => {
  const source = 'String(1)\rString(2)\r\nif (false)\n  String(4)\nString(5)\n'
  expect(measure(source, [[3, 3]])).toMatchObject({ lines: '0/1', spots: ['4 not run'] })
  expect(measure(source, [[1, 1]])).toMatchObject({ lines: '2/2' })
})

test.each([
  ['a.vue', "<template>\n<!-- a\nb -->\n<p>it's `/*\n</p></template>\n<script>\n// c\nf()\n</script>", [1, 4, 5, 8]],
  ['a.tsx', 'f(<p>\n{/* a */}\n// text\n</p>\n)', [1, 3, 4]],
  ['a.ts', 'const a = <T>b\n// c\nf()', [1, 3]],
])('finds the lines with code in %s', (name, source, expected) => {
  const shape = shapeOf(name, source)
  const lines = linesOf(source).filter(line => firstCode(shape, line) !== undefined)
  expect(lines.map(line => line.number)).toEqual(expected)
})

test('percentages are rounded down', () => {
  expect(percentOf({ covered: 89_999, total: 100_000 })).toBe(89.99)
  expect(percentOf({ covered: 57, total: 100 })).toBe(57)
})

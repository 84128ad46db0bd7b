import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { updateConfigFile } from '../../../src/gate/auto-update.ts'
import { Problem } from '../../../src/problem.ts'

const LINES = { key: 'lines', from: 80, to: 91.5 }

function configFile(content, name = 'vitest.config.ts') {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'truecov-'))
  onTestFinished(() => fs.rmSync(folder, { recursive: true }))
  fs.writeFileSync(path.join(folder, name), content)
  return path.join(folder, name)
}

function updated(content, updates, name) {
  const file = configFile(content, name)
  updateConfigFile(file, updates)
  return fs.readFileSync(file, 'utf8')
}

const config = thresholds => `{ test: { coverage: { thresholds: ${thresholds} } } }`
// `@` stands for the number that has to change. Every 80 has to stay.
const TARGET = config('{ lines: @, branches: 80 }')
const DECOY = config('{ lines: 80 }')

test.each([
  `export default ${TARGET}`,
  `module.exports = defineConfig(${TARGET})`,
  `const unused = ${DECOY}; const mine = ${TARGET}; export { mine as default }`,
  `import { defineConfig as define } from 'vitest/config'; export default define(${TARGET})`,
  `export default (${TARGET} as const) satisfies Config`,
  `const lines = @, thresholds = { lines }, coverage = { thresholds }; export default { test: { coverage } }`,
  `const limits = { lines: @ }; export default ${config('{ lines: 80, ...limits, ...(ci && { perFile: true }) }')}`,
  `const limits = { a: @, b: 80 }; export default ${config('{ lines: limits.a, branches: limits.b }')}`,
  `const base = ${TARGET}; export default { ...base, test: { ...base.test, globals: true } }`,
  `import vite from './vite.config'; export default mergeConfig(vite, defineConfig(${TARGET}))`,
  `export default mergeConfig(${DECOY}, ${TARGET})`,
  `export default mergeConfig(${TARGET}, ${config('{ functions: 80 }')})`,
  `export default defineConfig(({ mode }) => (${TARGET}))`,
  `export default defineConfig(async function () { const f = () => { return ${DECOY} }; return ${TARGET} })`,
  `export default async function make() { const mine = ${TARGET}; return mine }`,
  `function make() { return ${TARGET} } export default make()`,
  `export default { 'test': { ["coverage"]: { thresholds: { 'src/**': { lines: 80 }, "lines": @ } } } }`,
  `export default { test: { projects: [${DECOY}], coverage: { thresholds: { lines: /* 80 */ @ } } } }`,
])('edits %s', source => {
  expect(updated(source.replace('@', 80), [LINES])).toBe(source.replace('@', 91.5))
})

test('edits globs and negative numbers in a CommonJS file', () => {
  const source = values => `module.exports = ${config(`{ lines: ${values[0]}, 'größe/**': { lines: ${values[1]} } }`)}`
  const updates = [
    { glob: 'größe/**', key: 'lines', from: -3, to: 100 },
    { key: 'lines', from: -10, to: -7 },
  ]
  expect(updated(source([-10, -3]), updates, 'vitest.config.cjs')).toBe(source([-7, 100]))
})

test.each([
  [`export default ${config('{ lines: 70 }')}`, 'is 70 in the file but was 80'],
  [`export default ${config('{ lines: 40 * 2 }')}`, 'is computed'],
  [`export default ${config('{ lines: ci ? 80 : 70 }')}`, 'depends on a condition'],
  [`export default ${config('{ lines: 80, [key]: 80 }')}`, 'computed name'],
  [`export default ${config('{ branches: 80 }')}`, 'is not written in the file'],
  [`import { lines } from './a'; export default ${config('{ lines }')}`, '`lines`'],
  [`import more from './a'; export default ${config('{ lines: 80, ...more }')}`, '`more`'],
  [`import more from './a'; export default mergeConfig(${DECOY}, more)`, '`more`'],
  [`const n = 80; export default ${config('{ lines: n, branches: n }')}`, 'also used elsewhere'],
  [`const all = { lines: 80 }; export default ${config(`{ ...all, 'a/**': all }`)}`, 'also used elsewhere'],
  [`const all = { n: 80 }; export default ${config('{ lines: all.n, branches: all.n }')}`, 'also used elsewhere'],
  [`let n = 80; if (ci) n = 80; export default ${config('{ lines: n }')}`, 'also used elsewhere'],
  [`const more = {}; more.lines = 80; export default ${config('{ lines: 80, ...more }')}`, 'also used elsewhere'],
  [`const n = 80; export default ({ n }) => (${config('{ lines: n }')})`, 'also used elsewhere'],
  [`export default { ...${DECOY}, ...{ test: {} } }`, 'is not written in the file'],
  [`export default () => { if (ci) return ${DECOY}; return ${DECOY} }`, 'depends on a condition'],
  [`export default withDefaults(${DECOY})`, 'is computed'],
  [`const a = b, b = a; export default a`, '`a`'],
  [`const mine = ${DECOY}`, 'not in a single exported config'],
  [`export default {`, 'cannot be parsed'],
])('leaves %s alone', (source, reason) => {
  const file = configFile(source)
  expect(() => updateConfigFile(file, [LINES])).toThrow(reason)
  expect(fs.readFileSync(file, 'utf8')).toBe(source)
})

test('one value that cannot be edited stops them all, and all are listed', () => {
  const source = `export default ${config(`{ lines: 80, 'a/**': { branches: limit() } }`)}`
  const file = configFile(source)
  const update = () => updateConfigFile(file, [LINES, { glob: 'a/**', key: 'branches', from: 1, to: 2 }])
  expect(update).toThrow(Problem)
  expect(update).toThrow('\n  coverage.thresholds.lines: 91.5\n  coverage.thresholds["a/**"].branches: 2')
  expect(fs.readFileSync(file, 'utf8')).toBe(source)
})

test('a BOM, CRLF, bytes that are not UTF-8, the mode and a symbolic link all stay', () => {
  const bytes = value =>
    Buffer.concat([
      Buffer.from('\ufeff// 😀 é '),
      Buffer.from([0xe9, 0x20, 0xf0, 0x9f, 0xff]),
      Buffer.from(`\r\nexport default ${config(`{ lines: ${value} }`)}\r\n`),
    ])
  const file = configFile(bytes(80))
  const link = path.join(path.dirname(file), 'link.ts')
  fs.symlinkSync(file, link)
  fs.chmodSync(file, 0o764)
  updateConfigFile(link, [LINES])
  expect(fs.readFileSync(file)).toEqual(bytes(91.5))
  expect(fs.statSync(file).mode & 0o777).toBe(0o764)
  expect(fs.lstatSync(link).isSymbolicLink()).toBe(true)
  expect(fs.readdirSync(path.dirname(file))).toEqual(['link.ts', 'vitest.config.ts'])
})

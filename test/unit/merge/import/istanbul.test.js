// fixtures/imports/written has what each real tool wrote for one run of fixtures/imports/project.
import fs from 'node:fs'
import path from 'node:path'
import vm from 'node:vm'
import { createInstrumenter } from 'istanbul-lib-instrument'
import { describe, expect, test } from 'vitest'
import { FEE, FEE_COUNTS, folderWith, imported, write } from './support.js'

const FIXTURES = path.resolve(import.meta.dirname, '../../../fixtures/imports')
const TOOLS = fs.readdirSync(`${FIXTURES}/written`).map(name => path.basename(name, '.json'))

function shop() {
  const root = folderWith()
  fs.cpSync(`${FIXTURES}/project`, root, { recursive: true })
  return root
}
const from = (tool, root = shop()) => imported(root, `${FIXTURES}/written/${tool}.json`)

test("babel-jest's counts are taken as they are, and a private method gets the count of its body", async () => {
  const { files, gaps, warnings } = await from('babel-jest')
  expect([...gaps, ...warnings]).toEqual([])
  expect(files['src/cart.ts']).toMatchObject({
    functions: { 16: [2], 18: [1], 23: [4], 27: [2], 35: [2], 39: [0], 43: [2], 53: [2], 65: [2], 81: [1], 88: [0] },
    branches: { 20: [[1, 0]], 27: [[1]], 46: [[0, 6]], 55: [[1, 1, 0]], 67: [[2, 1]], 68: [[1, 1]], 70: [[0, 1]] },
    lines: { 10: 1, 29: 3, 36: 2, 40: 0, 47: 6, 61: 0, 69: 1, 71: 0, 75: 1, 77: 0, 84: 3, 89: 0 },
  })
  expect(files['src/rates.ts'].statements).toEqual({ 1: [1, 4], 2: [1, 2], 3: [1, 1, 0] })
  expect(files['src/marked.ts'].statements).toEqual({ 1: [1, 2, 1], 3: [1, 0], 4: [1] })
  expect(files['src/separator.ts'].statements).toEqual({ 2: [1, 1], 4: [1], 5: [0], 7: [1] })
})

const DEFAULT = 'src/cart.ts branches 27'
const SEPARATOR = 'src/separator.ts'
/** Where a tool's data does not hold the truth. V8 does not count default values, and the rest is named. */
const LOSSES = {
  c8: { wrong: [DEFAULT] },
  'c8-tsc': { wrong: [DEFAULT], refused: SEPARATOR },
  'jest-v8': { wrong: [DEFAULT], refused: SEPARATOR },
  'jest-v8-babel': { wrong: [DEFAULT], refused: SEPARATOR },
  'vitest-v8': { wrong: [DEFAULT] },
  'swc-jest': { refused: SEPARATOR },
  'swc-jest-es5': {
    refused: SEPARATOR,
    wrong: ['src/rates.ts statements 3', 'src/rates.ts functions 3'],
    named: ['src/cart.ts', 'src/rates.ts'],
  },
  ...Object.fromEntries(
    ['nyc-raw', 'nyc-tsc', 'ts-jest', 'ts-jest-es2015'].map(tool => [
      tool,
      { wrong: [`${SEPARATOR} statements 2`], named: [SEPARATOR] },
    ]),
  ),
}

describe.each(TOOLS)('%s', tool => {
  const { wrong = [], refused, named = [] } = LOSSES[tool] ?? {}

  test('gives the counts of babel-jest', async () => {
    const [truth, { files, gaps, warnings }] = [await from('babel-jest'), await from(tool)]
    const loaded = Object.keys(truth.files).filter(name => name !== refused && (name !== 'src/idle.ts' || files[name]))
    const differing = loaded.flatMap(name =>
      ['statements', 'functions', 'branches'].flatMap(kind =>
        Object.entries(truth.files[name][kind])
          .filter(([line, counts]) => String(files[name][kind][line]) !== String(counts))
          .map(([line]) => `${name} ${kind} ${line}`),
      ),
    )
    expect(differing).toEqual(wrong)
    expect(gaps).toEqual(refused ? [expect.stringMatching(`${refused}, or its tool lost count of the lines`)] : [])
    expect(warnings.map(each => /no count for \d+ of the items in (\S+),/.exec(each)?.[1]).sort()).toEqual(named)
  })

  test.each([
    ['a line at the top', text => `// Carts.\n${text}`],
    ['a statement more', text => text.replace('    made++\n', '    made++\n    made--\n')],
    ['a statement less', text => text.replace('    this.onAdd(item)\n', '')],
    ['a new condition', text => text.replace('this.onAdd(item)', 'if (times) this.onAdd(item)')],
    ['a new operand', text => text.replace('if (first)', 'if (first && made)')],
    ['a function at the end', text => `${text}export function added() {\n  return 1\n}\n`],
  ])('is refused for a source with %s', async (_, change) => {
    const root = shop()
    write(root, { 'src/cart.ts': change(fs.readFileSync(`${root}/src/cart.ts`, 'utf8')) })
    const { files, gaps } = await from(tool, root)
    expect(gaps).toContainEqual(
      expect.stringContaining('has data for another version of src/cart.ts, which is left out'),
    )
    expect(Object.keys(files)).not.toContain('src/cart.ts')
    expect(Object.keys(files)).toContain('src/rates.ts')
  })

  test('holds for a checkout with other line ends', async () => {
    const root = shop()
    write(root, { 'src/cart.ts': fs.readFileSync(`${root}/src/cart.ts`, 'utf8').replaceAll('\n', '\r\n') })
    expect((await from(tool, root)).files['src/cart.ts']).toEqual((await from(tool)).files['src/cart.ts'])
  })
})

function instrumented(text, ...paths) {
  const context = {}
  for (const each of paths) vm.runInNewContext(createInstrumenter().instrumentSync(text, each), context)
  return context.__coverage__
}

test.each([
  ['v8 ignore else', 'if (a) a--; else a++', [[1]]],
  ['v8 ignore if', 'if (a) a--; else a++', [[0]]],
  ['v8 ignore if', 'if (!a) a--', [[1]]],
  ['istanbul ignore if', 'if (!a) a--', [[1]]],
  ['istanbul ignore else', 'if (a) a--', [[1]]],
  ['plain', 'a = !a ? /* v8 ignore next */ 1 : 2', [[1]]],
  ['plain', 'a = !a ? /* istanbul ignore next */ 1 : 2', [[1]]],
  ['plain', 'a = !a || /* v8 ignore next */ a || 3', [[1, 0]]],
  ['plain', 'switch (a) { /* v8 ignore next */ case 0: break; case 1: a++ }', [[1]]],
])('with the hint "%s", the arms that are left of `%s` keep their counts', async (hint, code, counts) => {
  const text = `let a = 1\n/* ${hint} */\n${code}\n`
  const root = folderWith({ 'src/a.js': text, 'in.json': instrumented(text, '/ci/src/a.js') })
  expect(await imported(root, 'in.json')).toMatchObject({
    files: { 'src/a.js': { branches: { 3: counts } } },
    gaps: [],
    warnings: [],
  })
})

describe('a path', () => {
  const workspace = {
    'package.json': {},
    'packages/cart/src/fee.js': FEE,
    'packages/cart/package.json': { name: 'cart' },
  }
  const billing = { 'packages/billing/src/fee.js': FEE, 'packages/billing/package.json': { name: 'billing' } }
  async function inCart(files, ...paths) {
    const top = folderWith({ ...workspace, ...files })
    write(top, { 'in.json': instrumented(FEE, ...paths.map(each => each.replace('~', top))) })
    return imported(`${top}/packages/cart`, `${top}/in.json`)
  }

  test.each([
    ['in this checkout', '~/packages/cart/src/fee.js'],
    ['on another machine', '/ci/shop/packages/cart/src/fee.js'],
    ['in a container that had only the package', '/app/src/fee.js'],
    ['from Windows', 'D:\\a\\shop\\packages\\cart\\src\\fee.js'],
    ['from the root', 'src/fee.js'],
    ['from the root, on Windows', 'src\\fee.js'],
    ['in a copy of the package', '~/copy/src/fee.js'],
  ])('%s leads to its file', async (_, theirs) => {
    const copy = { 'copy/src/fee.js': FEE, 'copy/package.json': { name: 'cart' } }
    expect(await inCart({ ...billing, ...copy }, theirs)).toMatchObject({
      files: { 'src/fee.js': FEE_COUNTS },
      gaps: [],
    })
  })

  test.each([
    ['in this checkout', billing, '~/packages/billing/src/fee.js'],
    ['on another machine', billing, '/ci/shop/packages/billing/src/fee.js'],
    ['that is not checked out', {}, '/ci/shop/packages/billing/src/fee.js'],
    ['whose file is gone', { 'packages/billing/package.json': { name: 'billing' } }, '~/packages/billing/src/fee.js'],
  ])('of a sibling package %s does not', async (_, files, theirs) => {
    const { files: reported, gaps } = await inCart(files, theirs)
    expect(reported).toEqual({})
    expect(gaps).toContainEqual(expect.stringContaining('nothing from'))
  })

  test("counts once beside its sibling's", async () => {
    const paths = ['cart', 'billing'].map(name => `/ci/shop/packages/${name}/src/fee.js`)
    expect(await inCart(billing, ...paths)).toMatchObject({ files: { 'src/fee.js': FEE_COUNTS }, gaps: [] })
  })

  test.each([
    ['NFC', 'NFD'],
    ['NFD', 'NFC'],
  ])('in %s leads to a name in %s', async (theirs, ours) => {
    const name = 'src/gebühr.js'.normalize(ours)
    const root = folderWith({ [name]: FEE, 'in.json': instrumented(FEE, `/ci/${name.normalize(theirs)}`) })
    expect((await imported(root, 'in.json')).files).toMatchObject({ [name]: FEE_COUNTS })
  })
})

test.each([
  ['little', bytes => bytes],
  ['big', bytes => bytes.swap16()],
])('JSON in %s-endian UTF-16 is read', async (_, order) => {
  const json = order(Buffer.from(`\ufeff${JSON.stringify(instrumented(FEE, 'src/fee.js'))}`, 'utf16le'))
  expect(await imported(folderWith({ 'src/fee.js': FEE, 'in.json': json }), 'in.json')).toMatchObject({
    files: { 'src/fee.js': FEE_COUNTS },
    gaps: [],
    warnings: [expect.stringContaining('UTF-16')],
  })
})

test.each([
  ['a count that is no number', entry => (entry.s[0] = 'x')],
  ['a statement with no place', entry => (entry.statementMap[0] = null)],
  ['a broken map', entry => (entry.inputSourceMap = { sources: [], mappings: 'AAAA' })],
])('%s costs only its file', async (_, spoil) => {
  const data = instrumented(FEE, 'src/a.js', 'src/b.js')
  spoil(data['src/a.js'])
  const { files, gaps } = await imported(folderWith({ 'src/a.js': FEE, 'src/b.js': FEE, 'in.json': data }), 'in.json')
  expect(Object.keys(files)).toEqual(['src/b.js'])
  expect(gaps).toEqual([expect.stringContaining('src/a.js')])
})

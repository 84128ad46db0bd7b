import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { compareTexts } from '../../../src/merge/incremental/edits.ts'
import { mentionsIn } from '../../../src/merge/incremental/mentions.ts'
import { packCounts, unpackCounts } from '../../../src/merge/incremental/records.ts'
import { Store } from '../../../src/merge/incremental/store.ts'
import { outlineScript } from '../../../src/outline/script.ts'
import { readIncremental } from '../../../src/provider/incremental/option.ts'
import { lineStarts } from '../../../src/syntax/lines.ts'

test('packed counts come back as they were', () => {
  const counts = [0, 1, 127, 128, -3, ...Array(300).fill(0), 2 ** 40 + 1, 0]
  expect([...unpackCounts(packCounts(counts), new Float64Array(counts.length))]).toEqual(counts)
})

describe('comparing two texts', () => {
  const outlined = text => ({ text, items: outlineScript(text, lineStarts(text), 'ts', {}) })
  const compare = (text, from, to) => compareTexts(outlined(text), outlined(text.replace(from, to)))

  test.for([
    ['function f() { return 1 }', ['f']],
    ['const f = () => 1', ['f']],
    ['function f() { const g = () => 1; return g }', ['g']],
    ['function f() { const g = (a = 1) => a; return g }', ['f']],
    ['const f = () => () => 1', ['the function on line 1']],
    ['function f(g = () => 1) {}', ['g']],
    ['class A { get m() { return 1 } }', ['m']],
    ['function f() { /* v8 ignore next */ function g() { return 1 } }', ['f']],
    ['function f(a = 1) {}', undefined],
    ['class A { a = 1 }', undefined],
    ['class A { static { f(1) } }', undefined],
    ['class A { m1() {} }', undefined],
    ['const a = { [f(1)]() {} }', undefined],
  ])('blames the 1 in %s on %j', ([text, names]) => {
    const edit = compare(text, '1', '2')
    expect(edit && [...new Set(edit.witnesses.values())]).toEqual(names)
  })

  test('moves the counts that follow a function that has grown', () => {
    const { moved, witnesses } = compare('function f() { a() }\nfunction g() { return b ? c : d }', 'a()', 'if (a) a()')
    // Two statements, two functions and two arms become three, two and four.
    expect([...moved]).toEqual([-1, 2, 3, 4, 7, 8])
    expect([...witnesses.keys()].sort()).toEqual([0, 2])
  })
})

test.for([
  ['process.env.api_key', ['api_key']],
  [`import.meta.env?.['b']`, ['b']],
  ['const { a, b: c } = process.env', ['a', 'b', 'c']],
  ['schema({ PORT: number }).parse(process.env)', ['PORT']],
  [`setting('PORT')`, ['PORT']],
  ['const PATH = 1', []],
])('%s may read the variables %j', ([text, names]) => expect(mentionsIn(text).variables).toEqual(names))

test.for([
  [`import('./a.js')`, false],
  [`import( "a", { with: {} })`, false],
  [`import('./' + name)`, true],
  ['import(name)', true],
  [`require('fs')`, false],
  [`require('./a')`, true],
])('whether %s searches for files is %s', ([text, searches]) => expect(mentionsIn(text).searches).toBe(searches))

test('the option is a switch, a folder or an object', () => {
  const read = value => readIncremental(value, 'coverage.incremental')
  expect([true, 'false', ['true', 'false'], '.cache', { always: 'e2e/**' }].map(read)).toEqual([
    {},
    false,
    false,
    { directory: '.cache' },
    { always: ['e2e/**'] },
  ])
  for (const value of [{ dir: 'a' }, 3, '', { always: [1] }])
    expect(() => read(value)).toThrow(/^truecov: coverage\.incremental/)
})

describe('the store', () => {
  function open() {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'truecov-store-'))
    onTestFinished(() => fs.rmSync(folder, { recursive: true }))
    return new Store(folder)
  }
  const recordOf = (name, text = 'a') => {
    const module = {
      facts: [{ kind: 'file', name: 'a', value: '1' }],
      version: { name: 'a', key: '', text: text.repeat(5000) },
    }
    return new Map([[name, { name, project: '', key: '', facts: [], notices: [], uses: [{ module, counts: '' }] }]])
  }
  const all = () => true

  test('keeps what another run wrote in the meantime', () => {
    const one = open()
    one.read()
    new Store(one.folder).write(recordOf('b'), [], all)
    one.write(recordOf('a'), [], all)
    expect([...new Store(one.folder).read().tests.keys()]).toEqual(['b', 'a'])
  })

  test('holds one copy of what records share, and nothing that none of them needs', () => {
    const { folder, path: file } = open()
    for (const text of 'abc') for (const name of 'xyz') new Store(folder).write(recordOf(name, text), [], all)
    expect(fs.statSync(file).size).toBeLessThan(6000)
    expect(fs.readdirSync(folder)).toEqual(['results.bin'])
  })

  test.for([0, 16, 30, 3000])('is empty when its byte %i is damaged', at => {
    const store = open()
    store.write(recordOf('a'), [], all)
    const bytes = fs.readFileSync(store.path)
    bytes[at]++
    fs.writeFileSync(store.path, bytes)
    const next = new Store(store.folder)
    expect([next.read().tests.size, next.wasUnusable]).toEqual([0, true])
  })
})

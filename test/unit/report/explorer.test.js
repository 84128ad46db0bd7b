import fs from 'node:fs'
import zlib from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { Problem } from '../../../src/problem.ts'
import { collect } from '../../../src/report/explorer/collect.ts'
import { METRICS } from '../../../src/report/explorer/data.ts'
import { writeExplorer } from '../../../src/report/explorer/index.ts'
import { wordsOf } from '../../../src/report/explorer/page/model/items.ts'
import { Listing } from '../../../src/report/explorer/page/model/listing.ts'
import { routeOf, sourceLink, viewLink } from '../../../src/report/explorer/page/model/route.ts'
import { tilesOf } from '../../../src/report/explorer/page/model/tiles.ts'
import { matcherOf, rowsOf, treeOf } from '../../../src/report/explorer/page/model/tree.ts'
import { requestOf } from '../../support/explorer.js'
import { dedent } from '../../support/project.js'
import { project, SAMPLE } from './reporters.support.js'

/** What the page would make of each file. */
async function listingsOf(request, outcome) {
  const { summary, parts } = await collect(request, outcome)
  const inflated = parts.map(part => zlib.inflateSync(Buffer.from(part, 'base64')))
  return summary.files.map(file => {
    const [part, start, end] = file.place
    const [, detail, text] = /^([^\n]*)\n(.*)$/s.exec(inflated[part].toString('utf8', start, end))
    return new Listing(file, JSON.parse(detail), text)
  })
}

/** Runs a program under Istanbul's instrumenter. */
async function listingOf(program) {
  const { map, root } = project({ 'a.js': dedent(program) })
  const sourceOf = path => fs.readFileSync(path, 'utf8')
  return (await listingsOf({ map, root, sourceOf, thresholds: [], incomplete: [] }))[0]
}

const gapsOf = ({ gaps }) => gaps.map(({ lines, words }) => `${lines.join('-')} ${words}`)
const linesOf = listing => Array.from({ length: listing.length }, (_, index) => listing.line(index + 1))

/** The line, with «» around what did not run and ‹› around what is unknown. */
function painted({ pieces }) {
  const wrapped = pieces.map(({ text, state }) => (state === 'missed' ? `«${text}»` : state ? `‹${text}›` : text))
  return wrapped.join('').replace(/»«|›‹/g, '')
}

describe('a listing', () => {
  test('marks exactly the code that did not run, and says why', async () => {
    const listing = await listingOf(`
      function pick(a, b = 2) {
        if (a > 0) a++
        if (a < 0) {
          a--
          // Nor this.
          a--
        }
        switch (a) {
          case 'x:y': return 0
          default: return a || b ? 1 : unused
        }
      }
      const unused = () => pick(0)
      pick(1, 1)
      pick(1, 1)
    `)
    expect(gapsOf(listing)).toEqual([
      '1-1 default value never used',
      '2-2 else never taken',
      '3-6 if never taken',
      "9-9 case 'x:y' never taken",
      '10-10 second operand never evaluated, condition never false',
      '13-13 function never called',
    ])
    expect(linesOf(listing).map(line => `${line.state ?? '-'} ${painted(line).trim()}`)).toEqual([
      'partial function pick(a, b = «2») {',
      'partial if (a > 0) a++',
      'partial if (a < 0) {',
      'missed «a--»',
      '- // Nor this.',
      'missed «a--»',
      '- }',
      'ran switch (a) {',
      "missed «case 'x:y': return 0»",
      'partial default: return a || «b» ? 1 : «unused»',
      '- }',
      '- }',
      'partial const unused = «() => pick(0)»',
      'ran pick(1, 1)',
      'ran pick(1, 1)',
    ])
    expect(listing.line(2).items.map(wordsOf)).toEqual([
      'statement run 2 times',
      'if taken 2 times',
      'else never taken',
      'statement run 2 times',
    ])
  })

  test('has one gap for a function that was never called, whatever it holds', async () => {
    const listing = await listingOf(`
      function one(a) {
        if (a) return () => a ?? 1
      }
      function two() {}
    `)
    expect(gapsOf(listing)).toEqual(['1-3 one() never called', '4-4 two() never called'])
  })

  test('keeps unknown items apart from uncovered ones', async () => {
    const text = 'a()\nb()\nc()\nd(x ? 1 : 2)\n'
    const files = { 'a.js': { text, counts: index => [0, 0, 0, 1, 1, 0][index], unknown: [0, 1, 3, 5] } }
    const [listing] = await listingsOf(requestOf(files))
    expect(listing.file.unknown).toBe(3)
    expect(linesOf(listing).map(painted)).toEqual(['‹a()›', '‹b()›', '«c()»', 'd(x ? 1 : ‹2›)'])
    expect(gapsOf(listing)).toEqual([
      '1-2 unknown whether it was run',
      '3-3 statement never run',
      '4-4 unknown whether condition was false',
    ])
  })

  test("counts lines and columns as editors do, and takes git's changed lines to them", async () => {
    const text = "f('😀\u2028', () => 1)\r\ng()\rh()\ni()"
    const patch = { base: '', commit: '', files: [], thresholds: [], gaps: [], notes: [] }
    const added = new Map([['/app/a.js', [[2, 2]]]])
    const request = requestOf({ 'a.js': { text, counts: index => Number(index === 0) } })
    const [listing] = await listingsOf(request, { ...patch, added })
    expect(linesOf(listing).map(painted)).toEqual(["f('😀\u2028', «() => 1»)", '«g()»', '«h()»', '«i()»'])
    expect(linesOf(listing).map(line => line.isChanged)).toEqual([false, true, true, false])
  })

  test('takes ranges with no end column, and ones beyond the text', async () => {
    const request = requestOf({ 'a.js': { text: 'one()\ntwo()\n' } })
    const { statementMap } = request.map.fileCoverageFor('/app/a.js')
    statementMap[0].end.column = null
    statementMap[1].start.line = 40
    const [listing] = await listingsOf(request)
    expect(linesOf(listing).map(painted)).toEqual(['«one()»', 'two()'])
    expect(listing.file.tallies.statements).toEqual({ covered: 0, total: 2 })
  })

  test.each([
    [
      'a.ts',
      'type A = { if: string }; x.new(/a/, 1) // c',
      'keyword type|type string|call new|string /a/|number 1|comment // c',
    ],
    ['a.jsx', "x = <b id='c'>don't</b>", "type b|call id|string 'c'|type b"],
    [
      'a.vue',
      '<p v-if="a">it\'s</p><script>let b</script>',
      'type <p|keyword v-if|string "a"|type </p|type <script|keyword let|type </script',
    ],
  ])('colours %s', (name, text, expected) => {
    const detail = { statements: 0, names: [], types: [], changed: [] }
    const { pieces } = new Listing({ name }, detail, text).line(1)
    expect(pieces.flatMap(({ colour, text }) => (colour ? `${colour} ${text}` : [])).join('|')).toBe(expected)
  })
})

describe('the data', () => {
  test("has Istanbul's figures and each file's own text, from packed items and from plain ones", async () => {
    const names = Array.from({ length: 12 }, (_, index) => `f${index + 10}.js`)
    const fileOf = at => ({ text: `${SAMPLE}// ${'é'.repeat(at * 20_000)}`, counts: index => index % (at + 1) })
    const request = requestOf(Object.fromEntries(names.map((name, at) => [name, fileOf(at)])))
    const packed = await listingsOf(request)
    expect(packed.at(-1).file.place[0]).toBeGreaterThan(1)
    for (const [at, { file, text }] of packed.entries()) {
      const summary = request.map.fileCoverageFor(`/app/${names[at]}`).toSummary()
      for (const metric of METRICS) expect(summary[metric]).toMatchObject(file.tallies[metric])
      expect(text).toBe(fileOf(at).text)
    }
    // Istanbul's summary has unpacked the items.
    expect((await listingsOf(request)).map(({ detail }) => detail)).toEqual(packed.map(({ detail }) => detail))
  })

  const met = { scope: 'global', key: 'lines', threshold: 80, actual: 85, met: true }
  const verdictsOf = async (more, outcome) =>
    (await collect(requestOf({}, more), outcome)).summary.gates.map(gate => `${gate.scope}: ${gate.verdict}`)

  test('shows no gate as met that incomplete data keeps from passing', async () => {
    const patch = { base: 'main', commit: 'abc', files: [], thresholds: [met], gaps: [], notes: [] }
    const thresholds = [met]
    expect(await verdictsOf({ thresholds }, patch)).toEqual(['Changed code: met', 'All files: met'])
    expect(await verdictsOf({ thresholds }, { ...patch, gaps: ['a'] })).toEqual([
      'Changed code: unconfirmed',
      'All files: met',
    ])
    expect(await verdictsOf({ thresholds, incomplete: ['a'] }, patch)).toEqual([
      'Changed code: unconfirmed',
      'All files: unconfirmed',
    ])
    const { summary } = await collect(requestOf({}), new Problem('No such base.', 'Fetch it.'))
    expect(summary.incomplete).toEqual(['truecov: No such base.\nFetch it.'])
  })

  test('makes one gate of a threshold for each file', async () => {
    const each = (file, actual) => ({ scope: 'src/**', file, key: 'branches', threshold: -2, actual, met: actual <= 2 })
    const thresholds = [met, each('/app/a.js', 3), each('/app/b.js', 0), each('/app/c.js', 9)]
    const { gates } = (await collect(requestOf({}, { thresholds }))).summary
    const missedBy = [
      { name: 'c.js', actual: 9 },
      { name: 'a.js', actual: 3 },
    ]
    expect(gates).toMatchObject([
      { scope: 'Each file in src/**', actual: 9, verdict: 'missed', missedBy },
      { verdict: 'met' },
    ])
  })

  test('is not written under a name that is none', async () => {
    await expect(writeExplorer(requestOf({}), undefined, { file: 3 })).rejects.toThrow("explorer reporter's file is 3")
  })
})

describe('the tree', () => {
  function file(name, covered, total) {
    return { name, tallies: Object.fromEntries(METRICS.map(metric => [metric, { covered, total }])) }
  }
  const files = [
    file('a/b/one.js', 1, 10),
    file('a/b/Two.js', 0, 0),
    file('a/b/c/x.js', 25, 30),
    file('top.js', 30, 60),
  ]
  const namesOf = (column, descending) =>
    rowsOf(treeOf(files).children, { column, descending }, () => true).map(({ entry, depth }) => depth + entry.name)

  test('sorts within each folder, with what has nothing to count last', () => {
    expect(namesOf('name', false)).toEqual(['0a/b', '1c', '2x.js', '1one.js', '1Two.js', '0top.js'])
    expect(namesOf('lines', false)).toEqual(['0top.js', '0a/b', '1one.js', '1c', '2x.js', '1Two.js'])
    expect(namesOf('lines', true)).toEqual(['0a/b', '1c', '2x.js', '1one.js', '1Two.js', '0top.js'])
    expect(namesOf('uncovered', true)).toEqual(['0top.js', '0a/b', '1one.js', '1c', '2x.js', '1Two.js'])
  })

  test('finds files by every word of a query', () => {
    expect(files.filter(matcherOf(' two  B/')).map(({ name }) => name)).toEqual(['a/b/Two.js'])
  })

  test('gives tiles areas by size, and joins those too small to see', () => {
    const small = Array.from({ length: 100 }, (_, index) => file(`s${index}.js`, 0, 1))
    const tree = treeOf([file('a.js', 0, 600), file('b.js', 0, 300), file('empty.js', 0, 0), ...small])
    const tiles = tilesOf(tree, 'lines', { left: 0, top: 0, width: 200, height: 100 })
    expect(tiles.map(({ entry, width, height }) => [entry.name, width * height])).toEqual([
      ['a.js', 12_000],
      ['b.js', 6000],
      ['100 small entries', 2000],
    ])
  })
})

test('a link leads back to its file and line, whatever the name', () => {
  for (const name of ['src/a.ts', 'files', '../a b#?%41.js', 'a:12', 'é/😀.js']) {
    const { hash } = new URL(sourceLink(name, 7), 'file:///explorer.html')
    expect(routeOf(hash)).toEqual({ view: 'source', name, line: 7 })
    expect(routeOf(sourceLink(name))).toEqual({ view: 'source', name })
  }
  expect(routeOf('#src/100%.ts:3:14')).toEqual({ view: 'source', name: 'src/100%.ts', line: 3 })
  expect(routeOf(viewLink('files', { search: 'a/&b', only: '' }))).toEqual({
    view: 'files',
    settings: { search: 'a/&b' },
  })
  expect(routeOf('').view).toBe('overview')
})

test('a file that lost its coverage by no longer being loaded is shown, and kept out of the figures', async () => {
  const comparison = { lost: [{ path: '/app/gone.js', lines: [1, 2, 4] }] }
  const { summary } = await collect(requestOf({ 'a.js': { text: 'a()' } }, { comparison, sourceOf: () => 'a()' }))
  expect(summary.files.map(({ name }) => name)).toEqual(['a.js'])
  expect(summary.unloaded).toMatchObject([
    {
      name: 'gone.js',
      lost: [
        [1, 2],
        [4, 4],
      ],
    },
  ])
})

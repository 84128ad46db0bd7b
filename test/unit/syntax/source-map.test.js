import path from 'node:path'
import { describe, expect, test } from 'vitest'
import { linkedMap, mapLinkOf, sourcesOf } from '../../../src/syntax/source-map.ts'
import { folderWith } from '../merge/import/support.js'

describe('the link', () => {
  const LINK = '//# sourceMappingURL=a.map'
  test.each([
    [`a()\n${LINK}\n`, 'a.map'],
    [`a();${LINK}`, 'a.map'],
    [`a()\r\n${LINK} \r\n\r\n`, 'a.map'],
    ['a()\n//@ sourceMappingURL=a.map', 'a.map'],
    ['a()\n/*# sourceMappingURL=a.map */\n', 'a.map'],
    [`a()\n${LINK}\n// release 12\n/* it's\n signed */\n//# debugId=1`, 'a.map'],
    [`a()\n${LINK}\n// set sourceMappingURL= to change it`, 'a.map'],
    [`a()\n//# sourceMappingURL=old.map\n${LINK}`, 'a.map'],
    ["a()\n//# sourceMappingURL=Ann's app #2.js.map", "Ann's app #2.js.map"],
    ['a()\n//# sourceMappingURL=https://cdn.example/a.map', 'https://cdn.example/a.map'],
    [`${LINK}\na()`, undefined],
    [`a = "${LINK}"`, undefined],
    [`a = \`\n${LINK}\``, undefined],
    [`a = \`\n${LINK}\n// \${b}\``, undefined],
    [`a() // as in ${LINK}`, undefined],
    [`/*\n${LINK}\n*/`, undefined],
    ['a()\n//# sourceMappingURL=', undefined],
  ])('of %j is %s', (code, link) => expect(mapLinkOf(code)).toBe(link))

  test.each([
    ["Ann's app #2.js.map", "Ann's app #2.js.map"],
    ['my%20app%232.js.map', 'my app#2.js.map'],
    ['100%.js.map', '100%.js.map'],
    ['a.js.map?v=2#top', 'a.js.map'],
    ['a.js.map#top', 'a.js.map'],
    ['/js/a.js.map', 'a.js.map'],
    ['/maps/a.js.map', '../maps/a.js.map'],
    ['https://cdn.example/v2/a.js.map', 'a.js.map'],
  ])('%s leads to %s', (link, name) => {
    const root = folderWith({ [`dist/js/${name}`]: { mappings: 'AAAA' } })
    expect(linkedMap(`//# sourceMappingURL=${link}`, `${root}/dist/js/a.js`)).toEqual({
      map: { mappings: 'AAAA' },
      folder: path.dirname(path.join(root, 'dist/js', name)),
    })
  })
})

describe('a source', () => {
  const FILES = {
    'package.json': {},
    'src/a.js': 'a()',
    'index.js': 'b()',
    'dist/index.js': 'built()',
    'src/[id] x.js': 'c()',
  }
  function read(map, files) {
    const root = folderWith({ ...FILES, ...files })
    const rooted = JSON.parse(JSON.stringify(map).replaceAll('~', root))
    return sourcesOf({ map: rooted, folder: `${root}/dist` }).map(each => [
      path.relative(root, each.path),
      ...each.segments,
    ])
  }

  test.each([
    ['a.js', '../src', 'src/a.js'],
    ['/a.js', '../src', 'src/a.js'],
    ['/a.js', '../src/', 'src/a.js'],
    ['a.js', 'file://~/src', 'src/a.js'],
    ['~/src/a.js', '../src', 'src/a.js'],
    ['file://~/src/a.js', '../lib', 'src/a.js'],
    ['../src/%5Bid%5D%20x.js', '', 'src/[id] x.js'],
    ['./src/a.js', 'webpack:///', 'src/a.js'],
    ['webpack:///src/a.js', '', 'src/a.js'],
    ['webpack://shop/./src/a.js', '', 'src/a.js'],
    ['webpack://@acme/shop/./src/a.js', '', 'src/a.js'],
    ['webpack://@acme/shop/src/a.js', '', 'src/a.js'],
    ['webpack://_N_E/./src/a.js?7c1f', '', 'src/a.js'],
    ['webpack://shop/./node_modules/x-loader/index.js!./src/a.js', '', 'src/a.js'],
    ['webpack-internal:///(app-pages-browser)/./src/a.js', '', 'src/a.js'],
    ['webpack://shop/./index.js', '', 'index.js'],
    ['turbopack:///[project]/src/a.js', '', 'src/a.js'],
    ['turbopack://[project]/src/[id] x.js', '', 'src/[id] x.js'],
    ['turbopack:///%5Bproject%5D/index.js', '', 'index.js'],
    ['[project]/src/a.js [app-client] (ecmascript)', '', 'src/a.js'],
  ])('named %s, under the root "%s", is %s', (name, sourceRoot, file) => {
    expect(read({ sources: [name], sourceRoot, mappings: 'AAAA' })).toEqual([[file, 0, 0, 0, 0]])
  })

  test('is told from its bundle by its text, where the build has a package.json too', () => {
    const map = { sources: ['webpack://shop/./index.js'], sourcesContent: ['b()'], mappings: 'AAAA' }
    expect(read(map, { 'dist/package.json': {} })).toEqual([['index.js', 0, 0, 0, 0]])
  })

  test.each([null, 'turbopack:///[turbopack]/shared/runtime/runtime-utils.ts', 'webpack://shop/webpack/bootstrap'])(
    'that is %s is no file, and ends the code of the one before it',
    name => {
      expect(read({ sources: ['../src/a.js', name], mappings: 'AAAA,ICAA' })).toEqual([
        ['src/a.js', 0, 0, 0, 0, 0, 4, -1, 0],
      ])
    },
  )

  test.each([
    [
      ['made()', 'a()'],
      [0, 4, 0, 0],
    ],
    [
      ['a()', 'made()'],
      [0, 0, 0, 0, 0, 4, -1, 0],
    ],
  ])('keeps apart what a loader made of it: %j', (sourcesContent, segments) => {
    const sources = ['?1', '?2'].map(query => `webpack://shop/./src/a.js${query}`)
    expect(read({ sources, sourcesContent, mappings: 'AAAA,ICAA' })).toEqual([['src/a.js', ...segments]])
  })

  test('in a section is moved by its offset, and has the root of its own map', () => {
    const map = { sources: ['/a.js'], sourceRoot: '../src', mappings: 'AAAA;CACA' }
    const sections = [{ offset: { line: 2, column: 5 }, map: { sections: [{ offset: { line: 0, column: 1 }, map }] } }]
    expect(read({ sections })).toEqual([['src/a.js', 2, 6, 0, 0, 3, 1, 1, 0]])
  })
})

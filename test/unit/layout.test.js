// Keeps the folders of src depending one way. The linter's import/no-cycle does not see types or dynamic imports.
import fs from 'node:fs'
import path from 'node:path'
import { parseSync } from 'oxc-parser'
import { expect, test } from 'vitest'

const SRC = path.resolve(import.meta.dirname, '../../src')

/** From the top down. `.` stands for the files beside the folders, less the entry files. */
const LAYERS = [
  'entry',
  'cli',
  'provider',
  'node',
  'browser',
  'attach',
  'report',
  'gate',
  'merge',
  'counting',
  'placement',
  'outline',
  'flow',
  'syntax',
  'arrays',
  '.',
]
const ENTRY_FILES = ['index.ts', 'module.ts', 'browser/index.ts']
const MAY_IMPORT_VITEST = ['entry', 'provider', 'node', 'browser']

const layerOf = file => (ENTRY_FILES.includes(file) ? 'entry' : file.includes('/') ? file.split('/')[0] : '.')

function importsOf(file) {
  const text = fs.readFileSync(path.join(SRC, file), 'utf8')
  const { staticImports, staticExports, dynamicImports } = parseSync(file, text).module
  return [
    ...staticImports.map(({ moduleRequest }) => moduleRequest.value),
    ...staticExports.flatMap(({ entries }) => entries.flatMap(({ moduleRequest }) => moduleRequest?.value ?? [])),
    ...dynamicImports.flatMap(
      ({ moduleRequest: { start, end } }) => /^'(.*)'$/.exec(text.slice(start, end))?.[1] ?? [],
    ),
  ]
}

const files = fs
  .readdirSync(SRC, { recursive: true })
  .filter(name => /\.tsx?$/.test(name))
  .map(name => name.replaceAll(path.sep, '/'))
const specifiers = new Map(files.map(file => [file, importsOf(file)]))
const graph = new Map(
  files.map(file => [
    file,
    specifiers
      .get(file)
      .filter(each => each.startsWith('.'))
      .map(each => path.posix.join(path.posix.dirname(file), each))
      .filter(each => specifiers.has(each)),
  ]),
)

test('every folder has its place in the order', () => {
  expect(new Set(files.map(layerOf))).toEqual(new Set(LAYERS))
})

test('a folder imports only from those below it', () => {
  const rank = file => LAYERS.indexOf(layerOf(file))
  const upward = files.flatMap(file => graph.get(file).flatMap(to => (rank(to) < rank(file) ? `${file} -> ${to}` : [])))
  expect(upward).toEqual([])
})

test('no files import each other in a circle', () => {
  const done = new Set()
  const circles = []
  function visit(file, trail) {
    if (trail.includes(file)) circles.push([...trail.slice(trail.indexOf(file)), file].join(' -> '))
    else if (!done.has(file)) for (const to of graph.get(file)) visit(to, [...trail, file])
    done.add(file)
  }
  for (const file of files) visit(file, [])
  expect(circles).toEqual([])
})

test('only the provider, the collectors and the entry files import Vitest or Vite', () => {
  const importers = files.filter(file =>
    specifiers.get(file).some(each => /^(?:vite(?:st)?(?:\/|$)|@vitest\/)/.test(each)),
  )
  expect(importers).toContain('provider/provider.ts')
  expect(importers.filter(file => !MAY_IMPORT_VITEST.includes(layerOf(file)))).toEqual([])
})

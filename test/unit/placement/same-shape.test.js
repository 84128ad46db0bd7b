import { expect, test } from 'vitest'
import { addMarkers } from '../../../src/flow/add-markers.ts'
import { flowOf } from '../../../src/flow/statements.ts'
import { outlineScript } from '../../../src/outline/script.ts'
import { place } from '../../../src/placement/place.ts'
import { NO_SEGMENTS } from '../../../src/placement/segments.ts'
import { lineStarts } from '../../../src/syntax/lines.ts'
import { parse } from '../../../src/syntax/parse.ts'

function readsMap(text, code) {
  const { program } = parse(code, 'js')
  let reads = false
  const segments = () => ((reads = true), NO_SEGMENTS)
  const task = { path: '/a.ts', text, code, program, flow: flowOf(code, program), isBuilt: false, segments }
  place(outlineScript(text, lineStarts(text), 'ts', {}), task)
  return reads
}

const SOURCE = `
  import { limit as most } from './limits.ts'
  export enum Kind { A }
  export const fits = (size: number = 1): boolean => size > 0 && size < most()
  export default function (size?: number) { if (fits(size)) return 'yes' }
`
const SCRIPT = `
  __vite_ssr_exportName__('fits', () => { try { return fits } catch {} })
  const __vite_ssr_import_0__ = await __vite_ssr_import__('/limits.ts')
  var Kind = (function (Kind) { return Kind })(Kind || {})
  const fits = (size = 1) => size > 0 && size < (0, __vite_ssr_import_0__.limit)()
  const __vite_ssr_export_default__ = function (size) { if (fits(size)) return "yes" }
`

test('a module that keeps its shape is placed without its map, with markers or without', () => {
  expect(readsMap(SOURCE, SCRIPT)).toBe(false)
  expect(readsMap(SOURCE, addMarkers(SCRIPT).toString())).toBe(false)
})

test.each([
  ['a literal', '"yes"', '"no"'],
  ['a name', 'if (fits(', 'if (other('],
  ['a statement', 'return "yes"', '{ trace(); return "yes" }'],
])('a change of %s is a change of shape', (_, from, to) => {
  expect(readsMap(SOURCE, SCRIPT.replace(from, to))).toBe(true)
})

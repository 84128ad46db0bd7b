// An engine with no Vitest, over files in a temporary folder.
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { onTestFinished } from 'vitest'
import { Engine } from '../../../../src/counting/engine.ts'
import { toCoverageMap } from '../../../../src/counting/results.ts'
import { addImports } from '../../../../src/merge/import/index.ts'
import { byLine } from '../../../support/report.js'

export function folderWith(files = {}) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'truecov-')))
  onTestFinished(() => fs.rmSync(folder, { recursive: true }))
  write(folder, files)
  return folder
}

export function write(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true })
    fs.writeFileSync(
      path.join(folder, name),
      typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content),
    )
  }
}

export async function imported(root, glob, included = /^src\//) {
  const includes = file => included.test(path.relative(root, file))
  const excludes = file => file.includes('/node_modules/')
  const engine = new Engine({ root, files: { tracksUntested: false, includes, excludes, list: async () => [] } })
  const results = new Map()
  await addImports(results, [glob], new Set(), engine)
  const map = toCoverageMap(results)
  const notices = engine.notices.drain()
  const said = incomplete =>
    notices
      .filter(each => each.incomplete === incomplete)
      .map(({ message }) => message.split('\n')[0].slice('truecov: '.length))
  return {
    files: Object.fromEntries(
      map.files().map(file => [path.relative(root, file), byLine(map.fileCoverageFor(file).data)]),
    ),
    gaps: said(true),
    warnings: said(false),
  }
}

export const FEE = 'function fee(weight) {\n  if (weight > 5) {\n    return 9\n  }\n  return 4\n}\nfee(6)\n'
export const FEE_COUNTS = { lines: { 2: 1, 3: 1, 5: 0, 7: 1 }, branches: { 2: [[1, 0]] }, functions: { 1: [1] } }

/** FEE on one line, with the map that esbuild gives for that. */
export const BUILT = 'function fee(weight){if(weight>5){return 9}return 4}fee(6);\n'
export const MAPPINGS = 'AAAA,SAAS,IAAI,OAAQ,CACnB,GAAI,OAAS,EAAG,CACd,MAAO,EACT,CACA,MAAO,EACT,CACA,IAAI,CAAC'

// Counts one module with truecov's engine and no Vitest.
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { Engine } from '../../src/counting/engine.ts'

/** Gives `use` a function that writes a source file, and returns its path and an engine that reports only that file. */
export async function withSources(use) {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'truecov-sources-')))
  let written = 0
  try {
    return await use(text => {
      const file = path.join(root, `${written++}.js`)
      fs.writeFileSync(file, text)
      // A file that is newer than the run counts as edited during it.
      fs.utimesSync(file, 0, 0)
      const files = { tracksUntested: false, includes: each => each === file, excludes: () => false }
      return { file, engine: new Engine({ root, files }) }
    })
  } finally {
    fs.rmSync(root, { recursive: true })
  }
}

/** `script` is what ran as `code`: in a page if it has no wrapper, and otherwise in a worker. */
export async function countModule({ file, engine, code, map }, script) {
  const idsOfPageUrl = script.startOffset === 0 ? () => [file] : undefined
  engine.startRun()
  engine.receive({ scripts: [{ ...script, url: file }] }, undefined, {
    key: '',
    idsOfPageUrl,
    textsOf: async id => [{ id, code, map }],
  })
  const { results, notices } = await engine.finish(false)
  const messages = notices.map(({ message }) => message)
  if (!results.has(file)) throw new Error(`the file is not in the report. ${messages.join(' ')}`)
  return { result: results.get(file), messages }
}

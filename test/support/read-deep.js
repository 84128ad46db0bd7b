// Takes programs as JSON on standard input through every recursive walk. For each, it prints how many counts it has,
// or why it was refused.
import { readFileSync } from 'node:fs'
import { addMarkers } from '../../src/flow/add-markers.ts'
import { flowOf } from '../../src/flow/statements.ts'
import { outlineScript } from '../../src/outline/script.ts'
import { lineStarts } from '../../src/syntax/lines.ts'
import { asUnreadable, parse } from '../../src/syntax/parse.ts'

for (const { text, lang } of JSON.parse(readFileSync(0, 'utf8'))) {
  try {
    const { size } = outlineScript(text, lineStarts(text), lang, {})
    const scripts = { js: () => [text, addMarkers(text).toString()], jsx: () => [text] }[lang]?.() ?? []
    for (const ran of scripts) flowOf(ran, parse(ran, lang).program)
    console.log(size)
  } catch (error) {
    console.log(asUnreadable(error).message)
  }
}

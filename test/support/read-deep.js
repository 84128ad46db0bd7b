// Takes a program on standard input through every recursive walk, and prints how many counts it has.
import { readFileSync } from 'node:fs'
import { flowOf } from '../../src/flow/statements.ts'
import { lineStarts } from '../../src/syntax/lines.ts'
import { addMarkers } from '../../src/flow/markers.ts'
import { outlineScript } from '../../src/outline/script.ts'
import { parse } from '../../src/syntax/parse.ts'

const text = readFileSync(0, 'utf8')
const { size } = outlineScript(text, lineStarts(text), 'js', {})
for (const ran of [text, addMarkers(text).toString()]) flowOf(ran, parse(ran, 'js').program)
console.log(size)

// Takes a program on standard input through every recursive walk, and prints how many counts it has.
import { readFileSync } from 'node:fs'
import { flowOf } from '../../src/remap/flow-statements.ts'
import { lineStarts } from '../../src/remap/lines.ts'
import { addMarkers } from '../../src/remap/markers.ts'
import { outlineScript } from '../../src/remap/outline-script.ts'
import { parse } from '../../src/remap/parse.ts'

const text = readFileSync(0, 'utf8')
const { size } = outlineScript(text, lineStarts(text), 'js', {})
for (const ran of [text, addMarkers(text).toString()]) flowOf(ran, parse(ran, 'js').program)
console.log(size)

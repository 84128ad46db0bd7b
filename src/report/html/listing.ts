import type { FileCoverage } from 'istanbul-lib-coverage'
import { lineStarts } from '../../syntax/lines.ts'
import type { ContentWriter } from '../istanbul.ts'
import { writeAnnotated } from './annotate.ts'
import { marksOf } from './marks.ts'
import type { TestLists } from './test-lists.ts'

// A longer source is not highlighted, since the browser does not respond while Prettify works. Its table is also
// hidden until it is complete, since a browser lays all of it out again for each part that it has parsed.
const LONG_SOURCE = 150_000

const NEUTRAL = '<span class="cline-any cline-neutral">&nbsp;</span>\n'
const MISSED = '<span class="cline-any cline-no">&nbsp;</span>\n'

// Line numbers are a third of a page and the same on every page, so the first blocks of them are kept.
const BLOCK = 32
const KEPT_BLOCKS = 512
const blocks: string[] = []

function lineNumbers(after: number, last: number): string {
  const links: string[] = []
  for (let line = after + 1; line <= last; line++)
    links.push(`<a name='L${line}'></a><a href='#L${line}'>${line}</a>\n`)
  return links.join('')
}

function writeLineNumbers(total: number, output: ContentWriter): void {
  for (let block = 0; block * BLOCK < total; block++) {
    const after = block * BLOCK
    if (block < KEPT_BLOCKS && after + BLOCK <= total)
      output.write((blocks[block] ??= lineNumbers(after, after + BLOCK)))
    else output.write(lineNumbers(after, Math.min(after + BLOCK, total)))
  }
}

function writeCounts(file: FileCoverage, total: number, tests: TestLists | undefined, output: ContentWriter): void {
  const counts = file.getLineCoverage()
  let written = 0
  for (const key in counts) {
    const line = Number(key)
    if (!(line > written && line <= total)) continue
    const count = counts[line]
    output.write(NEUTRAL.repeat(line - written - 1))
    output.write(
      count > 0 ? `<span class="cline-any cline-yes"${tests?.attributesOf(line) ?? ''}>${count}x</span>\n` : MISSED,
    )
    written = line
  }
  output.write(NEUTRAL.repeat(total - written))
}

/** The table of a file's page: line numbers, counts and source. */
export function writeListing(
  file: FileCoverage,
  source: string,
  tests: TestLists | undefined,
  output: ContentWriter,
): void {
  const starts = lineStarts(source)
  const isLong = source.length > LONG_SOURCE
  output.write(`<pre><table class="coverage"${isLong ? ' hidden' : ''}>\n<tr><td class="line-count quiet">`)
  writeLineNumbers(starts.length, output)
  output.write('</td><td class="line-coverage quiet">')
  writeCounts(file, starts.length, tests, output)
  output.write(`</td><td class="text"><pre class="${isLong ? '' : 'prettyprint '}lang-js">`)
  // A parser drops a line break that comes straight after <pre>.
  if (/^[\r\n]/.test(source)) output.write('&nbsp;')
  writeAnnotated(source, marksOf(file.data, source, starts), output)
  output.write('</pre></td></tr></table></pre>\n')
  if (isLong) output.write('<style>table.coverage { display: table; }</style>\n')
}

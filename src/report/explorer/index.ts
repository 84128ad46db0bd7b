// The explorer reporter: one HTML file that holds the page's script and its data.
import { createHash } from 'node:crypto'
import fs from 'node:fs'
import { createRequire } from 'node:module'
import { dirname } from 'node:path'
import { inspect } from 'node:util'
import { debug } from '../../debug.ts'
import type { ReviewRequest } from '../../gate/request.ts'
import { printable } from '../../gate/text.ts'
import { resolvePath } from '../../paths.ts'
import { Problem, reasonOf } from '../../problem.ts'
import { escapeHtml } from '../html/escape.ts'
import type { Outcome } from '../review/markdown.ts'
import { collect } from './collect.ts'
import { partId, SUMMARY_ID } from './data.ts'
import { compress } from './parts.ts'

export async function writeExplorer(
  request: ReviewRequest,
  outcome: Outcome,
  { file = 'explorer.html' }: Record<string, unknown>,
): Promise<void> {
  if (typeof file !== 'string' || file === '') {
    throw new Problem(
      `The explorer reporter's file is ${printable(inspect(file))}, so it wrote nothing.`,
      'Give a file name, or leave the option out to get explorer.html.',
    )
  }
  const start = performance.now()
  const { summary, parts } = await collect(request, outcome)
  const script = fs.readFileSync(createRequire(import.meta.url).resolve('#explorer-page'), 'utf8')
  const path = resolvePath(request.directory, file)
  const pieces = [
    headOf(summary.project, script),
    dataElement(SUMMARY_ID, await compress(JSON.stringify(summary))),
    ...parts.map((part, index) => dataElement(partId(index), part)),
    `<script>${script}</script>\n</body>\n</html>\n`,
  ]
  try {
    fs.mkdirSync(dirname(path), { recursive: true })
    await fs.promises.writeFile(path, pieces)
  } catch (error) {
    throw new Problem(
      `${printable(path)} could not be written (${printable(reasonOf(error))}).`,
      "Make the place writable, or change the explorer reporter's file option.",
    )
  }
  debug('reporter explorer took %d ms', Math.round(performance.now() - start))
}

const dataElement = (id: string, base64: string): string => `<script type="text/plain" id="${id}">${base64}</script>\n`

/** The policy has the browser refuse every request, and every script but the page's own. */
function headOf(project: string, script: string): string {
  const hash = createHash('sha256').update(script).digest('base64')
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>Coverage of ${escapeHtml(project)}</title>
<link rel="icon" href="data:image/svg+xml,%3Csvg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 16 16' fill='none' stroke='%231a7f4b' stroke-width='3'%3E%3Cpath d='M8 2a6 6 0 1 1-6 6'/%3E%3C/svg%3E">
</head>
<body>
<p id="waiting">Opening the coverage report. If this text stays, the file is cut short or its script is blocked here: download it, and open it from disk.</p>
`
}

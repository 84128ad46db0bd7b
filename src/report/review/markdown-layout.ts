import { clip, counted, escapeLetter, oneLine } from '../../gate/text.ts'

/** A part of the page that may lose rows from its end. */
export interface List {
  heading: string
  /** The lines before the first row, such as the head of a table. */
  head: string[]
  rows: string[]
  /** What a row is, for saying how many were left out. */
  noun: string
}

const size = (text: string): number => Buffer.byteLength(text)

function fenceFor(text: string, shortest: number): string {
  return '`'.repeat((text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), shortest))
}

/** GitHub makes no HTML, link or mention of what is in a code span. */
export function codeSpan(given: string): string {
  const text = oneLine(given)
  const fence = fenceFor(text, 1)
  const padding = /^[` ]|[` ]$/.test(text) ? ' ' : ''
  return fence + padding + text + padding + fence
}

export function codeBlock(given: string): string {
  const text = clip(given, 2000).split(/\r?\n/).map(oneLine).join('\n')
  const fence = fenceFor(text, 3)
  return `${fence}text\n${text}\n${fence}`
}

/** A pipe ends a cell even in a code span, and parsers differ on a backslash before an escaped one. */
export function tableRow(cells: string[]): string {
  return `| ${cells.map(cell => cell.replace(/\\(?=\|)/g, escapeLetter).replaceAll('|', '\\|')).join(' | ')} |`
}

export function tableHead(cells: string[]): string[] {
  return [tableRow(cells), tableRow(cells.map(() => '---'))]
}

/** Keeps the paragraphs whole. The lists take a row each in turn, so that a long one cannot crowd out the others. */
export function layOut(parts: (string | List)[], maxLength: number): string {
  const present = parts.filter(part => typeof part === 'string' || part.rows.length > 0)
  const lists = present.filter(part => typeof part !== 'string')
  const kept = new Map<List, number>()
  const render = (): string =>
    `${present.map(part => (typeof part === 'string' ? part : renderList(part, kept.get(part)))).join('\n\n')}\n`

  const whole = render()
  if (size(whole) <= maxLength) return whole

  for (const list of lists) kept.set(list, 0)
  let room = maxLength - size(render())
  for (let row = 0, growing = lists; growing.length > 0; row++) {
    growing = growing.filter(list => {
      if (row === list.rows.length) return false
      const cost = size(row === 0 ? `${[...list.head, list.rows[0]].join('\n')}\n\n` : `${list.rows[row]}\n`)
      if (cost > room) return false
      room -= cost
      kept.set(list, row + 1)
      return true
    })
  }
  return render()
}

function renderList({ heading, head, rows, noun }: List, kept: number = rows.length): string {
  const paragraphs = [`### ${heading}`]
  if (kept > 0) paragraphs.push([...head, ...rows.slice(0, kept)].join('\n'))
  if (kept < rows.length) paragraphs.push(`_Left out to fit: ${counted(rows.length - kept, noun)}._`)
  return paragraphs.join('\n\n')
}

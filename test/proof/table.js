/** Rows of cells as a Markdown table that also reads well in a terminal. The first row is the head. */
export function table([head, ...rows]) {
  const texts = [head, ...rows].map(row => row.map(cell => cell.toLocaleString('en-US')))
  const widths = head.map((_, column) => Math.max(3, ...texts.map(row => row[column].length)))
  const pad = (text, column) => (column === 0 ? text.padEnd(widths[column]) : text.padStart(widths[column]))
  const rule = widths.map((width, column) => '-'.repeat(width - 1) + (column === 0 ? '-' : ':'))
  return texts
    .toSpliced(1, 0, rule)
    .map(row => `| ${row.map(pad).join(' | ')} |`)
    .join('\n')
}

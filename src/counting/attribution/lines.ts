// Decides which item speaks for each line: the statements that start on it, or else the innermost item that holds it.
import type { Range } from 'istanbul-lib-coverage'
import type { Items } from '../../outline/items.ts'
import { EDITOR_BREAKS } from '../../syntax/lines.ts'
import type { AttributionTable, Test } from './table.ts'

/** What may share a line with an item's start or end without being code of the item around it. */
const ONLY_LEADS = /^(?:[\s?:|&(*]|export|default|async|function|static|[gs]et|public|private|protected)*$/
const ONLY_CLOSES = /^[\s)\]};,]*$/
const MAX_LEAD = 200

/** `testsAt` gives the tests that reached a count of the outline, by its index. */
export function setsByLine(
  { statementMap, fnMap, branchMap }: Items,
  text: string,
  table: AttributionTable,
  testsAt: (index: number) => Test[],
): Map<number, number> {
  const spans: (Range & { set: number })[] = []
  let index = 0
  const add = ({ start, end }: Range): void => void spans.push({ start, end, set: table.setOf(testsAt(index++)) })
  for (const range of Object.values(statementMap)) add(range)
  const statements = [...spans]
  for (const { decl, loc } of Object.values(fnMap)) add({ start: decl.start, end: loc.end })
  for (const { type, locations } of Object.values(branchMap)) {
    // The arms of an `if` are located on the whole statement.
    if (type === 'if') index += locations.length
    else locations.forEach(add)
  }

  const lines = text.split(EDITOR_BREAKS)
  const sets = new Map<number, number>()
  spans.sort((a, b) => a.start.line - b.start.line || a.start.column - b.start.column || b.end.line - a.end.line)
  for (const { start, end, set } of spans) {
    const opens =
      !sets.has(start.line) ||
      (start.column < MAX_LEAD && ONLY_LEADS.test(lines[start.line - 1].slice(0, start.column)))
    const closes = end.line === start.line || ONLY_CLOSES.test(lines[end.line - 1]?.slice(end.column) ?? '')
    for (let line = start.line + Number(!opens); line <= end.line - Number(!closes); line++) sets.set(line, set)
  }
  const started = new Map<number, number>()
  for (const { start, set } of statements) started.set(start.line, table.union(started.get(start.line), set))
  return new Map([...sets, ...started])
}

import type { BranchMapping, FileCoverageData, Range } from 'istanbul-lib-coverage'

/** A span of the source, in offsets. It never leaves its line. A badge has no extent. */
export interface Mark {
  start: number
  end: number
  /** Everything up to the closing tag. */
  html: string
}

const span = (kind: string, title: string): string => `<span class="${kind}" title="${title}" >`
const skipped = (item: object): boolean => 'skip' in item && Boolean(item.skip)

const STATEMENT = span('cstat-no', 'statement not covered')
const SKIPPED_STATEMENT = span('cstat-skip', 'statement not covered')
const FUNCTION = span('fstat-no', 'function not covered')
const SKIPPED_FUNCTION = span('fstat-skip', 'function not covered')

const ARM_HINT = /(?:istanbul|[cv]8|node:coverage)\s+ignore\s+(if|else)\b/g

/** What did not run, in the order that the tags open. As in Istanbul, an item is marked on its first line only. */
export function marksOf(file: FileCoverageData, source: string, starts: number[]): Mark[] {
  const marks: Mark[] = []
  const indents = new Int32Array(starts.length).fill(-1)

  function endOf(line: number): number {
    if (line === starts.length) return source.length
    return starts[line] - (source[starts[line] - 1] === '\n' && source[starts[line] - 2] === '\r' ? 2 : 1)
  }

  function offsetOf(line: number, column: number): number {
    return Math.min(starts[line - 1] + Math.max(column || 0, 0), endOf(line))
  }

  function endOfIndent(index: number): number {
    if (indents[index] < 0) {
      let offset = starts[index]
      while (source[offset] === ' ' || source[offset] === '\t') offset++
      indents[index] = offset
    }
    return indents[index]
  }

  function isInSource(range: Range | undefined): range is Range {
    return range !== undefined && range.start.line >= 1 && range.start.line <= starts.length
  }

  function wrap(range: Range | undefined, html: string): void {
    if (!isInSource(range)) return
    const { line, column } = range.start
    const start = offsetOf(line, column)
    // Imported data has null or Infinity for the end of the line.
    const end = range.end.line === line && range.end.column > column ? offsetOf(line, range.end.column) : endOf(line)
    marks.push({ start: start <= endOfIndent(line - 1) ? starts[line - 1] : start, end, html })
  }

  let ifStarts: number[] | undefined

  /** Whether an `ignore if` stands before the `if` at an offset, and after the one before it. */
  function ignoresIf(offset: number): boolean {
    ifStarts ??= Object.values(file.branchMap)
      .filter(({ type, loc }) => type === 'if' && isInSource(loc))
      .map(({ loc }) => offsetOf(loc.start.line, loc.start.column))
      .sort((one, other) => one - other)
    const previous = ifStarts[ifStarts.indexOf(offset) - 1] ?? 0
    return [...source.slice(previous, offset).matchAll(ARM_HINT)].at(-1)?.[1] === 'if'
  }

  /** A hint can take the first arm away, and an unwritten `else` that is left alone has the place of its `if`. */
  function isElse({ loc, locations }: BranchMapping, arm: number, arms: number): boolean {
    if (arms > 1) return arm > 0
    const start = locations[0]?.start
    if (start?.line !== loc.start.line || start.column !== loc.start.column) return true
    return ignoresIf(offsetOf(start.line, start.column))
  }

  function badge(branch: BranchMapping, arm: number, arms: number): void {
    const own = branch.locations[arm]
    const range = [own, branch.locations[0], branch.loc].find(isInSource)
    if (!range) return
    const kind = own && skipped(own) ? 'skip-if-branch' : 'missing-if-branch'
    const html = isElse(branch, arm, arms)
      ? `${span(kind, 'else path not taken')}E`
      : `${span(kind, 'if path not taken')}I`
    const start = offsetOf(range.start.line, range.start.column)
    marks.push({ start, end: start, html })
  }

  const { s, f, b, statementMap, fnMap, branchMap } = file
  for (const id in s) {
    const range = statementMap[id]
    if (range && !(s[id] > 0)) wrap(range, skipped(range) ? SKIPPED_STATEMENT : STATEMENT)
  }
  for (const id in f) {
    const entry = fnMap[id]
    if (entry && !(f[id] > 0)) wrap(entry.decl ?? entry.loc, skipped(entry) ? SKIPPED_FUNCTION : FUNCTION)
  }
  for (const id in b) {
    const counts = b[id]
    const branch = branchMap[id]
    // A choice that was never reached lies in a statement that is marked already.
    if (!branch || (counts.length > 1 && !counts.some(count => count > 0))) continue
    for (let arm = 0; arm < counts.length; arm++) {
      if (counts[arm] > 0) continue
      const range = branch.locations[arm]
      if (branch.type === 'if') badge(branch, arm, counts.length)
      else if (range) wrap(range, span(`branch-${arm} cbranch-${skipped(range) ? 'skip' : 'no'}`, 'branch not covered'))
    }
  }
  return marks.sort((one, other) => one.start - other.start || other.end - one.end)
}

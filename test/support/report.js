/** Istanbul's record of a file, with counts listed by the line on which their item starts, left to right. */
export function byLine({ statementMap, fnMap, branchMap, s, f, b }) {
  function group(items, counts, startOf) {
    const sorted = Object.entries(items).sort(([, a], [, b]) => startOf(a).column - startOf(b).column)
    const lines = {}
    for (const [id, item] of sorted) (lines[startOf(item).line] ??= []).push(counts[id])
    return lines
  }
  const statements = group(statementMap, s, item => item.start)
  return {
    statements,
    lines: Object.fromEntries(Object.entries(statements).map(([line, counts]) => [line, Math.max(...counts)])),
    functions: group(fnMap, f, item => item.decl.start),
    branches: group(branchMap, b, item => item.loc.start),
    names: Object.values(fnMap).map(({ name }) => name),
    totals: {
      statements: Object.keys(s).length,
      functions: Object.keys(f).length,
      branches: Object.values(b).flat().length,
    },
  }
}

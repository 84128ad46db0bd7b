// Pairs the items of several reports with those of Istanbul's. This shares no code with truecov's own pairing.

/** A function is placed by its body, because source maps often put an anonymous one's head on the line before. */
function itemsOf({ statementMap = {}, fnMap = {}, branchMap = {}, s, f, b } = {}) {
  const item = (kind, { start }, counts) => ({ kind, line: start.line, column: start.column, counts })
  return [
    ...Object.keys(statementMap).map(id => item('statement', statementMap[id], [s[id]])),
    ...Object.keys(fnMap).map(id => item('function', fnMap[id].loc, [f[id]])),
    ...Object.keys(branchMap).map(id => item(branchMap[id].type, branchMap[id].loc, b[id])),
  ].sort((one, other) => one.line - other.line || one.column - other.column)
}

const onLine = ({ kind, line, counts }) => `${kind} ${counts.length} ${line}`
const atColumn = item => `${onLine(item)} ${item.column}`

/** Items pair up in order where both sides have equally many: on a line, or else at a column of it. */
function pair(theirs, ours) {
  const partners = new Map()
  const taken = new Set()
  for (const keyOf of [onLine, atColumn, onLine]) {
    const free = Map.groupBy(
      ours.filter(item => !taken.has(item)),
      keyOf,
    )
    const open = theirs.filter(item => !partners.has(item))
    for (const [key, group] of Map.groupBy(open, keyOf)) {
      if (free.get(key)?.length !== group.length) continue
      for (const [index, item] of group.entries()) {
        partners.set(item, free.get(key)[index])
        taken.add(free.get(key)[index])
      }
    }
  }
  return { partners, left: ours.filter(item => !taken.has(item)) }
}

/** One row for each item of any report. Its `counts` has an entry for each arm that has the item. */
export function rowsOf({ istanbul, ...others }) {
  const files = new Set([istanbul, ...Object.values(others)].flatMap(report => Object.keys(report)))
  return [...files].sort().flatMap(file => {
    const truth = itemsOf(istanbul[file])
    const rows = new Map(truth.map(item => [item, { ...item, file, counts: { istanbul: item.counts } }]))
    for (const [arm, report] of Object.entries(others)) {
      const { partners, left } = pair(truth, itemsOf(report[file]))
      for (const [item, partner] of partners) rows.get(item).counts[arm] = partner.counts
      for (const [key, group] of Map.groupBy(left, atColumn)) {
        for (const [index, item] of group.entries()) {
          if (!rows.has(`${key} ${index}`)) rows.set(`${key} ${index}`, { ...item, file, counts: {} })
          rows.get(`${key} ${index}`).counts[arm] = item.counts
        }
      }
    }
    return [...rows.values()].sort((one, other) => one.line - other.line || one.column - other.column)
  })
}

/** How an arm's counters compare with Istanbul's. A verdict is whether an item ran, and a negative count is none. */
export function tally(rows, arm) {
  const sums = { paired: 0, verdicts: 0, counts: 0, onlyIstanbul: 0, onlyArm: 0 }
  for (const { counts } of rows) {
    const [got, want] = [counts[arm], counts.istanbul]
    if (!got || !want) {
      sums.onlyIstanbul += want?.length ?? 0
      sums.onlyArm += got?.length ?? 0
      continue
    }
    sums.paired += want.length
    sums.verdicts += want.filter((count, index) => got[index] < 0 || count > 0 !== got[index] > 0).length
    sums.counts += want.filter((count, index) => count !== got[index]).length
  }
  return sums
}

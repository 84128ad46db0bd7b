// The truth about a program: Istanbul's counters, put into its source and run with no compiler.
import { createInstrumenter } from 'istanbul-lib-instrument'

const instrumenter = createInstrumenter({
  esModules: false,
  coverageGlobalScopeFunc: false,
  coverageGlobalScope: 'globalThis',
})

/** Code that a plugin removes is blanked, which keeps the position of everything else. */
export function withCounters(text, removed = []) {
  const blank = (rest, { start, end }) =>
    rest.slice(0, start) + rest.slice(start, end).replace(/./g, ' ') + rest.slice(end)
  return instrumenter.instrumentSync(removed.reduce(blank, text), '/a.js')
}

/** The items of one of Istanbul's records, in the order of truecov's flat list of counts. */
export function itemsOf({ statementMap, fnMap, branchMap, s, f, b }) {
  const item = (kind, { start }, count, label = kind) => ({
    kind,
    name: `${label} at ${start.line}:${start.column + 1}`,
    ...start,
    count,
  })
  return [
    ...Object.keys(s).map(id => item('statement', statementMap[id], s[id])),
    ...Object.keys(f).map(id => item('function', fnMap[id].loc, f[id])),
    ...Object.keys(b).flatMap(id =>
      b[id].map((count, arm) => item('branch', branchMap[id].loc, count, `arm ${arm} of ${branchMap[id].type}`)),
    ),
  ]
}

export const countsByName = record => Object.fromEntries(itemsOf(record).map(({ name, count }) => [name, count]))

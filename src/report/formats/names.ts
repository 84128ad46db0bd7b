import type { FileCoverage } from 'istanbul-lib-coverage'
import { overlay, type TreeNode } from '../istanbul.ts'

/**
 * Readers of LCOV merge two functions of one name, and those of Cobertura reject them. The new names are those that
 * Vitest 5 gives. `spell` first makes a name fit the format.
 */
export function withDistinctNames(node: TreeNode, spell: (name: string) => string = name => name): TreeNode {
  const file = node.getFileCoverage()
  const taken = new Set<string>()
  const lastTried = new Map<string, number>()
  const fnMap: FileCoverage['fnMap'] = {}
  for (const [id, entry] of Object.entries(file.fnMap)) {
    const wanted = spell(entry.name || '(anonymous)')
    const anonymous = /^\(anonymous_(\d{1,15})\)$/.exec(wanted)
    let number = lastTried.get(wanted) ?? Number(anonymous?.[1] ?? 1)
    let name = wanted
    while (taken.has(name)) name = anonymous ? `(anonymous_${++number})` : `${wanted}_${++number}`
    lastTried.set(wanted, number)
    taken.add(name)
    fnMap[id] = { ...entry, name, decl: entry.decl ?? entry.loc }
  }
  const renamed = overlay(file, { fnMap })
  const summary = node.getCoverageSummary()
  return overlay(node, { getFileCoverage: () => renamed, getCoverageSummary: () => summary })
}

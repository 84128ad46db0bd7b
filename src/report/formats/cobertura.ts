import type { FileCoverage } from 'istanbul-lib-coverage'
import { type Context, istanbulReporter, overlay, type TreeNode } from '../istanbul.ts'
import { XmlWriter } from './xml.ts'

/** Consumers reject a class with two methods of one name. The new names are those that Vitest 5 gives. */
function withDistinctNames(functions: FileCoverage['fnMap']): FileCoverage['fnMap'] {
  const taken = new Set<string>()
  const lastTried = new Map<string, number>()
  const renamed: FileCoverage['fnMap'] = {}
  for (const [id, entry] of Object.entries(functions)) {
    const wanted = entry.name || '(anonymous)'
    const anonymous = /^\(anonymous_(\d{1,15})\)$/.exec(wanted)
    let number = lastTried.get(wanted) ?? Number(anonymous?.[1] ?? 1)
    let name = wanted
    while (taken.has(name)) name = anonymous ? `(anonymous_${++number})` : `${wanted}_${++number}`
    lastTried.set(wanted, number)
    taken.add(name)
    renamed[id] = { ...entry, name, decl: entry.decl ?? entry.loc }
  }
  return renamed
}

export class CoberturaReport extends istanbulReporter('cobertura') {
  override onStart(root: TreeNode, context: Context): void {
    super.onStart(root, overlay(context, { getXMLWriter: output => new XmlWriter(output, 'name') }))
  }

  override onDetail(node: TreeNode, context: Context): void {
    const file = node.getFileCoverage()
    const renamed = overlay(file, { fnMap: withDistinctNames(file.fnMap) })
    const summary = node.getCoverageSummary()
    super.onDetail(overlay(node, { getFileCoverage: () => renamed, getCoverageSummary: () => summary }), context)
  }
}

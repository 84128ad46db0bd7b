import { type Context, istanbulReporter, overlay, type TreeNode } from '../istanbul.ts'
import { withDistinctNames } from './names.ts'
import { XmlWriter } from './xml.ts'

export class CoberturaReport extends istanbulReporter('cobertura') {
  override onStart(root: TreeNode, context: Context): void {
    const summary = root.getCoverageSummary()
    // With no files, a percentage is the word "Unknown", which would be written as the rate NaN.
    const full = { lines: { ...summary.lines, pct: 100 }, branches: { ...summary.branches, pct: 100 } }
    const totals = typeof summary.lines.pct === 'number' ? summary : overlay(summary, full)
    super.onStart(
      overlay(root, { getCoverageSummary: () => totals }),
      overlay(context, { getXMLWriter: output => new XmlWriter(output, 'name') }),
    )
  }

  override onDetail(node: TreeNode, context: Context): void {
    super.onDetail(withDistinctNames(node), context)
  }
}

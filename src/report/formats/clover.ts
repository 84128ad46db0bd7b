import type { CoverageSummary, FileCoverage } from 'istanbul-lib-coverage'
import { type ContentWriter, type Context, istanbulReporter, overlay, type TreeNode } from '../istanbul.ts'
import { XmlWriter } from './xml.ts'

interface Members {
  cw: ContentWriter
  xml: XmlWriter
  writeMetrics(summary: CoverageSummary): void
}

function armsByLine({ b, branchMap }: FileCoverage): Map<number, { taken: number; missed: number }> {
  const lines = new Map<number, { taken: number; missed: number }>()
  for (const id in branchMap) {
    const line = branchMap[id].line || branchMap[id].loc.start.line
    const arms = lines.get(line) ?? { taken: 0, missed: 0 }
    lines.set(line, arms)
    for (const count of b[id]) {
      if (count > 0) arms.taken++
      else arms.missed++
    }
  }
  return lines
}

export class CloverReport extends istanbulReporter<Members>('clover') {
  override onStart(root: TreeNode, context: Context): void {
    super.onStart(root, overlay(context, { getXMLWriter: output => new XmlWriter(output) }))
  }

  /** The lines are nearly all of the report and hold only numbers, so they skip the XML writer. */
  override onDetail(node: TreeNode): void {
    const file = node.getFileCoverage()
    this.xml.openTag('file', { name: node.getRelativeName().replace(/.*[\\/]/, ''), path: file.path })
    this.writeMetrics(node.getCoverageSummary())
    const start = `${'  '.repeat(this.xml.stack.length)}<line num="`
    const branches = armsByLine(file)
    const counts = file.getLineCoverage()
    for (const line in counts) {
      const arms = branches.get(Number(line))
      const end = arms ? `" type="cond" truecount="${arms.taken}" falsecount="${arms.missed}"/>\n` : '" type="stmt"/>\n'
      this.cw.write(`${start}${line}" count="${counts[line]}${end}`)
    }
    this.xml.closeTag()
  }
}

import type { CoverageSummary } from 'istanbul-lib-coverage'
import { type Context, istanbulReporter, type TreeNode } from '../istanbul.ts'
import { keepLinesWhole } from './escape.ts'

interface Members {
  file: string | null
  skipFull?: boolean
  skipEmpty?: boolean
}

function fileSummaries(node: TreeNode): CoverageSummary[] {
  return node.isSummary() ? node.getChildren().flatMap(fileSummaries) : [node.getCoverageSummary()]
}

function isFull({ statements, branches, functions, lines }: CoverageSummary): boolean {
  return [statements, branches, functions, lines].every(totals => totals.pct === 100)
}

const files = (count: number): string => (count === 1 ? 'file' : 'files')

export class TextReport extends istanbulReporter<Members>('text') {
  #hasTable = true

  /** When `skipFull` leaves no file to list, this prints the lines of Vitest 5 in place of an empty table. */
  override onStart(root: TreeNode, context: Context): void {
    const summaries = this.skipFull ? fileSummaries(root) : []
    this.#hasTable =
      summaries.length === 0 || !summaries.every(each => isFull(each) || (this.skipEmpty && each.isEmpty()))
    if (this.#hasTable) return super.onStart(root, keepLinesWhole(context))

    const empty = summaries.filter(each => each.isEmpty()).length
    const full = summaries.length - empty
    const output = context.writer.writeFile(this.file)
    output.println('No files with missing coverage.')
    if (full > 0) output.println(`${full} ${files(full)} fully covered.`)
    if (empty > 0) output.println(`${empty} empty ${files(empty)} skipped.`)
    output.close()
  }

  /** Istanbul prints the row of a file through this too. */
  override onSummary(node: TreeNode, context: Context): void {
    if (this.#hasTable) super.onSummary(node, context)
  }

  override onEnd(root: TreeNode, context: Context): void {
    if (this.#hasTable) super.onEnd(root, context)
  }
}

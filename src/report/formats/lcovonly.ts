import { type Context, istanbulReporter, type Options, type TreeNode } from '../istanbul.ts'
import { keepLinesWhole } from './escape.ts'

export class LcovOnlyReport extends istanbulReporter('lcovonly') {
  override onStart(root: TreeNode, context: Context): void {
    super.onStart(root, keepLinesWhole(context))
  }
}

export class TextLcovReport extends LcovOnlyReport {
  constructor(options: Options) {
    super({ ...options, file: '-' })
  }
}

import { type Context, istanbulReporter, type Options, type TreeNode } from '../istanbul.ts'
import { keepLinesWhole, spellOut } from './escape.ts'
import { withDistinctNames } from './names.ts'

// A comma ends a name for most readers, and they trim a line.
const spellName = (name: string): string => name.replace(/,|^\s|\s$/g, spellOut)

export class LcovOnlyReport extends istanbulReporter('lcovonly') {
  override onStart(root: TreeNode, context: Context): void {
    super.onStart(root, keepLinesWhole(context))
  }

  override onDetail(node: TreeNode, context: Context): void {
    super.onDetail(withDistinctNames(node, spellName), context)
  }
}

export class TextLcovReport extends LcovOnlyReport {
  constructor(options: Options) {
    super({ ...options, file: '-' })
  }
}

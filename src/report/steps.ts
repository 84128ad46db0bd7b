// Istanbul runs a reporter over all files in one call. Taking it in steps lets progress be shown, and lets V8 collect
// garbage between tasks, which it does at a lower peak of memory.
import { setImmediate } from 'node:timers/promises'
import { type Context, overlay, type Reporter, type TreeNode, VISITS } from './istanbul.ts'

const SLICE_MS = 4

export async function executeInSteps(
  reporter: Reporter,
  context: Context,
  onPause: (shareDone: number) => void,
): Promise<void> {
  const steps: (() => void)[] = []
  const getTree: Context['getTree'] = name => ({
    visit(visitor) {
      const noted = VISITS.map(visit => [visit, (node: TreeNode) => steps.push(() => visitor[visit]?.(node, context))])
      context.getTree(name).visit(Object.fromEntries(noted))
    },
  })
  reporter.execute(overlay(context, { getTree }))

  let sliceEnd = performance.now() + SLICE_MS
  for (const [index, step] of steps.entries()) {
    step()
    if (performance.now() < sliceEnd) continue
    onPause((index + 1) / steps.length)
    await setImmediate()
    sliceEnd = performance.now() + SLICE_MS
  }
}

import type { Part } from './part.ts'

const isLoop = ({ kind }: Part): boolean => kind === 'Loop' || kind === 'Each' || kind === 'DoWhileStatement'

/** The statement that a `break` leaves, or the loop that a `continue` goes on with. */
export function targetOf({ node, parent }: Part): Part | undefined {
  if (node.type !== 'BreakStatement' && node.type !== 'ContinueStatement') return undefined
  const isBreak = node.type === 'BreakStatement'
  const isTarget = (each: Part): boolean =>
    node.label
      ? each.node.type === 'LabeledStatement' && each.kind !== 'Block' && each.node.label.name === node.label.name
      : isLoop(each) || (isBreak && each.kind === 'SwitchStatement')
  let target = parent
  while (target && !isTarget(target)) target = target.parent
  while (target && !isBreak && !isLoop(target)) target = target.children[0]
  return target
}

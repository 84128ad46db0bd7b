// For the server, Vue compiles a slot twice: `if (_push) { …text… } else { return […nodes…] }`. Which copy runs depends
// on the component that renders the slot. The second copy holds the slots below it once more.
import type { IfStatement } from 'oxc-parser'
import type { Span } from '../syntax/ast.ts'

export interface TwofoldSlot extends Span {
  /** Where the second copy begins. */
  elseStart: number
}

export function isTwofoldSlot({ test, alternate }: IfStatement): boolean {
  if (test.type !== 'Identifier' || !/^_push\d*$/.test(test.name) || alternate?.type !== 'BlockStatement') return false
  const [first] = alternate.body
  return first?.type === 'ReturnStatement' && first.argument?.type === 'ArrayExpression'
}

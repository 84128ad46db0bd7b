// A dump does not hold the text that it was made from. An edit that keeps the length of every function still shows,
// because V8's blocks then begin and end where no block can.
import type { Node, Program } from 'oxc-parser'
import { FunctionFlag, functionsIn } from '../payload.ts'
import { childrenOf } from '../syntax/ast.ts'

const BETWEEN_NODES = /[?:|&}()]|catch|finally|else|(?<=[);])/y

/** A check of whether V8's blocks can belong to `code`. */
export function blockCheck(code: string, program: Program, shift: number): (functions: number[]) => boolean {
  const edges = new Uint8Array(code.length + 1)
  const pending: Node[] = [program]
  for (let node; (node = pending.pop());) {
    edges[node.start] = edges[node.end] = 1
    for (const child of childrenOf(node)) pending.push(child)
  }
  function isEdge(offset: number): boolean {
    BETWEEN_NODES.lastIndex = offset
    return offset >= code.length || edges[offset] === 1 || BETWEEN_NODES.test(code)
  }
  // V8 ends a class's initialiser, and so its last block, one character short.
  const isInitialiser = (flags: number): boolean => (flags & (FunctionFlag.static | FunctionFlag.instance)) !== 0
  return functions =>
    [...functionsIn(functions)].every(
      ([flags, ranges]) =>
        isInitialiser(flags) || ranges.every((offset, index) => index < 3 || index % 3 === 2 || isEdge(offset - shift)),
    )
}

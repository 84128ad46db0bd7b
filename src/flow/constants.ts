// V8 folds constants while it parses, and has no counters in code that they rule out.
import type { BinaryExpression, Node, SwitchStatement } from 'oxc-parser'

export interface Constant {
  value: unknown
}

const UNARY: Record<string, (value: number) => number> = { '+': a => a, '-': a => -a, '~': a => ~a }

const BINARY: Record<string, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '**': (a, b) => a ** b,
  '|': (a, b) => a | b,
  '&': (a, b) => a & b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
  '>>>': (a, b) => a >>> b,
}

/** It does no harm to know a value that some version of V8 does not fold. */
export function constantOf(node: Node): Constant | undefined {
  switch (node.type) {
    case 'Literal':
      return 'regex' in node ? undefined : node
    case 'TemplateLiteral':
      return node.expressions.length === 0 ? { value: node.quasis[0].value.cooked } : undefined
    case 'UnaryExpression': {
      const inner = constantOf(node.argument)
      if (inner && node.operator === '!') return { value: !inner.value }
      return typeof inner?.value === 'number' && node.operator in UNARY
        ? { value: UNARY[node.operator](inner.value) }
        : undefined
    }
    case 'BinaryExpression':
      return foldChain(node as BinaryExpression)
    default:
      return undefined
  }
}

function foldChain(last: BinaryExpression): Constant | undefined {
  const steps: BinaryExpression[] = []
  let first: Node = last
  for (; first.type === 'BinaryExpression'; first = first.left) {
    if (!(first.operator in BINARY)) return undefined
    steps.push(first as BinaryExpression)
  }
  let value = constantOf(first)?.value
  for (const { operator, right } of steps.reverse()) {
    const other = constantOf(right)?.value
    if (typeof value === 'number' && typeof other === 'number') value = BINARY[operator](value, other)
    else if (typeof value === 'string' && typeof other === 'string' && operator === '+') value += other
    else return undefined
  }
  return { value }
}

export function isFalsy(node: Node): boolean {
  const known = constantOf(node)
  return known !== undefined && !known.value
}

/** V8 leaves out a whole `for…in` over one of these. */
export function isNullish(node: Node): boolean {
  return node.type === 'Identifier' ? node.name === 'undefined' : constantOf(node)?.value === null
}

/** From this many numbers, V8 compiles a `switch` to a table of jumps. */
const JUMP_TABLE_SIZE = 6

/** The clauses whose number an earlier one has. Control can only fall into them, and a table gives them no counter. */
export function repeatsInJumpTable({ cases }: SwitchStatement): Set<Node> {
  const numbers = new Set<number>()
  const repeats = cases.filter(({ test }) => {
    const value = test && constantOf(test)?.value
    return typeof value === 'number' && numbers.size === numbers.add(value).size
  })
  return new Set(numbers.size < JUMP_TABLE_SIZE ? [] : repeats)
}

// The coverage options that a config file spells out, read without running it.
import type { Node, Program } from 'oxc-parser'
import { declarationOf, keyOf, type Names, namesIn, unwrap } from './references.ts'

/** Stands for a value that only running the file would give. */
export const COMPUTED: unique symbol = Symbol('computed')

/** One object for each `test: { coverage: … }` in the file. */
export function writtenCoverage(program: Program): Record<string, unknown>[] {
  const names = namesIn(program)
  return [...names.parents.keys()].flatMap(node => {
    if (node.type !== 'Property' || keyOf(node.key, node.computed, names) !== 'test') return []
    const { coverage } = Object(valueOf(node.value, names, []))
    return typeof coverage === 'object' && coverage !== null ? [coverage] : []
  })
}

function valueOf(wrapped: Node, names: Names, following: string[]): unknown {
  const node = unwrap(wrapped)
  const inner = (child: Node | null): unknown => child && valueOf(child, names, following)
  switch (node.type) {
    case 'Literal':
      return node.value
    case 'ArrayExpression':
      return node.elements.map(inner)
    case 'ObjectExpression':
      return Object.fromEntries(
        node.properties.flatMap(property => {
          if (property.type === 'SpreadElement') return Object.entries(Object(inner(property.argument)))
          const key = keyOf(property.key, property.computed, names)
          return key === undefined ? [] : [[key, inner(property.value)]]
        }),
      )
    case 'Identifier': {
      if (node.name === 'undefined') return undefined
      const declared = following.includes(node.name) ? undefined : declarationOf(node.name, names)
      return declared ? valueOf(declared.value, names, [...following, node.name]) : COMPUTED
    }
    default:
      return COMPUTED
  }
}

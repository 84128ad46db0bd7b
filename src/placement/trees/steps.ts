import type { Part } from './part.ts'
import { isInstanceField } from './summary.ts'

/** The children that run once each time that `part` runs, in that order. */
export function stepsOf(part: Part): Part[] {
  const { kind, children, word } = part
  switch (kind) {
    case 'Function':
    case 'AssignmentPattern':
    case 'Decorator':
      return []
    case 'Field':
      return isInstanceField(part) ? [] : [children[1]]
    case 'MethodDefinition':
      return [children[0]]
    case 'Class':
      return children.slice(1, 3)
    case 'VariableDeclarator':
      return [children[1], children[0]]
    case 'AssignmentExpression':
      if (/^(?:&&|\|\||\?\?)=$/.test(word)) return [children[0]]
      return children[0].kind.endsWith('Pattern') ? children.toReversed() : children
    case 'CallExpression':
    case 'MemberExpression':
      return isOptional(part) ? [children[0]] : children
    case 'SwitchCase':
      return [children[1]]
    default:
      return children
  }
}

export function isOptional(link: Part): boolean {
  for (
    let part = link, steps = 0;
    steps < 32 && 'optional' in part.node && part.children[0];
    part = part.children[0], steps++
  ) {
    if (part.node.optional) return true
  }
  return false
}

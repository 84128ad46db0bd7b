import { type Node, type Program, visitorKeys } from 'oxc-parser'

/** The names in a config file. Scopes are not told apart: a name that is declared twice is never followed. */
export interface Names {
  parents: Map<Node, Node>
  /** Every place that declares or uses a name. */
  places: Map<string, Node[]>
}

export function childrenOf(node: Node): Node[] {
  const fields = node as unknown as Record<string, Node | (Node | null)[] | null | undefined>
  return visitorKeys[node.type].flatMap(key => fields[key] ?? []).filter(child => child !== null)
}

function isLabel(node: Node, parent: Node): boolean {
  if (parent.type === 'MemberExpression') return !parent.computed && parent.property === node
  if (parent.type === 'ExportSpecifier') return parent.local !== node
  if (parent.type === 'ImportSpecifier') return parent.local !== node
  if (!('key' in parent) || parent.key !== node) return false
  return !('computed' in parent && parent.computed) && !('value' in parent && parent.value === node)
}

export function namesIn(program: Program): Names {
  const names: Names = { parents: new Map(), places: new Map() }
  const pending: Node[] = [program]
  for (const parent of pending) {
    for (const node of childrenOf(parent)) {
      if (node.type === 'TSTypeQuery' || node.type === 'TSTypeReference') continue
      names.parents.set(node, parent)
      pending.push(node)
      if (node.type !== 'Identifier' || isLabel(node, parent)) continue
      if (!names.places.has(node.name)) names.places.set(node.name, [])
      names.places.get(node.name)!.push(node)
    }
  }
  return names
}

/** The operand of syntax that leaves its value as it is. */
export function innerOf(node: Node): Node | undefined {
  switch (node.type) {
    case 'ParenthesizedExpression':
    case 'ChainExpression':
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
    case 'TSNonNullExpression':
    case 'TSTypeAssertion':
      return node.expression
    case 'AwaitExpression':
      return node.argument
    default:
      return undefined
  }
}

export function unwrap(node: Node): Node {
  const inner = innerOf(node)
  return inner ? unwrap(inner) : node
}

/** The one declaration that gives `name` a value in this file. */
export function declarationOf(name: string, names: Names): { id: Node; value: Node } | undefined {
  const found = (names.places.get(name) ?? []).flatMap(id => {
    const parent = names.parents.get(id)!
    if (parent.type === 'VariableDeclarator' && parent.id === id && parent.init)
      return [{ id, value: parent.init as Node }]
    return parent.type === 'FunctionDeclaration' && parent.id === id ? [{ id, value: parent as Node }] : []
  })
  return found.length === 1 ? found[0] : undefined
}

function textOf(node: Node): string | undefined {
  if (node.type === 'Literal') return String(node.value)
  if (node.type !== 'TemplateLiteral' || node.expressions.length > 0) return undefined
  return node.quasis[0].value.cooked ?? undefined
}

/** The name of a property or member, if it can be told without running the file. */
export function keyOf(key: Node, computed: boolean, names: Names): string | undefined {
  const node = unwrap(key)
  if (node.type !== 'Identifier') return textOf(node)
  if (!computed) return node.name
  const declared = declarationOf(node.name, names)
  const statement = declared && names.parents.get(names.parents.get(declared.id)!)
  const isConstant = statement?.type === 'VariableDeclaration' && statement.kind === 'const'
  return declared && isConstant ? textOf(unwrap(declared.value)) : undefined
}

/**
 * What one mention of a variable can do to the value that lies at `path` inside it: nothing, use it as well, or
 * change it.
 */
export function effectOf(place: Node, path: string[], names: Names): 'none' | 'shares' | 'changes' {
  const parent = names.parents.get(place)!
  if (innerOf(parent) === place) return effectOf(parent, path, names)
  switch (parent.type) {
    case 'MemberExpression': {
      if (parent.object !== place || path.length === 0) return 'shares'
      const key = keyOf(parent.property, parent.computed, names)
      return key === undefined || key === path[0] ? effectOf(parent, path.slice(1), names) : 'none'
    }
    case 'ExportSpecifier':
    case 'ExportDefaultDeclaration':
      return 'none'
    case 'SpreadElement':
      // A copy of a level above the thresholds cannot put the number to a second use among them.
      return path.includes('thresholds') ? 'none' : 'shares'
    case 'Property':
      return names.parents.get(parent)!.type === 'ObjectExpression' ? 'shares' : 'changes'
    default:
      return 'changes'
  }
}

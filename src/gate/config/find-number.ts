import type { CallExpression, Node, ObjectExpression, Program } from 'oxc-parser'
import { childrenOf, declarationOf, effectOf, keyOf, type Names, namesIn, unwrap } from './references.ts'

export interface NumberLiteral {
  value: number
  digits: { start: number; end: number }
  /** The offset of the minus sign. */
  sign?: number
}

/** The literal, or else how many keys of the path exist. A spread that has the first key hides what came before it. */
type Outcome = NumberLiteral | number

const PASSES_CONFIG_ON = /^(?:define\w*Config|defineProject|getViteConfig|Object\.freeze|Promise\.resolve)$/
const COMPUTED = 'is computed'

function exportedBy(program: Program, names: Names): Node[] {
  const exported: Node[] = []
  for (const node of names.parents.keys()) {
    if (node.type === 'ExportDefaultDeclaration') exported.push(node.declaration)
    else if (node.type === 'TSExportAssignment') exported.push(node.expression)
    else if (node.type === 'ExportSpecifier' && keyOf(node.exported, false, names) === 'default')
      exported.push(node.local)
  }
  if (exported.length > 0) return exported
  const assignments = [...names.parents.keys()].filter(node => node.type === 'AssignmentExpression')
  const whole = assignments.filter(node => /^(?:module\.exports|exports\.default)$/.test(dottedName(node.left)))
  const isPatched = assignments.some(node => /^(?:module\.)?exports\.test\b/.test(dottedName(node.left)))
  const isPlain = whole.every(node => names.parents.get(names.parents.get(node)!) === program)
  return isPlain && !isPatched ? whole.map(node => node.right) : []
}

function dottedName(node: Node): string {
  if (node.type === 'Identifier') return node.name
  return node.type === 'MemberExpression' && !node.computed
    ? `${dottedName(node.object)}.${dottedName(node.property)}`
    : '?'
}

function returnsIn(node: Node): Node[] {
  if (node.type === 'ReturnStatement') return node.argument ? [node.argument] : []
  return node.type.includes('Function') ? [] : childrenOf(node).flatMap(returnsIn)
}

class Search {
  readonly #names: Names
  readonly #following = new Set<Node>()

  constructor(names: Names) {
    this.#names = names
  }

  in(wrapped: Node, path: string[]): Outcome {
    const node = unwrap(wrapped)
    switch (node.type) {
      case 'Literal':
        return path.length === 0 && typeof node.value === 'number' ? { value: node.value, digits: node } : 0
      case 'UnaryExpression': {
        const operand = unwrap(node.argument)
        if (node.operator !== '-' || operand.type !== 'Literal' || typeof operand.value !== 'number') break
        return path.length === 0 ? { value: -operand.value, digits: operand, sign: node.start } : 0
      }
      case 'ObjectExpression':
        return path.length === 0 ? 0 : this.#inObject(node, path)
      case 'Identifier':
        return node.name === 'undefined' ? 0 : this.#inVariable(node, node.name, path)
      case 'MemberExpression': {
        const key = keyOf(node.property, node.computed, this.#names)
        if (key === undefined) break
        const outcome = this.in(node.object, [key, ...path])
        return typeof outcome === 'number' ? Math.max(outcome - 1, 0) : outcome
      }
      case 'CallExpression':
        return this.#inCall(node, path)
      case 'ConditionalExpression':
        return this.#inOneOf([node.consequent, node.alternate], path)
      case 'LogicalExpression':
        return this.#inOneOf(node.operator === '&&' ? [node.right] : [node.left, node.right], path)
      case 'ArrowFunctionExpression':
      case 'FunctionExpression':
      case 'FunctionDeclaration': {
        if (!node.body) break
        const results = node.body.type === 'BlockStatement' ? returnsIn(node.body) : [node.body]
        return results.length === 1 ? this.in(results[0], path) : this.#inOneOf(results, path)
      }
    }
    throw new Error(COMPUTED)
  }

  #inObject(object: ObjectExpression, path: string[]): Outcome {
    for (const property of object.properties.toReversed()) {
      if (property.type === 'SpreadElement') {
        const outcome = this.in(property.argument, path)
        if (outcome !== 0) return outcome
        continue
      }
      const key = keyOf(property.key, property.computed, this.#names)
      if (key === undefined) throw new Error('may be replaced by a property with a computed name')
      if (key !== path[0]) continue
      if (property.kind !== 'init') throw new Error(COMPUTED)
      const outcome = this.in(property.value, path.slice(1))
      return typeof outcome === 'number' ? outcome + 1 : outcome
    }
    return 0
  }

  #inVariable(place: Node, name: string, path: string[]): Outcome {
    const declared = declarationOf(name, this.#names)
    if (!declared || this.#following.has(declared.id)) {
      throw new Error(`depends on \`${name}\`, which is imported, computed or declared twice`)
    }
    this.#following.add(declared.id)
    const outcome = this.in(declared.value, path)
    this.#following.delete(declared.id)
    for (const other of this.#names.places.get(name)!) {
      const effect = other === place || other === declared.id ? 'none' : effectOf(other, path, this.#names)
      if (effect === 'changes' || (effect === 'shares' && typeof outcome !== 'number')) {
        throw new Error(`depends on \`${name}\`, which is also used elsewhere`)
      }
    }
    return outcome
  }

  #inCall(call: CallExpression, path: string[]): Outcome {
    const callee = unwrap(call.callee)
    if (callee.type.includes('Function')) return this.in(callee, path)
    if (callee.type === 'Identifier' && declarationOf(callee.name, this.#names)) return this.in(callee, path)
    const name = this.#importedName(callee)
    if (PASSES_CONFIG_ON.test(name) && call.arguments.length > 0) return this.in(call.arguments[0], path)
    if (name !== 'mergeConfig') throw new Error(COMPUTED)
    let depth = 0
    for (const config of call.arguments.slice(0, 2).toReversed()) {
      const outcome = this.in(config, path)
      if (typeof outcome !== 'number') return outcome
      depth = Math.max(depth, outcome)
    }
    return depth
  }

  #importedName(callee: Node): string {
    const written = dottedName(callee)
    const parent = this.#names.places
      .get(written)
      ?.map(place => this.#names.parents.get(place)!)
      .find(node => node.type === 'ImportSpecifier')
    return parent ? dottedName(parent.imported) : written.replace(/^(?!Object\.|Promise\.).*\./, '')
  }

  /** Which way the file went is unknown, so this can only establish that none of them has the number. */
  #inOneOf(choices: Node[], path: string[]): number {
    const outcomes = choices.map(choice => this.in(choice, path))
    if (!outcomes.every(outcome => typeof outcome === 'number')) throw new Error('depends on a condition')
    return Math.max(0, ...outcomes)
  }
}

/**
 * The literal that alone gives the exported config its value at `path`, and gives no other.
 * Otherwise throws an error whose message completes a sentence about the value.
 */
export function findNumber(program: Program, path: string[]): NumberLiteral {
  const names = namesIn(program)
  const exported = exportedBy(program, names)
  if (exported.length !== 1) throw new Error('is not in a single exported config')
  const outcome = new Search(names).in(exported[0], path)
  if (typeof outcome === 'number') throw new Error('is not written in the file as a number')
  return outcome
}

// The skeleton of a text: its functions, branches, loops, jumps and statements in order, with the names and literals
// between them. Two texts with one skeleton can be matched without a source map.
import type { Node, Program } from 'oxc-parser'
import { type Compact, compact } from '../arrays/compact.ts'
import { isMarkerStatement, withoutMarkers } from '../flow/markers.ts'
import {
  type AnyFunction,
  childrenOf,
  isDirective,
  isLink,
  linksOf,
  operandsOf,
  partsOf,
  targetOf,
} from '../syntax/ast.ts'
import { hasNoItems, importedNames } from './declarations.ts'

/** Words are above zero. Each token from `value` down is a point: a place that may have a count. */
export const Token = {
  /** Ends a statement of the top level. */
  next: 0,
  end: -1,
  /** The one point that a script may add: a variable for an exported value, or an empty `else`. */
  value: -2,
  statement: -3,
  function: -4,
  arm: -5,
} as const

const TOKEN_OF_TYPE = new Map(
  'If Switch Try With Labeled While DoWhile For ForIn ForOf Return Throw Break Continue'
    .split(' ')
    .map(name => `${name}Statement`)
    .concat('ConditionalExpression', 'LogicalExpression', 'AssignmentPattern', 'SwitchCase', 'CatchClause')
    .concat('PropertyDefinition', 'AccessorProperty', 'StaticBlock')
    .map((type, index) => [type, Token.arm - 1 - index]),
)

const VALUE_SEED = 7919

export interface Skeleton {
  tokens: Compact
  /** The offset of each point. */
  starts: Compact
}

export function skeletonOf(program: Program): Skeleton {
  const walk = new SkeletonWalk(program, false)
  for (const statement of program.body) walk.topLevel(statement)
  return { tokens: compact(walk.tokens), starts: compact(walk.starts) }
}

export class SkeletonWalk {
  readonly tokens: number[] = []
  readonly starts: number[] = []
  #imported: Map<string, string>
  /** A script may hold markers, and more words than its source. A source leaves out the words that compilers change. */
  #isScript: boolean

  constructor(program: Program, isScript: boolean) {
    this.#imported = importedNames(program)
    this.#isScript = isScript
  }

  topLevel(statement: Node): void {
    const before = this.tokens.length
    this.#visit(statement)
    if (this.tokens.length > before) this.tokens.push(Token.next)
  }

  #point(token: number, start: number): void {
    this.tokens.push(token)
    this.starts.push(start)
  }

  #end(): void {
    this.tokens.push(Token.end)
  }

  /** A value has another `seed` than a name, since the names that a module imports stand in a script as strings. */
  #word(word: string, seed: number = 0, length: number = word.length): void {
    let hash = length + seed
    for (let at = 0; at < length && at < 64; at++) hash = (Math.imul(hash, 33) + word.charCodeAt(at)) | 0
    this.tokens.push(((hash >>> 0) % 32_749) + 1)
  }

  #variable(name: string): void {
    const word = this.#imported.get(name) ?? name
    if (word === '*' || word === 'undefined') return
    this.#word(word)
    // A variable that hides another may have been given a number.
    const last = word.charCodeAt(word.length - 1)
    if (this.#isScript && last >= 48 && last <= 57) this.#word(word, 0, word.length - 1)
  }

  #key(key: Node, computed: boolean): void {
    if (!computed && key.type === 'Identifier') this.#word(key.name)
    else if (!computed && key.type === 'Literal') this.#word(String(key.value))
    else this.#visit(key)
  }

  #at(token: number, node: Node): void {
    const inner = this.#isScript ? withoutMarkers(node) : node
    this.#point(token, inner.start)
    this.#visit(inner)
  }

  /** An arm of an `if` is counted at its brace, which exact mode may have added. */
  #arm(node: Node): void {
    this.#point(Token.arm, node.start)
    this.#visit(node)
  }

  #function({ id, params, body, start }: AnyFunction): void {
    if (!body) return
    this.#point(Token.function, start)
    if (id) this.#variable(id.name)
    for (const parameter of params) if (!('name' in parameter && parameter.name === 'this')) this.#visit(parameter)
    this.#at(Token.arm, body)
    this.#end()
  }

  #visit(written: Node): void {
    const node = this.#isScript ? withoutMarkers(written) : written
    switch (node.type) {
      case 'Identifier':
        return this.#variable(node.name)
      case 'Literal':
        return 'regex' in node ? undefined : this.#word(String(node.value), VALUE_SEED)
      case 'TemplateElement':
        return node.value.cooked ? this.#word(node.value.cooked, VALUE_SEED) : undefined
      case 'CallExpression':
      case 'MemberExpression': {
        const target = targetOf(node)
        const links = isLink(target) && isLink(targetOf(target)) ? linksOf(node) : [node]
        this.#visit(targetOf(links[0]))
        for (const link of links) {
          if (link.type === 'MemberExpression') this.#key(link.property, link.computed)
          else for (const part of partsOf(link)) this.#visit(part)
        }
        return
      }
      case 'ExpressionStatement':
        if (isDirective(node) || (this.#isScript && isMarkerStatement(node))) return
        this.#point(Token.statement, node.start)
        return this.#visit(node.expression)
      case 'VariableDeclaration':
        if (node.declare || !node.declarations.some(({ id, init }) => init || id.type !== 'Identifier')) return
        this.#point(Token.statement, node.start)
        for (const { id, init } of node.declarations) {
          this.#visit(id)
          if (init) this.#at(Token.value, init)
        }
        return
      case 'BlockStatement':
        for (const statement of node.body) this.#visit(statement)
        return
      case 'FunctionDeclaration':
        if (node.body) this.#point(Token.statement, node.start)
        return this.#function(node)
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        return this.#function(node)
      case 'Property':
        this.#key(node.key, node.computed)
        return this.#visit(node.value)
      case 'BinaryExpression':
        for (const operand of operandsOf(node)) this.#visit(operand)
        return
      case 'LogicalExpression':
        this.#point(TOKEN_OF_TYPE.get(node.type)!, node.start)
        for (const operand of operandsOf(node)) this.#at(Token.arm, operand)
        return this.#end()
      case 'IfStatement':
      case 'ConditionalExpression':
        return this.#choice(node)
      case 'AssignmentPattern':
        this.#point(TOKEN_OF_TYPE.get(node.type)!, node.start)
        this.#visit(node.left)
        return this.#at(Token.arm, node.right)
      case 'MethodDefinition':
      case 'PropertyDefinition':
      case 'AccessorProperty':
        for (const decorator of node.decorators ?? []) this.#visit(decorator)
        if (!node.value || node.value.type === 'TSEmptyBodyFunctionExpression')
          return node.computed ? this.#visit(node.key) : undefined
        this.#key(node.key, node.computed)
        if (node.type === 'MethodDefinition') return this.#function(node.value)
        return this.#at(TOKEN_OF_TYPE.get(node.type)!, node.value)
      case 'ImportExpression':
        return node.source.type === 'Literal' ? undefined : this.#visit(node.source)
      case 'JSXAttribute':
        return node.value && node.value.type !== 'Literal' ? this.#visit(node.value) : undefined
      case 'ExportNamedDeclaration':
        return node.declaration ? this.#visit(node.declaration) : undefined
      case 'MetaProperty':
        return
    }
    if (hasNoItems(node)) return
    const token = TOKEN_OF_TYPE.get(node.type)
    const isExportedValue = node.type === 'ExportDefaultDeclaration' && !node.declaration.type.endsWith('Declaration')
    if (token) this.#point(token, node.start)
    else if (isExportedValue || node.type === 'ClassDeclaration' || node.type === 'DebuggerStatement')
      this.#point(Token.statement, node.start)
    for (const child of childrenOf(node)) this.#visit(child)
    if (token) this.#end()
  }

  /** A loop, because generated code has long chains of them. */
  #choice(first: Node): void {
    let node: Node | null = first
    let depth = 0
    for (; node?.type === first.type && 'consequent' in node && 'alternate' in node; depth++) {
      const alternate: Node | null = node.alternate
      this.#point(TOKEN_OF_TYPE.get(node.type)!, node.start)
      this.#visit(node.test)
      this.#arm(node.consequent)
      this.#end()
      if (alternate) this.#point(Token.value, alternate.start)
      node = alternate && this.#isScript ? withoutMarkers(alternate) : alternate
    }
    if (node) this.#visit(node)
    while (depth-- > 0) this.#end()
  }
}

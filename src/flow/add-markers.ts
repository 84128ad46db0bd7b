// Puts markers into a text. markers.ts says what they are.
import MagicString from 'magic-string'
import type { ConditionalExpression, Expression, IfStatement, Node } from 'oxc-parser'
import {
  type AnyFunction,
  childrenOf,
  hasContinuationCounter,
  isDirective,
  linksOf,
  operandsOf,
  partsOf,
  runsInPlace,
  staticName,
  targetOf,
} from '../syntax/ast.ts'
import { parse, withinStack } from '../syntax/parse.ts'
import { constantOf } from './constants.ts'
import { isAnonymous, isComparison } from './markers.ts'
import { needsDenseMarkers } from './minified.ts'
import { defaultMarkerFor } from './svelte-defaults.ts'

const BETWEEN_STATEMENTS = ';{};'
/** V8 drops the counter after a block that nothing follows, so a body that may be empty opens with an expression. */
const OPENING = ';0?0:0;'
const AFTER_CALL = ',0?0:0][0]'

/**
 * Adds markers to JavaScript wherever an item's count could otherwise differ from that of V8's nearest counter.
 * Minifiers and state machines join and drop statements, so in their work an item may begin after any call, and depend on
 * any value. That takes dense markers.
 */
export function addMarkers(code: string, isDense: boolean = needsDenseMarkers(code)): MagicString {
  const { program } = parse(code, 'js')
  const marking = new Marking(code, isDense, program.body.at(-1))
  withinStack(() => marking.statements(program.body))
  return marking.output
}

class Marking {
  readonly output: MagicString
  /** Whether nothing that could throw, or be skipped, has come since the last counter. */
  #fresh = true
  /** See `losesContinuations` in expressions.ts. */
  #inPrivateField = false

  #isDense: boolean
  /** The expressions whose value nothing reads. */
  #unused = new Set<Node>()
  /** The node that is visited next, if it must get no marker. */
  #bare?: Node

  /** The statement that gives a script its value. */
  #last?: Node

  constructor(code: string, isDense: boolean, last: Node | undefined) {
    this.#isDense = isDense
    this.#last = last
    this.output = new MagicString(code)
  }

  get #between(): string {
    return this.#inPrivateField ? OPENING : BETWEEN_STATEMENTS
  }

  statements(list: Node[]): void {
    for (const node of list) {
      if (runsInPlace(node) && !this.#fresh) {
        this.output.appendRight(node.start, this.#between)
        this.#fresh = true
      }
      this.#visit(node)
      if (runsInPlace(node)) this.#fresh = !this.#inPrivateField && hasContinuationCounter(node)
    }
  }

  #visit(node: Node): void {
    // Each frame that is saved here lets blocks nest deeper.
    if (node.type === 'BlockStatement') return this.statements(node.body)
    if (!this.#isDense) return this.#inside(node)
    const isUnused = this.#unused.delete(node)
    if (node !== this.#last) for (const child of unusedChildrenOf(node, isUnused)) this.#unused.add(child)
    if (!isUnused || node.type === 'SequenceExpression' || constantOf(node) || isComparison(node))
      return this.#densely(node)
    this.#surround(node, '((', ')?!0:-0)', () => this.#densely(node))
    this.#fresh = true
  }

  #densely(node: Node): void {
    const isBare = node === this.#bare
    this.#bare = bareChildOf(node)
    const walk = (): void => this.#inside(node)
    if (isBare) this.#inside(node)
    // Without a semicolon before it, a statement must not begin with a bracket.
    else if (node.type === 'ExpressionStatement' && !isDirective(node)) this.#surround(node, ' 0,', '', walk)
    else if (isComparison(node)) this.#surround(node, '(', '?!0:!1)', walk)
    else if (!mayNotEnd(node)) this.#inside(node)
    else {
      this.#surround(node, '[', AFTER_CALL, walk)
      this.#fresh = true
    }
  }

  #inside(node: Node): void {
    switch (node.type) {
      case 'Literal':
      case 'ImportDeclaration':
      case 'ExportAllDeclaration':
        return
      case 'ExportNamedDeclaration':
        return node.declaration ? this.#visit(node.declaration) : undefined
      case 'LabeledStatement':
        return this.#visit(node.body)
      case 'IfStatement':
        return this.#if(node)
      case 'ForStatement':
      case 'WhileStatement':
      case 'DoWhileStatement':
        if (node.type === 'ForStatement' && node.init) this.#visit(node.init)
        for (const part of [node.test, 'update' in node && node.update]) if (part) this.#uncounted(part)
        return this.#counted(node.body)
      case 'ForInStatement':
      case 'ForOfStatement': {
        this.#visit(node.right)
        this.#uncounted(node.left)
        const binds = node.left.type === 'VariableDeclaration' && node.left.declarations[0].id.type === 'Identifier'
        return binds ? this.#counted(node.body) : this.#guarded(node.body)
      }
      case 'WithStatement':
        this.#visit(node.object)
        return this.#guarded(node.body)
      case 'SwitchCase':
        if (node.test) this.#uncounted(node.test)
        this.#fresh = true
        return this.statements(node.consequent)
      case 'TryStatement':
        this.#visit(node.block)
        if (node.handler) {
          const { param, body } = node.handler
          if (param) this.#uncounted(param)
          this.#fresh = !param || param.type === 'Identifier'
          this.#visit(body)
        }
        return node.finalizer ? this.#counted(node.finalizer) : undefined
      case 'VariableDeclarator':
        if (node.init) this.#item(node.init, staticName(node.id))
        return this.#uncounted(node.id)
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        return this.#function(node)
      case 'ClassBody':
        return this.#classBody(node.body)
      case 'ConditionalExpression':
        return this.#conditional(node)
      case 'CallExpression':
      case 'MemberExpression': {
        const links = linksOf(node)
        this.#visit(targetOf(links[0]))
        for (const link of links) {
          const watcher = link.type === 'CallExpression' ? defaultMarkerFor(link) : undefined
          for (const [index, part] of partsOf(link).entries()) {
            if (watcher && index === 0) this.#surround(part, watcher, ')', () => this.#visit(part))
            else this.#visit(part)
          }
          this.#fresh = false
        }
        break
      }
      case 'LogicalExpression':
        for (const [index, operand] of operandsOf(node).entries()) {
          if (index === 0) this.#item(operand)
          else this.#counted(operand)
        }
        break
      case 'BinaryExpression':
        for (const operand of operandsOf(node)) this.#visit(operand)
        break
      case 'SequenceExpression':
        // Compilers make these of statements and fields. Vite's `(0, module.name)()` needs no marker.
        for (const [index, step] of node.expressions.entries()) {
          if (index === 0 || node.expressions[index - 1].type === 'Literal') this.#visit(step)
          else this.#item(step)
        }
        break
      case 'AssignmentExpression':
        this.#visit(node.left)
        if (this.#isDense && /^(?:&&|\|\||\?\?)=/.test(node.operator) && !isAnonymous(node.right))
          this.#item(node.right)
        else this.#visit(node.right)
        break
      case 'AssignmentPattern':
        this.#uncounted(node.left)
        this.#item(node.right, staticName(node.left))
        break
      case 'ObjectPattern':
      case 'ArrayPattern':
        for (const child of childrenOf(node)) this.#uncounted(child)
        break
      default:
        if (isDirective(node)) return
        for (const child of childrenOf(node)) this.#visit(child)
    }
    this.#fresh = false
  }

  #if(first: IfStatement): void {
    let node = first
    for (; node.alternate?.type === 'IfStatement'; node = node.alternate) {
      this.#visit(node.test)
      this.#counted(node.consequent)
      this.#fresh = true
    }
    const { test, consequent, alternate } = node
    this.#visit(test)
    if (!alternate) return this.#surround(consequent, '{', '}else{}', () => this.#counted(consequent))
    this.#counted(consequent)
    if (/^(?:Empty|Break)/.test(alternate.type)) this.#surround(alternate, '{', '}', () => {})
    else this.#counted(alternate)
  }

  #conditional(first: ConditionalExpression): void {
    let node: Node = first
    for (; node.type === 'ConditionalExpression'; node = node.alternate) {
      this.#visit(node.test)
      this.#counted(node.consequent)
      this.#fresh = true
    }
    this.#counted(node)
  }

  /** Code at whose start V8 has a counter. */
  #counted(node: Node): void {
    this.#fresh = true
    this.#visit(node)
    this.#fresh = false
  }

  #uncounted(node: Node): void {
    this.#fresh = false
    this.#visit(node)
    this.#fresh = false
  }

  /** A body before which something may throw. */
  #guarded(body: Node): void {
    if (body.type === 'BlockStatement') this.#uncounted(body)
    else this.#surround(body, `{${this.#between}`, '}', () => this.#counted(body))
  }

  #surround(node: Node, before: string, after: string, walk: () => void): void {
    this.output.appendRight(node.start, before)
    walk()
    this.output.appendLeft(node.end, after)
  }

  /** An expression that has a count of its own. `name` is what it is called if it is an anonymous function. */
  #item(node: Node, name?: string): void {
    if (this.#fresh) return this.#visit(node)
    const walk = (): void => this.#counted(node)
    if (name !== undefined && isAnonymous(node)) {
      // Only a function that is assigned directly takes the name of its target. A property gives it the same name.
      const key = JSON.stringify(name)
      this.#surround(node, `(0?0:{[${key}]:`, `}[${key}])`, walk)
    } else if (node.type === 'SequenceExpression') this.#surround(node, '(0?0:(', '))', walk)
    else this.#surround(node, '(0?0:', ')', walk)
  }

  #function(node: AnyFunction): void {
    const outside = this.#fresh
    const body = node.body!
    for (const parameter of node.params) this.#uncounted(parameter)
    // V8 counts a call before the parameters are unpacked, and before a generator is started.
    this.#fresh = !node.generator && node.params.every(parameter => parameter.type === 'Identifier')
    if (body.type !== 'BlockStatement') this.#item(body)
    else {
      if (!this.#fresh) this.output.appendLeft(body.body.findLast(isDirective)?.end ?? body.start + 1, OPENING)
      this.#fresh = true
      this.statements(body.body)
    }
    this.#fresh = outside
  }

  #classBody(members: Node[]): void {
    for (const member of members) {
      if ('computed' in member && member.computed && 'key' in member) this.#uncounted(member.key)
      if (member.type === 'MethodDefinition') this.#function(member.value)
    }
    for (const isStatic of [true, false]) {
      this.#fresh = true
      for (const member of members) {
        if (member.type === 'StaticBlock' && isStatic) {
          this.statements(member.body)
          this.#fresh = false
        } else if (member.type === 'PropertyDefinition' && member.static === isStatic && member.value) {
          const name = staticName(member.key, member.computed)
          const outside = this.#inPrivateField
          this.#inPrivateField ||= member.key.type === 'PrivateIdentifier'
          // No wrapper could give a function the name of a computed key.
          if (name === undefined && isAnonymous(member.value)) this.#visit(member.value)
          else this.#item(member.value, name)
          this.#inPrivateField = outside
        }
      }
    }
    this.#fresh = false
  }
}

const mayNotEnd = ({ type }: Node): boolean => /^(?:Call|New|Await|Yield|Chain|TaggedTemplate)Expression$/.test(type)

function unusedChildrenOf(node: Node, isUnused: boolean): Node[] {
  switch (node.type) {
    case 'ExpressionStatement':
      return [node.expression]
    case 'ForStatement':
      return [node.init, node.update].filter(
        (each): each is Expression => !!each && each.type !== 'VariableDeclaration',
      )
    case 'SequenceExpression':
      return isUnused ? node.expressions : node.expressions.slice(0, -1)
    case 'ConditionalExpression':
      return isUnused ? [node.consequent, node.alternate] : []
    case 'LogicalExpression':
      return isUnused ? [node.right] : []
    default:
      return []
  }
}

/** The child that a marker would harm: what is called would lose its `this`, and a chain or a `delete` its meaning. */
function bareChildOf(node: Node): Node | undefined {
  if (node.type === 'CallExpression' || node.type === 'MemberExpression') {
    const [first] = linksOf(node)
    return first.type === 'CallExpression' ? first.callee : undefined
  }
  if (node.type === 'UnaryExpression')
    return node.operator === 'delete' || isComparison(node.argument) ? node.argument : undefined
  if (node.type === 'TaggedTemplateExpression') return node.tag
  return node.type === 'ChainExpression' ? node.expression : undefined
}

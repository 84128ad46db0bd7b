// Finds Istanbul's statements, functions and branches in JavaScript, TypeScript and JSX as the author wrote them.
import type {
  ConditionalExpression,
  IfStatement,
  LogicalExpression,
  Node,
  SwitchStatement,
  VariableDeclaration,
} from 'oxc-parser'
import {
  type AnyFunction,
  childrenOf,
  isDirective,
  isFunctionOrClass,
  linksOf,
  operandsOf,
  partsOf,
  type Span,
  staticName,
  targetOf,
  withoutTypes,
} from '../syntax/ast.ts'
import { type Language, parse, withinStack } from '../syntax/parse.ts'
import { attachHints, type Hint, readHints } from './hints.ts'
import { type Arm, type Outline, OutlineBuilder, ProbeKind } from './outline.ts'
import { skeletonOf } from './skeleton.ts'

type ItemType = 'function' | 'statement' | 'branch'

export interface OutlineOptions {
  ignoreClassMethods?: readonly string[]
  ignoreNode?: (node: Node, type: ItemType) => boolean | 'ignore-this-and-nested-nodes' | void
}

/** The outline of a whole file, or nothing if a hint ignores the file. */
export function outlineScript(
  text: string,
  lines: number[],
  lang: Language,
  options: OutlineOptions,
): Outline | undefined {
  const { program, comments } = parse(text, lang)
  const hints = readHints(comments, lines)
  if (hints.ignoresFile) return undefined
  const builder = new OutlineBuilder(lines, hints.ignoredSpans)
  addScript(builder, text, program, hints.beforeNodes, options)
  return Object.assign(builder.finish(), { skeleton: withinStack(() => skeletonOf(program)) })
}

export function addScript(
  builder: OutlineBuilder,
  text: string,
  root: Node,
  hints: Hint[],
  options: OutlineOptions,
): void {
  withinStack(() => new ScriptWalk(builder, text, attachHints(root, hints), options).visit(root))
}

interface OpenBranch {
  probe: number
  arms: Arm[]
}

class ScriptWalk {
  #builder: OutlineBuilder
  #text: string
  #hints: Map<Node, Hint>
  #options: OutlineOptions
  /** The node whose whole subtree `ignoreNode` has just asked to leave out. */
  #pruned?: Node

  constructor(builder: OutlineBuilder, text: string, hints: Map<Node, Hint>, options: OutlineOptions) {
    this.#builder = builder
    this.#text = text
    this.#hints = hints
    this.#options = options
  }

  /** `name` is what an anonymous function in this position is called. */
  visit(node: Node, name?: string, parent?: Node): void {
    if (node.type === 'Identifier' || node.type === 'Literal') return
    if (this.#isHinted(node) || ('declare' in node && node.declare)) return this.#leaveOut(node)
    switch (node.type) {
      case 'ExpressionStatement':
        if (isDirective(node)) return this.#leaveOut(node)
        if (this.#statement(node, node)) this.visit(node.expression)
        return
      case 'ReturnStatement':
      case 'ThrowStatement':
      case 'BreakStatement':
      case 'ContinueStatement':
      case 'DebuggerStatement':
      case 'LabeledStatement':
      case 'TryStatement':
      case 'WithStatement':
      case 'WhileStatement':
      case 'DoWhileStatement':
      case 'ForStatement':
      case 'ForInStatement':
      case 'ForOfStatement':
        if (this.#statement(node, node)) this.#children(node)
        return
      case 'IfStatement':
        return this.#if(node)
      case 'SwitchStatement':
        return this.#switch(node)
      case 'VariableDeclaration':
        return this.#declaration(node, parent)
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        return this.#function(node, node, node.id ?? undefined, node.id?.name ?? name)
      case 'MethodDefinition':
      case 'Property': {
        const key = staticName(node.key, node.computed)
        if (node.type === 'MethodDefinition' && key && this.#options.ignoreClassMethods?.includes(key)) {
          return this.#leaveOut(node)
        }
        for (const child of childrenOf(node)) {
          const isMethod = node.kind !== 'init' || ('method' in node && node.method)
          if (child !== node.value) this.visit(child)
          else if (isMethod && child.type === 'FunctionExpression') this.#function(child, node, node.key, key)
          else this.visit(child, key)
        }
        return
      }
      case 'PropertyDefinition':
      case 'AccessorProperty':
        for (const child of [...(node.decorators ?? []), node.key]) this.visit(child)
        if (node.value && this.#statement(node.value, node.value))
          this.visit(node.value, staticName(node.key, node.computed))
        return
      case 'ConditionalExpression':
        return this.#conditional(node)
      case 'LogicalExpression':
        return this.#logical(node)
      case 'AssignmentPattern':
        return this.#default(node)
      case 'CallExpression':
      case 'MemberExpression': {
        const links = linksOf(node, this.#isKept)
        this.visit(targetOf(links[0]))
        for (const link of links) for (const part of partsOf(link)) this.visit(part)
        return
      }
      case 'AssignmentExpression': {
        const { left } = node
        this.visit(left)
        const assigned = left.type === 'MemberExpression' ? staticName(left.property, left.computed) : staticName(left)
        return this.visit(node.right, assigned)
      }
      case 'BinaryExpression':
        for (const operand of operandsOf(node, this.#isKept)) this.visit(operand)
        return
      case 'TSAsExpression':
      case 'TSSatisfiesExpression':
      case 'TSNonNullExpression':
      case 'TSTypeAssertion':
        return this.visit(node.expression, name)
      case 'ExportDefaultDeclaration':
        return this.visit(node.declaration, 'default')
      case 'TSEnumDeclaration':
      case 'TSInterfaceDeclaration':
      case 'TSTypeAliasDeclaration':
      case 'TSDeclareFunction':
      case 'TSEmptyBodyFunctionExpression':
      case 'ImportDeclaration':
        return this.#leaveOut(node)
      case 'TSModuleDeclaration':
      case 'TSParameterProperty':
      case 'TSExportAssignment':
      case 'TSImportEqualsDeclaration':
      case 'ClassDeclaration':
      case 'Decorator':
        // These compile to statements that the author did not write.
        this.#leaveOut({ start: node.start, end: 'body' in node && node.body ? node.body.start + 1 : node.end })
        return this.#children(node)
      default:
        return this.#children(node)
    }
  }

  #children(node: Node): void {
    for (const child of childrenOf(node)) this.visit(child, undefined, node)
  }

  #isHinted(node: Node): boolean {
    return this.#hints.size > 0 && this.#hints.get(node)?.kind === 'next'
  }

  #isKept = (node: Node): boolean => !this.#isHinted(node)

  #leaveOut({ start, end }: Span): void {
    this.#builder.uncounted.push({ start, end })
  }

  /** Whether `ignoreNode` lets this item count. */
  #counts(node: Node, type: ItemType): boolean {
    const verdict = this.#options.ignoreNode?.(node, type)
    if (verdict === 'ignore-this-and-nested-nodes') this.#pruned = node
    if (verdict) this.#leaveOut(node)
    return !verdict
  }

  /** Adds a statement at `span`, counted where control reaches `reach`. Returns whether to go on into `node`. */
  #statement(node: Node, span: Node, reach: Span = span): boolean {
    if (span !== node && this.#isHinted(span)) return true
    if (!this.#isHinted(span) && this.#counts(node, 'statement')) {
      this.#builder.statement(span, this.#builder.probe(ProbeKind.reach, reach.start, reach.end))
    }
    return this.#pruned !== node
  }

  #declaration(node: VariableDeclaration, parent?: Node): void {
    const inPlainList = !parent || /^(?:Program|BlockStatement|TSModuleBlock|Export|If|While|DoWhile)/.test(parent.type)
    for (const declarator of node.declarations) {
      const { id, init } = declarator
      if (this.#isHinted(declarator)) {
        this.#leaveOut(declarator)
        continue
      }
      // Istanbul counts a function or class that is assigned here with the whole declaration, to keep its name.
      const hoisted =
        init && declarator !== node.declarations[0] && inPlainList && isFunctionOrClass(withoutTypes(init))
      if (init && !this.#statement(declarator, init, hoisted ? node : init)) continue
      this.visit(id)
      if (init) this.visit(init, staticName(id))
    }
  }

  /** `owner` is the method or property that the function belongs to, or the function itself. */
  #function(node: AnyFunction, owner: Node, label: Span | undefined, name: string | undefined): void {
    const { body } = node
    const ignoredByName =
      node.type === 'FunctionExpression' && this.#options.ignoreClassMethods?.includes(node.id?.name ?? '')
    if (!body || ignoredByName) return this.#leaveOut(owner)
    const counts = this.#counts(owner, 'function')
    if (this.#pruned === owner) return
    const start = owner === node ? node.start : label!.start
    const probe = this.#builder.probe(ProbeKind.call, body.start, body.end)
    if (counts) this.#builder.function(name, label ?? { start, end: start + 1 }, body, probe)
    for (const parameter of node.params) this.visit(parameter)
    if (body.type === 'BlockStatement' || this.#statement(node, body)) this.visit(body)
  }

  /** Begins a branch, unless `ignoreNode` leaves out all that it holds. */
  #branch(type: string, node: Node, kind: number): OpenBranch | undefined {
    const counts = this.#counts(node, 'branch')
    if (this.#pruned === node) return undefined
    return {
      probe: this.#builder.probe(kind, node.start, node.end),
      arms: counts ? this.#builder.branch(type, node) : [],
    }
  }

  /** An arm that is left out still gets its probe, since the other arms are checked against it. */
  #enterArm(node: Node, branch: OpenBranch, index: number, keep: boolean): void {
    const probe = this.#builder.probe(ProbeKind.reach, node.start, node.end, index < 0 ? -1 : branch.probe, index)
    if (keep) branch.arms.push({ span: node, probe })
    else this.#leaveOut(node)
  }

  /** `index` is -1 for an arm whose count says nothing about the others. */
  #arm(node: Node, branch: OpenBranch, index: number, keep: boolean = this.#isKept(node)): void {
    this.#enterArm(node, branch, index, keep)
    if (keep) this.visit(node)
  }

  #conditional(first: ConditionalExpression): void {
    let node: Node | undefined = first
    while (node?.type === 'ConditionalExpression') {
      const branch = this.#branch('cond-expr', node, ProbeKind.choice)
      if (!branch) return
      const alternate: Node = node.alternate
      this.visit(node.test)
      this.#arm(node.consequent, branch, 0)
      this.#enterArm(alternate, branch, 1, this.#isKept(alternate))
      node = this.#isKept(alternate) ? alternate : undefined
    }
    if (node) this.visit(node)
  }

  #if(first: IfStatement): void {
    if (isInSourceTest(first.test)) return this.#leaveOut(first)
    let next = this.#upToElse(first)
    while (next?.type === 'IfStatement' && this.#isKept(next) && !isInSourceTest(next.test)) next = this.#upToElse(next)
    if (next) this.visit(next)
  }

  /** Walks an `if` but for the statement after its `else`, which it returns if that is to be walked. */
  #upToElse(node: IfStatement): Node | undefined {
    const { test, consequent, alternate } = node
    const hint = this.#hints.get(node)?.kind
    const branch = this.#statement(node, node) && this.#branch('if', node, ProbeKind.choice)
    if (!branch) return undefined
    this.visit(test)
    this.#arm(consequent, branch, 0, hint !== 'if')
    if (alternate) {
      const keep = hint !== 'else' && !this.#hintedBeforeElse(alternate)
      this.#enterArm(alternate, branch, 1, keep)
      return keep ? alternate : undefined
    }
    const probe = this.#builder.probe(ProbeKind.reach, node.end, node.end, branch.probe, 1)
    if (hint !== 'else') branch.arms.push({ probe })
    return undefined
  }

  /** After `else`, "ignore next" takes out the statement and leaves the arm, as in Istanbul. Before it, both go. */
  #hintedBeforeElse(alternate: Node): boolean {
    return (
      this.#isHinted(alternate) && /\belse\b/.test(this.#text.slice(this.#hints.get(alternate)!.end, alternate.start))
    )
  }

  #switch(node: SwitchStatement): void {
    const branch = this.#statement(node, node) && this.#branch('switch', node, ProbeKind.reach)
    if (branch) {
      this.visit(node.discriminant)
      for (const clause of node.cases) this.#arm(clause, branch, -1)
    }
  }

  #logical(node: LogicalExpression): void {
    const branch = this.#branch('binary-expr', node, ProbeKind.logical)
    if (!branch) return
    const kept = this.#hints.size > 0 ? new Set(operandsOf(node, this.#isKept)) : undefined
    const operands = operandsOf(node)
    for (let index = 0; index < operands.length; index++)
      this.#arm(operands[index], branch, index, kept?.has(operands[index]) ?? true)
  }

  #default(node: Extract<Node, { type: 'AssignmentPattern' }>): void {
    const { left, right } = node
    const branch = this.#branch('default-arg', node, ProbeKind.default)
    if (!branch) return
    for (const child of childrenOf(node)) if (child !== right) this.visit(child)
    if (this.#isHinted(right)) return this.#leaveOut(right)
    branch.arms.push({
      span: right,
      probe: this.#builder.probe(ProbeKind.reach, right.start, right.end, branch.probe, 0),
    })
    this.visit(right, staticName(left))
  }
}

/** `import.meta.vitest`, alone or as a term of `&&`. */
function isInSourceTest(test: Node): boolean {
  let node = withoutTypes(test)
  while (node.type === 'LogicalExpression' && node.operator === '&&') {
    if (isInSourceTest(node.right)) return true
    node = withoutTypes(node.left)
  }
  if (node.type === 'ChainExpression') node = node.expression
  if (node.type !== 'MemberExpression' || staticName(node.property, node.computed) !== 'vitest') return false
  return withoutTypes(node.object).type === 'MetaProperty'
}

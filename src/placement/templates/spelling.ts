// The spelling of an expression is what compilers of templates keep of it: its names, literals and decisions, in order.
import type { Node, Program } from 'oxc-parser'
import { withoutMarkers } from '../../flow/markers.ts'
import { childrenOf, staticName, withoutTypes } from '../../syntax/ast.ts'

/** Takes off one of a compiler's wrappers. See `Rewrite`. */
export type Unwrap = (node: Node) => Node | null | undefined

export const WORD: RegExp = /[\p{ID_Start}$_][\p{ID_Continue}$]*/gu

/** The object through which Vite's module runner, or Vitest's hoisting of mocks, reaches an import. */
export const IMPORT_OBJECT: RegExp = /^__vi(?:te_ssr)?_import_\d+__$/

/** Compilers add `.value` to a ref, write `undefined` in two ways, and take `$bindable` off a default. */
const SILENT = new Set(['value', 'undefined', 'bindable'])

/** The node inside types, exact mode's markers, and the `0, …` with which Vite calls an import. */
export function bare(node: Node): Node {
  const isPadded =
    node.type === 'SequenceExpression' && node.expressions.length === 2 && node.expressions[0].type === 'Literal'
  const inner = isPadded ? node.expressions[1] : withoutTypes(withoutMarkers(node))
  return inner === node ? node : bare(inner)
}

export class Speller {
  /** Every word in the source. */
  readonly words: Set<string>
  /** A compiler may call an import or a prop by its outer name. */
  #outerNames = new Map<string, string>()

  constructor(text: string, scripts: Program[]) {
    this.words = new Set(text.match(WORD))
    for (const statement of scripts.flatMap(({ body }) => body)) {
      if (statement.type === 'ImportDeclaration') {
        for (const each of statement.specifiers) {
          const outer = each.type === 'ImportSpecifier' ? staticName(each.imported)! : 'default'
          this.#outerNames.set(each.local.name, each.type === 'ImportNamespaceSpecifier' ? '' : outer)
        }
      }
      for (const { id } of statement.type === 'VariableDeclaration' ? statement.declarations : []) {
        for (const each of id.type === 'ObjectPattern' ? id.properties : []) {
          if (each.type !== 'Property') continue
          const local = staticName(each.value.type === 'AssignmentPattern' ? each.value.left : each.value)
          const outer = staticName(each.key, each.computed)
          if (local && outer) this.#outerNames.set(local, outer)
        }
      }
    }
  }

  /** A name counts once, since an assignment may be compiled to a read and a write. Signs begin with a space. */
  spell(root: Node, unwrap?: Unwrap): string[] {
    const spelling = new Set<string>()
    const add = (word: string): void => {
      if (word && !SILENT.has(word) && !IMPORT_OBJECT.test(word)) spelling.add(word)
    }
    const visit = (wrapped: Node): void => {
      const node = bare(wrapped)
      const inner = unwrap?.(node)
      if (inner !== undefined) return inner ? visit(inner) : undefined
      switch (node.type) {
        case 'Identifier':
          return add(this.#nameOf(node.name))
        case 'Literal':
          return typeof node.value === 'boolean' ? undefined : add(this.#nameOf(String(node.value)))
        case 'TemplateElement':
          return add(node.value.cooked?.replace(/\s+/g, '') ?? '')
        case 'UnaryExpression':
          if (node.operator === 'void' && node.argument.type === 'Literal') return
          if (node.operator === '!') add(' !')
          break
        case 'ConditionalExpression':
          visit(node.test)
          add(` ?${spelling.size}`)
          return [node.consequent, node.alternate].forEach(visit)
        case 'LogicalExpression':
        case 'BinaryExpression':
        case 'AssignmentExpression':
          visit(node.left)
          add(/^(?:&&|\|\||\?\?|[<>]=?(?![<>=])|[!=]=)/.exec(node.operator)?.[0].replace(/^/, ' ') ?? '')
          return visit(node.right)
        case 'ArrowFunctionExpression':
        case 'FunctionExpression':
          // A compiler may give a handler a name and more parameters.
          return visit(node.body!)
      }
      childrenOf(node).forEach(visit)
    }
    visit(root)
    return [...spelling]
  }

  #nameOf(word: string): string {
    // esbuild numbers a name that hides another.
    let name = this.words.has(word) ? word : word.replace(/(?<=^[\w$]*[^\d\W])\d+$/, '')
    // `$name` is the value of the store `name`.
    name = name.replace(/^\$/, '')
    for (const seen = new Set<string>(); this.#outerNames.has(name) && !seen.has(name);) {
      seen.add(name)
      name = this.#outerNames.get(name)!
    }
    return name
  }
}

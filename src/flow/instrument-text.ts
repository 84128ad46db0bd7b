// Puts text around the nodes of a tree that is walked from the top down.
import type { Node } from 'oxc-parser'
import { isDirective, type Span } from '../syntax/ast.ts'

export class Insertions {
  #code: string
  /** At one offset, what closes comes before what opens, and what was added first stands outermost. */
  #list: { offset: number; rank: number; text: string }[] = []

  constructor(code: string) {
    this.#code = code
  }

  before(offset: number, text: string): void {
    this.#list.push({ offset, rank: this.#list.length + 1, text })
  }

  after(offset: number, text: string): void {
    this.#list.push({ offset, rank: -this.#list.length, text })
  }

  around({ start, end }: Span, opening: string, closing: string): void {
    this.before(start, opening)
    this.after(end, closing)
  }

  /** Has `expression` evaluated whenever control enters the node. */
  enter(node: Node, expression: string): void {
    // Going by the condition keeps a chain of `else if` or `?:` flat.
    if (node.type === 'IfStatement' || node.type === 'ConditionalExpression') this.enter(node.test, expression)
    else if (node.type === 'BlockStatement')
      this.after(node.body.findLast(isDirective)?.end ?? node.start + 1, `;${expression};`)
    else if (/(?:Statement|Declaration)$/.test(node.type)) this.around(node, `{${expression};`, '}')
    else this.around(node, `(${expression},`, ')')
  }

  toString(): string {
    let [text, from] = ['', 0]
    for (const insertion of this.#list.sort((a, b) => a.offset - b.offset || a.rank - b.rank)) {
      text += this.#code.slice(from, insertion.offset) + insertion.text
      from = insertion.offset
    }
    return text + this.#code.slice(from)
  }
}

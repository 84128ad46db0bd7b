// A site is one thing in a template that has counts: a condition, or an outermost function or branch of an expression.
// The same walk, over the script, gives the candidates that a site may have become.
import type { Node } from 'oxc-parser'
import { FRAGMENT } from '../../outline/components/svelte.ts'
import type { Part, Setting } from '../../outline/components/template.ts'
import { childrenOf, type Span } from '../../syntax/ast.ts'
import { bare, type Speller } from './spelling.ts'

export type Kind = 'condition' | 'declaration' | 'default' | 'function' | 'choice' | 'logical' | 'text'

/** What a site and its copies in the script have in common. */
export interface Traits {
  kind: Kind
  spelling: string[]
  /** The blocks and the arms of conditions that lie around it. */
  path: string
  role: string
}

export interface Site extends Traits, Span {
  node: Node
  /** Whether the script is for the server, where this is not needed. */
  isClientOnly: boolean
  /** Whether a compiler may leave it out, as it does a choice between constants. */
  mayBeDropped: boolean
}

export function kindOf(node: Node): Kind | undefined {
  switch (node.type) {
    case 'ArrowFunctionExpression':
    case 'FunctionExpression':
      return 'function'
    case 'ConditionalExpression':
      return 'choice'
    case 'LogicalExpression':
      return 'logical'
    case 'TemplateLiteral':
      // Svelte writes `${name ?? ''}` too, so the author's is known by the text around it.
      return node.expressions.some(isBlankedIfNull) ? 'text' : undefined
    default:
      return undefined
  }
}

export function isBlankedIfNull(wrapped: Node): boolean {
  const node = bare(wrapped)
  return (
    node.type === 'LogicalExpression' &&
    node.operator === '??' &&
    node.right.type === 'Literal' &&
    node.right.value === ''
  )
}

/** Whether all that lies inside a node of this kind is placed with it. */
export function holdsItsParts(kind: Kind): boolean {
  return kind !== 'condition' && kind !== 'declaration' && kind !== 'default'
}

export const armOf = (condition: string[], arm: number): string => `/${condition.join()}:${arm}`

export function sitesOf(parts: Part[], speller: Speller, isServer: boolean): Site[] {
  const sites: Site[] = []
  type Place = Pick<Site, 'path' | 'role' | 'isClientOnly'>

  function add(kind: Kind, node: Node, spelt: Node, place: Place, { start, end }: Span = node): string[] {
    const spelling = speller.spell(spelt)
    const mayBeDropped = isServer || !(kind === 'condition' || kind === 'function') || node.type === 'Literal'
    sites.push({ kind, node, spelling, start, end, mayBeDropped, ...place })
    return spelling
  }

  function inCode(wrapped: Node, place: Place): void {
    const node = bare(wrapped)
    // Vue makes a function of a handler's statements.
    const kind = node.type === 'Program' ? 'function' : kindOf(node)
    if (kind) return void add(kind, node, node, place)
    if (node.type === 'AssignmentPattern') add('default', node, node.right, place)
    if (node.type === 'VariableDeclarator' && node.init) add('declaration', node, node.id, place)
    for (const child of childrenOf(node)) inCode(child, place)
  }

  function within({ block, role, isClientOnly }: Setting, outer: Place): Place {
    return {
      path: block && !(isServer && block === FRAGMENT) ? `${outer.path}/${block}` : outer.path,
      // The server works everything out where it stands.
      role: isServer ? (isClientOnly ? 'client' : outer.role) : (role ?? outer.role),
      isClientOnly: (isServer && isClientOnly) || outer.isClientOnly,
    }
  }

  function inPart(part: Part, place: Place): void {
    if (part.kind === 'code') inCode(part.root, place)
    else if (part.kind === 'group') for (const inner of part.parts) inPart(inner, within(part, place))
    else if (part.kind === 'if' && part.test) {
      const spelling = add('condition', part.test.root, part.test.root, place, part.condition)
      for (const [index, inner] of [part.test, part.consequent, part.otherwise].entries()) {
        if (inner) inPart(inner, index === 0 ? place : { ...place, path: place.path + armOf(spelling, index - 1) })
      }
    }
  }

  for (const part of parts) inPart(part, { path: '', role: 'other', isClientOnly: false })
  return sites.sort((a, b) => a.start - b.start)
}

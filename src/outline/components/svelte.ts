import { type Node, type Program, visitorKeys } from 'oxc-parser'
import { type Span, staticName, withoutTypes } from '../../syntax/ast.ts'
import type { HintComment } from '../hints.ts'
import { type Component, type Part, parseAt, requireBeside, type Setting } from './template.ts'

interface SvelteNode extends Span {
  type: string
  [key: string]: unknown
}

interface SvelteCompiler {
  VERSION: string
  parse(
    text: string,
    options: { modern: true },
  ): { fragment: SvelteNode; instance?: SvelteScript; module?: SvelteScript; comments?: HintComment[] }
}

interface SvelteScript extends Span {
  content: Span
}

/** A block that is a function of its own only in code for a browser. */
export const FRAGMENT = 'fragment'

const RAW_BLOCK = /<!--[^]*?-->|(<(script|style)(?:\s(?:"[^"]*"|'[^']*'|[^>"'])*)?>)([^]*?)(?=<\/\2\s*>)/g

export function readSvelte(text: string, path: string): Component | undefined {
  const compiler = requireBeside<SvelteCompiler>(path, 'svelte/compiler')
  if (!compiler || Number.parseInt(compiler.VERSION) < 5) return undefined
  // Svelte's parser knows neither Sass nor all of TypeScript, which preprocessors remove before it sees them.
  const markup = text.replace(RAW_BLOCK, (all, tag, _, content) => (tag ? tag + ' '.repeat(content.length) : all))
  let ast: ReturnType<SvelteCompiler['parse']>
  try {
    ast = compiler.parse(markup, { modern: true })
  } catch {
    return undefined
  }
  const comments = [...(ast.comments ?? [])]
  const parts = new MarkupReader(text, comments).parts(ast.fragment)
  for (const script of [ast.module, ast.instance]) {
    if (!script) continue
    const { start, end } = script.content
    const parsed = parseAt(text.slice(start, end), start, 'ts')
    dropEmptyBindables(parsed.program)
    comments.push(...parsed.comments)
    parts.push({ kind: 'script', start: script.start, end, root: parsed.program, runsOnce: script === ast.module })
  }
  return { parts, comments }
}

/** `name = $bindable()` is written like a default, but has none. */
function dropEmptyBindables({ body }: Program): void {
  const patterns = body
    .flatMap(node => (node.type === 'VariableDeclaration' ? node.declarations : []))
    .map(({ id }) => id)
  for (const property of patterns.flatMap(id => (id.type === 'ObjectPattern' ? id.properties : []))) {
    if (property.type !== 'Property' || property.value.type !== 'AssignmentPattern') continue
    const call = withoutTypes(property.value.right)
    if (call.type === 'CallExpression' && staticName(call.callee) === '$bindable' && call.arguments.length === 0)
      property.value = property.value.left
  }
}

class MarkupReader {
  #text: string
  #comments: HintComment[]

  constructor(text: string, comments: HintComment[]) {
    this.#text = text
    this.#comments = comments
  }

  parts(value: unknown): Part[] {
    if (typeof value !== 'object' || value === null) return []
    if (Array.isArray(value)) return value.flatMap(each => this.parts(each))
    const node = value as SvelteNode
    const { type, start, end } = node
    if (type === undefined) return []
    if (type in visitorKeys) return [{ kind: 'code', start, end, root: node as unknown as Node }]
    if (type === 'Comment') this.#comments.push({ start, end, value: node.data as string })
    if (type === 'Fragment') return (node.nodes as SvelteNode[]).flatMap(child => this.#child(child))
    return [type === 'IfBlock' ? this.#if(node) : { kind: 'group', start, end, parts: this.#contents(node) }]
  }

  #child(node: SvelteNode, block?: string): Part {
    return this.#group(node, node, { block, role: node.type === 'ExpressionTag' ? 'dom' : 'other' })
  }

  #group({ start, end }: Span, contents: unknown, setting: Setting): Part {
    return { kind: 'group', start, end, parts: this.parts(contents), ...setting }
  }

  #contents(node: SvelteNode): Part[] {
    // An inner group begins after the tag does, so that it does not take the hint before the tag.
    const inner = (contents: unknown, setting: Setting): Part =>
      this.#group({ start: node.start + 1, end: node.end }, contents, setting)
    const attributes = (node.attributes ?? []) as SvelteNode[]
    const children = (node.fragment as SvelteNode | undefined)?.nodes as SvelteNode[]
    const ofElement = (): Part[] => attributes.map(each => inner(each, settingOfAttribute(each)))
    switch (node.type) {
      case 'EachBlock':
        return [
          ...this.parts(node.expression),
          inner(node.key, { isClientOnly: true }),
          inner([node.context, node.body], { block: 'each' }),
          inner(node.fallback, { block: 'empty' }),
        ]
      case 'AwaitBlock':
        return [
          ...this.parts(node.expression),
          inner(node.pending, { block: 'pending' }),
          inner([node.value, node.then], { block: 'then' }),
          inner([node.error, node.catch], { block: 'catch', isClientOnly: true }),
        ]
      case 'KeyBlock':
        return [inner(node.expression, { isClientOnly: true }), inner(node.fragment, { block: FRAGMENT })]
      case 'SnippetBlock':
        return [inner([node.parameters, node.body], { block: `snippet ${(node.expression as SvelteNode).name}` })]
      case 'SvelteHead':
        return [inner(node.fragment, { block: 'head' })]
      case 'Component':
      case 'SvelteComponent':
      case 'SvelteSelf':
        return [
          ...this.parts(node.expression),
          ...attributes.map(each =>
            inner(each, { isClientOnly: settingOfAttribute(each).isClientOnly && each.type !== 'Attribute' }),
          ),
          ...children.map(child => this.#child(child, child.type === 'SnippetBlock' ? undefined : slotOf(child))),
        ]
      case 'SlotElement':
      case 'SvelteBoundary':
        return [
          ...this.parts(attributes),
          ...children.map(child => this.#child(child, child.type === 'SnippetBlock' ? undefined : FRAGMENT)),
        ]
      case 'SvelteElement': {
        const parts = [...ofElement(), ...this.parts(node.fragment)]
        return [
          ...this.parts(node.tag),
          { kind: 'group', start: node.start + 1, end: node.end, parts, block: FRAGMENT },
        ]
      }
      default:
        if (node.attributes) return [...ofElement(), ...this.parts(node.fragment)]
        return this.parts(Object.values(node))
    }
  }

  #if(node: SvelteNode): Part {
    const { start, end } = node
    const condition = node.test as Node
    const arm = (fragment: unknown): Part => this.#group({ start: condition.end, end }, fragment, {})
    const first = (node.alternate as { nodes: Span[] } | null)?.nodes[0]
    const at = node.alternate ? this.#text.lastIndexOf('{:else', first?.start ?? end - 1) : -1
    return {
      kind: 'if',
      start,
      end,
      label: { start, end: condition.end },
      condition,
      test: { kind: 'code', start: condition.start, end: condition.end, root: condition },
      consequent: arm(node.consequent),
      otherwise: arm(node.alternate),
      otherwiseLabel: at < 0 ? undefined : { start: at, end: at + '{:else'.length },
    }
  }
}

function settingOfAttribute({ type, name }: SvelteNode): Setting {
  const event =
    type === 'OnDirective' ? name : type === 'Attribute' && /^on(.+?)(?:capture)?$/.exec(name as string)?.[1]
  if (event) return { role: `on ${event}`, isClientOnly: true }
  if (type === 'BindDirective') return { role: 'bind', isClientOnly: name === 'this' }
  return /^(?:Use|Transition|Animate|Attach)/.test(type) ? { role: 'other', isClientOnly: true } : { role: 'dom' }
}

function slotOf({ attributes = [] }: SvelteNode): string {
  const slot = (attributes as SvelteNode[]).find(({ type, name }) => type === 'Attribute' && name === 'slot')
  return `slot ${(slot?.value as SvelteNode[] | undefined)?.[0]?.data ?? 'default'}`
}

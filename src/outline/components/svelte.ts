import { type Node, visitorKeys } from 'oxc-parser'
import type { Span } from '../../syntax/ast.ts'
import type { HintComment } from '../hints.ts'
import { type Component, type Part, parseAt, requireBeside } from './template.ts'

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

  let ranks = 0

  /** Visits blocks in the order in which Svelte's compiler does. */
  function partsIn(value: unknown): Part[] {
    if (typeof value !== 'object' || value === null) return []
    if (Array.isArray(value)) return value.flatMap(partsIn)
    const node = value as SvelteNode
    const { start, end } = node
    if (node.type === undefined) return []
    if (node.type in visitorKeys) return [{ kind: 'code', start, end, root: node as unknown as Node }]
    if (node.type === 'Comment') comments.push({ start, end, value: node.data as string })
    if (node.type === 'Fragment') {
      const nodes = node.nodes as SvelteNode[]
      const isHoisted = ({ type }: SvelteNode): boolean => type === 'SnippetBlock' || type === 'SvelteHead'
      return partsIn([...nodes.filter(isHoisted), ...nodes.filter(each => !isHoisted(each))])
    }
    if (node.type !== 'IfBlock') return [{ kind: 'group', start, end, parts: Object.values(node).flatMap(partsIn) }]
    const condition = node.test as Span
    const label = { start, end: condition.end }
    const group = (fragment: unknown): Part => ({ kind: 'group', start: condition.end, end, parts: partsIn(fragment) })
    const first = (node.alternate as { nodes: Span[] } | null)?.nodes[0]
    const at = node.alternate ? text.lastIndexOf('{:else', first?.start ?? end - 1) : -1
    const otherwiseLabel = at < 0 ? undefined : { start: at, end: at + '{:else'.length }
    const [test] = partsIn(condition)
    const [consequent, rank, otherwise] = [group(node.consequent), ranks++, group(node.alternate)]
    return [{ kind: 'if', start, end, label, condition, test, consequent, otherwise, otherwiseLabel, rank }]
  }

  const parts = partsIn(ast.fragment)
  for (const script of [ast.module, ast.instance]) {
    if (!script) continue
    const { start, end } = script.content
    const parsed = parseAt(text.slice(start, end), start, 'ts')
    comments.push(...parsed.comments)
    parts.push({
      kind: 'code',
      start: script.start,
      end,
      root: parsed.program,
      isInstanceScript: script === ast.instance,
    })
  }
  return { parts, comments }
}

import type { Comment, Node } from 'oxc-parser'
import { append, lastAtMost } from '../arrays/search.ts'
import { childrenOf, type Span } from '../syntax/ast.ts'

const TOOL = String.raw`(?:istanbul|[cv]8|node:coverage)\s+ignore\s+`
const NODE_HINT = new RegExp(String.raw`^[\s*!/]*${TOOL}(next|if|else|file)(?!\w)(?:[ \t]+(\d+)(?!\w))?`)
// No tool defines `end`, but people write it for `stop`, and would otherwise lose the rest of the file.
const LINE_HINT = new RegExp(String.raw`${TOOL}(start|stop|end)(?!\w)|node:coverage\s+(disable|enable)(?!\w)`)

/** The end of the span of an `ignore start` that has no `stop`. */
export const UNSTOPPED: number = Infinity

export type HintComment = Pick<Comment, 'start' | 'end' | 'value'>

export interface Hint extends Span {
  kind: 'next' | 'if' | 'else'
}

export interface Hints {
  ignoresFile: boolean
  /** Hints that hold for the node after them. */
  beforeNodes: Hint[]
  /** Whole lines in which no item may start. In order, and not overlapping. */
  ignoredSpans: Span[]
}

/** Reads the ignore hints among `comments`, which are in source order. */
export function readHints(comments: HintComment[], lines: number[]): Hints {
  const hints: Hints = { ignoresFile: false, beforeNodes: [], ignoredSpans: [] }
  const ignore = (first: number, last: number): void => {
    const span = {
      start: lines[first],
      end: lines[last + 1] ?? (last === UNSTOPPED ? UNSTOPPED : Number.MAX_SAFE_INTEGER),
    }
    while (hints.ignoredSpans.length > 0 && hints.ignoredSpans.at(-1)!.end >= span.start) {
      const earlier = hints.ignoredSpans.pop()!
      span.start = Math.min(span.start, earlier.start)
      span.end = Math.max(span.end, earlier.end)
    }
    hints.ignoredSpans.push(span)
  }
  let openedOn: number | undefined
  for (const { start, end, value } of comments) {
    if (!value.includes('ignore') && !value.includes('node:coverage')) continue
    const line = lastAtMost(lines, start)
    const [, kind, count] = NODE_HINT.exec(value) ?? []
    if (kind === 'file') hints.ignoresFile = true
    else if (kind) {
      hints.beforeNodes.push({ start, end, kind: kind as Hint['kind'] })
      if (kind === 'next' && count) ignore(line, line + Math.min(Number(count), lines.length))
    } else {
      const [, word, nodeWord] = LINE_HINT.exec(value) ?? []
      if (word === 'start' || nodeWord === 'disable') openedOn ??= line
      else if ((word || nodeWord) && openedOn !== undefined) {
        ignore(openedOn, line)
        openedOn = undefined
      }
    }
  }
  if (openedOn !== undefined) ignore(openedOn, UNSTOPPED)
  return hints
}

/** Gives each hint to the outermost node that comes next inside the node that holds the comment. */
export function attachHints(root: Node, hints: Hint[]): Map<Node, Hint> {
  const attached = new Map<Node, Hint>()
  const pending: [Node, Hint[]][] = hints.length > 0 ? [[root, hints]] : []
  for (const [parent, inside] of pending) {
    const children = childrenOf(parent)
      .filter(child => !isJsxPadding(child) && child.type !== 'TemplateElement')
      .sort((a, b) => a.start - b.start)
    const starts = children.map(startWithDecorators)
    const below = new Map<Node, Hint[]>()
    for (const hint of inside) {
      const index = lastAtMost(starts, hint.start)
      const holder = children[index]
      if (holder && hint.start < holder.end) append(below, holder, hint)
      else if (index + 1 < children.length) attached.set(children[index + 1], hint)
    }
    for (const entry of below) pending.push(entry)
  }
  return attached
}

/** A comment among JSX children has braces of its own, and is meant for the child after them. */
function isJsxPadding(node: Node): boolean {
  if (node.type === 'JSXText') return node.value.trim() === ''
  return node.type === 'JSXExpressionContainer' && node.expression.type === 'JSXEmptyExpression'
}

function startWithDecorators(node: Node): number {
  const declared = 'declaration' in node && node.declaration ? node.declaration : node
  return Math.min(node.start, ('decorators' in declared && declared.decorators?.[0]?.start) || Infinity)
}

// What Vue's and Svelte's outlines share. A component is outlined from its source, because its compiled code differs
// between server and browser, and is mostly scaffolding.
import { createRequire } from 'node:module'
import type { Node } from 'oxc-parser'
import { childrenOf, type Span } from '../../syntax/ast.ts'
import { type Hint, type HintComment, readHints } from '../hints.ts'
import { addScript, type OutlineOptions } from '../script.ts'
import { type Arm, type Outline, OutlineBuilder, ProbeKind } from '../outline.ts'
import { type Language, type Parsed, parse, Unreadable, withinStack } from '../../syntax/parse.ts'

/** The framework's own parser, as the component at `path` would import it. */
export function requireBeside<T>(path: string, name: string): T | undefined {
  try {
    return createRequire(path)(name)
  } catch {
    return undefined
  }
}

/** Parses a piece of a larger text, in which it begins at `offset`. */
export function parseAt(code: string, offset: number, lang: Language): Parsed {
  try {
    const parsed = parse(code, lang)
    const nodes = new Set<Node>([parsed.program])
    for (const node of nodes) for (const child of childrenOf(node)) nodes.add(child)
    for (const span of [...nodes, ...parsed.comments]) {
      span.start += offset
      span.end += offset
    }
    return parsed
  } catch (error) {
    throw error instanceof Unreadable && error.offset !== undefined
      ? new Unreadable(error.message, error.offset + offset)
      : error
  }
}

/** A piece of a component that has something to count. */
export type Part = Span &
  (
    | { kind: 'code'; root: Node; isInstanceScript?: boolean }
    | { kind: 'group'; parts: Part[] }
    | {
        kind: 'if'
        label: Span
        condition: Span
        test?: Part
        consequent: Part
        otherwise?: Part
        otherwiseLabel?: Span
        /** See svelte-conditions.ts. */
        rank?: number
      }
  )

export interface Component {
  parts: Part[]
  comments: HintComment[]
}

export function outlineComponent(
  text: string,
  lines: number[],
  { parts, comments }: Component,
  options: OutlineOptions,
): Outline | undefined {
  const hints = readHints(
    comments.toSorted((a, b) => a.start - b.start),
    lines,
  )
  if (hints.ignoresFile) return undefined
  const builder = new OutlineBuilder(lines, hints.ignoredSpans)
  const hintBefore = (part: Part): Hint['kind'] | undefined =>
    hints.beforeNodes.find(
      hint => hint.end <= part.start && text[hint.start] === '<' && isOnlyComments(text.slice(hint.end, part.start)),
    )?.kind

  function add(part: Part, hint = hintBefore(part)): void {
    if (hint === 'next') builder.uncounted.push({ start: part.start, end: part.end })
    else if (part.kind === 'group') for (const inner of part.parts) add(inner)
    else if (part.kind === 'code') {
      addScript(
        builder,
        text,
        part.root,
        hints.beforeNodes.filter(({ start }) => part.start <= start && start < part.end),
        options,
      )
    } else {
      const branch = builder.probe(ProbeKind.condition, part.condition.start, part.condition.end, -1, part.rank)
      const arms = [part.label, part.otherwiseLabel].map((span, index): Arm => {
        return { span, probe: builder.probe(ProbeKind.reach, part.start, part.start, branch, index) }
      })
      builder.statement(part.label, branch)
      builder.branch('if', part.label).push(...arms.filter((_, index) => hint !== (index === 0 ? 'if' : 'else')))
      if (part.test) add(part.test)
      if (hint !== 'if') add(part.consequent)
      if (hint !== 'else' && part.otherwise) add(part.otherwise)
    }
  }

  withinStack(() => parts.toSorted((a, b) => a.start - b.start).forEach(part => add(part)))
  return Object.assign(builder.finish(), { hasTemplate: true })
}

function isOnlyComments(markup: string): boolean {
  return markup.replace(/<!--[^]*?-->/g, '').trim() === ''
}

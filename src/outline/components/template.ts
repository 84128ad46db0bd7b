// What Vue's and Svelte's outlines share. A component is outlined from its source, because its compiled code differs
// between server and browser, and is mostly scaffolding.
import { createRequire } from 'node:module'
import type { Node, Program } from 'oxc-parser'
import { childrenOf, type Span } from '../../syntax/ast.ts'
import { type Language, type Parsed, parse, Unreadable, withinStack } from '../../syntax/parse.ts'
import { type Hint, type HintComment, readHints } from '../hints.ts'
import { type Arm, type Outline, OutlineBuilder, ProbeKind } from '../outline.ts'
import { addScript, type OutlineOptions } from '../script.ts'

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

/** What tells apart two expressions of a template that are spelt alike. It holds for all that lies in a group. */
export interface Setting {
  /** Names a block that is compiled to a function or a loop of its own. */
  block?: string
  /** What the expression is for. Compilers gather those of one role, and keep their order. */
  role?: string
  /** Whether code for the server leaves it out. */
  isClientOnly?: boolean
}

/** A piece of a component that has something to count. */
export type Part = Span &
  (
    | { kind: 'script'; root: Program; runsOnce: boolean }
    | { kind: 'code'; root: Node }
    | ({ kind: 'group'; parts: Part[] } & Setting)
    | {
        kind: 'if'
        label: Span
        condition: Span
        test?: Part & { kind: 'code' }
        consequent: Part
        otherwise?: Part
        otherwiseLabel?: Span
      }
  )

export interface Component {
  parts: Part[]
  comments: HintComment[]
  /** Why the compiler refuses a file that has no code, and so loses nothing by it. */
  refusal?: string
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
    else if (part.kind !== 'if') {
      addScript(
        builder,
        text,
        part.root,
        hints.beforeNodes.filter(({ start }) => part.start <= start && start < part.end),
        options,
      )
    } else {
      const branch = builder.probe(ProbeKind.condition, part.condition.start, part.condition.end)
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

import type { Node, Program } from 'oxc-parser'
import type { Span } from '../../syntax/ast.ts'
import { type Language, Unreadable } from '../../syntax/parse.ts'
import type { HintComment } from '../hints.ts'
import { type Component, type Part, parseAt, requireBeside } from './template.ts'

interface Located {
  loc: { start: { offset: number }; end: { offset: number } }
}

interface Text extends Located {
  content: string
}

interface Directive extends Located {
  type: number
  name: string
  arg?: Text
  exp?: Text
}

interface VueNode extends Located {
  type: number
  tagType?: number
  content?: Text | string
  props?: Directive[]
  children?: VueNode[]
}

interface Block extends Text {
  lang?: string
  ast?: VueNode
}

interface VueCompiler {
  version?: string
  parse(
    text: string,
    options: { sourceMap: false; templateParseOptions: { comments: true } },
  ): { descriptor: Record<'script' | 'scriptSetup' | 'template', Block | null>; errors: Error[] }
}

const [TEXT, COMMENT, INTERPOLATION, DIRECTIVE] = [2, 3, 5, 7]
/** The compiler takes these calls apart and copies their arguments elsewhere, with no source map. */
const MACROS = /^(?:define(?:Props|Emits|Options|Slots|Model)|withDefaults)$/

const PLAIN_ELEMENT = 0
const OPENING = '<template>'
const BEFORE_LIST = /^[^]*?\s(?:in|of)\s+/

const spanOf = ({ loc }: Located, shift: number = 0): Span => ({
  start: loc.start.offset - shift,
  end: loc.end.offset - shift,
})

export function readVue(text: string, path: string): Component | undefined {
  const file = parseFile(text, path)
  if (!file) return undefined
  const { script, scriptSetup, template } = file.descriptor
  const scripts = [script, scriptSetup].filter(block => block !== null)
  const isKnown = scripts.every(({ lang = 'js' }) => /^[jt]sx?$/.test(lang)) && (template?.lang ?? 'html') === 'html'
  // Vue calls a file with no block an error, but there is nothing in it to miss.
  const isSound = file.errors.every(({ message }) => message.startsWith('At least one <template> or <script>'))
  if (!isSound || !isKnown) return undefined

  const comments: HintComment[] = []
  const parts = new TemplateReader(comments).siblings(template?.ast?.children ?? [])
  for (const block of scripts) {
    const parsed = parseAt(block.content, block.loc.start.offset, (block.lang ?? 'js') as Language)
    if (block === scriptSetup) dropMacros(parsed.program)
    comments.push(...parsed.comments)
    parts.push({ kind: 'script', ...spanOf(block), root: parsed.program, runsOnce: block === script })
  }
  const opening = /^\s*<!--([^]*?)-->/.exec(text)
  if (opening) comments.push({ start: opening[0].indexOf('<'), end: opening[0].length, value: opening[1] })
  // A placeholder says nothing, but a script that Vue overlooks is a surprise.
  const isOverlooked = file.errors.length > 0 && text.includes('<script')
  return { parts, comments, refusal: isOverlooked ? 'it has only an empty script' : undefined }
}

/** The file that a `<template src>` names. */
export function readVueTemplate(text: string, path: string): Component | undefined {
  const file = parseFile(`${OPENING}${text}</template>`, path)
  if (!file || file.errors.length > 0) return undefined
  const comments: HintComment[] = []
  const reader = new TemplateReader(comments, OPENING.length)
  return { parts: reader.siblings(file.descriptor.template?.ast?.children ?? []), comments }
}

function parseFile(text: string, path: string): ReturnType<VueCompiler['parse']> | undefined {
  const compiler = requireBeside<VueCompiler>(path, 'vue/compiler-sfc')
  if (!compiler?.version?.startsWith('3.')) return undefined
  return compiler.parse(text, { sourceMap: false, templateParseOptions: { comments: true } })
}

function dropMacros(program: Program): void {
  const isMacro = (node: Node | null): boolean =>
    node?.type === 'CallExpression' && node.callee.type === 'Identifier' && MACROS.test(node.callee.name)
  program.body = program.body.filter(node => node.type !== 'ExpressionStatement' || !isMacro(node.expression))
  for (const node of program.body) {
    for (const declarator of node.type === 'VariableDeclaration' ? node.declarations : []) {
      if (declarator.init?.type !== 'CallExpression' || !isMacro(declarator.init)) continue
      if (declarator.id.type === 'Identifier') declarator.init.arguments = []
      else Object.assign(declarator, { init: null, id: { ...declarator.id, properties: [], elements: [] } })
    }
  }
}

class TemplateReader {
  #comments: HintComment[]
  #shift: number

  /** `shift` is how much the parser's offsets are too high. */
  constructor(comments: HintComment[], shift: number = 0) {
    this.#comments = comments
    this.#shift = shift
  }

  siblings(nodes: VueNode[]): Part[] {
    const parts: Part[] = []
    let open: (Part & { kind: 'if' }) | undefined
    for (const node of nodes) {
      if (node.type === COMMENT) this.#comments.push({ ...spanOf(node, this.#shift), value: node.content as string })
      if (node.type === COMMENT || node.type === TEXT) continue
      const directive = node.props?.find(({ type, name }) => type === DIRECTIVE && /^(?:if|else-if|else)$/.test(name))
      let part = this.#contents(node, directive)
      if (directive?.exp) {
        // The contents start at the directive, so that a hint before the element is taken by the `if` alone.
        const [label, consequent] = [
          spanOf(directive, this.#shift),
          { ...part, start: spanOf(directive, this.#shift).start },
        ]
        part = {
          kind: 'if',
          ...spanOf(node, this.#shift),
          label,
          condition: spanOf(directive.exp, this.#shift),
          test: this.#code(directive.exp),
          consequent,
        }
      }
      if (open && directive && directive.name !== 'if')
        Object.assign(open, { otherwise: part, otherwiseLabel: spanOf(directive, this.#shift) })
      else parts.push(part)
      open = part.kind === 'if' ? part : undefined
    }
    return parts
  }

  #contents(node: VueNode, condition?: Directive): Part {
    const directives = (node.props ?? []).filter(prop => prop.type === DIRECTIVE && prop !== condition)
    const own =
      node.type === INTERPOLATION
        ? [this.#code(node.content as Text)]
        : directives.map(prop => this.#inSetting(node, prop))
    return {
      kind: 'group',
      ...spanOf(node, this.#shift),
      parts: [...own.filter(part => part !== undefined), ...this.siblings(node.children ?? [])],
    }
  }

  #inSetting(node: VueNode, directive: Directive): Part | undefined {
    const { name, arg } = directive
    const part = this.#directive(directive)
    const isClientOnly =
      name === 'on'
        ? node.tagType === PLAIN_ELEMENT
        : /^(?:memo|model|bind:key|bind:ref)$/.test(name === 'bind' ? `bind:${arg?.content}` : name)
    return part && { kind: 'group', start: part.start, end: part.end, parts: [part], isClientOnly }
  }

  #directive({ name, exp }: Directive): Part | undefined {
    if (!exp || name === 'slot') return undefined
    if (name === 'for')
      return this.#code({ ...exp, content: exp.content.replace(BEFORE_LIST, head => ' '.repeat(head.length)) })
    const part = this.#code(exp)
    const namesHandler = part && /^(?:Identifier|Member|Chain|Object|.*Function)/.test(part.root.type)
    return name === 'on' && !namesHandler ? this.#code(exp, 'statements') : part
  }

  #code(text: Text, as: 'expression' | 'statements' = 'expression'): (Part & { kind: 'code' }) | undefined {
    const span = spanOf(text, this.#shift)
    try {
      const wraps = as === 'expression'
      const { program, comments } = parseAt(
        wraps ? `(${text.content}\n)` : text.content,
        span.start - Number(wraps),
        'ts',
      )
      const [first] = program.body
      this.#comments.push(...comments)
      return { kind: 'code', ...span, root: wraps && first.type === 'ExpressionStatement' ? first.expression : program }
    } catch (error) {
      // A handler may be several statements. Anything else that does not parse is for Vue's compiler to refuse.
      if (error instanceof Unreadable) return undefined
      throw error
    }
  }
}

import type { ContentWriter } from '../istanbul.ts'
import { spellOut } from './escape.ts'

type Attributes = Record<string, unknown> | null

const MARKUP = /[&<>"]/g
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' }
// oxlint-disable-next-line no-control-regex
const CONTROLS = /[\0-\x1f\ufffe\uffff]/g

/** A parser turns bare white space in an attribute into spaces, and XML 1.0 has no way to write the other controls. */
function escapeControls(text: string): string {
  return text.replace(CONTROLS, each => ('\t\n\r'.includes(each) ? `&#${each.charCodeAt(0)};` : spellOut(each)))
}

function escapeXml(text: string): string {
  return escapeControls(text.replace(MARKUP, each => ENTITIES[each]))
}

/** Stands in for Istanbul's XML writer, which escapes nothing. */
export class XmlWriter {
  /** The open tags. The clover reporter reads this. */
  readonly stack: string[] = []
  readonly #output: ContentWriter
  readonly #escapedByReporter: string | undefined

  /** `escapedByReporter` names an attribute whose markup arrives escaped. */
  constructor(output: ContentWriter, escapedByReporter?: string) {
    this.#output = output
    this.#escapedByReporter = escapedByReporter
  }

  openTag(name: string, attributes?: Attributes): void {
    this.#print(`<${name}${this.#format(attributes)}>`)
    this.stack.push(name)
  }

  closeTag(): void {
    this.#print(`</${this.stack.pop()}>`)
  }

  inlineTag(name: string, attributes?: Attributes, content?: string): void {
    this.#print(`<${name}${this.#format(attributes)}${content ? `>${escapeXml(content)}</${name}>` : '/>'}`)
  }

  closeAll(): void {
    while (this.stack.length > 0) this.closeTag()
  }

  #print(line: string): void {
    this.#output.println('  '.repeat(this.stack.length) + line)
  }

  #format(attributes?: Attributes): string {
    let text = ''
    for (const name in attributes) {
      const value = attributes[name]
      const escape = name === this.#escapedByReporter ? escapeControls : escapeXml
      text += ` ${name}="${typeof value === 'string' ? escape(value) : value}"`
    }
    return text
  }
}

import { escapeHtml, jsonForScript } from './escape.ts'

function idIn(ids: Map<string, number>, key: string): number {
  if (!ids.has(key)) ids.set(key, ids.size)
  return ids.get(key)!
}

/** The test files of one page's lines. Each name and each distinct list of names is stored once. */
export class TestLists {
  readonly #byLine: ReadonlyMap<number, readonly string[]>
  readonly #names = new Map<string, number>()
  readonly #lists = new Map<string, number>()

  constructor(byLine: ReadonlyMap<number, readonly string[]>) {
    this.#byLine = byLine
  }

  /** What makes the count of a line a button, if any test file ran the line. */
  attributesOf(line: number): string {
    const names = this.#byLine.get(line)
    if (!names?.length) return ''
    const list = idIn(this.#lists, names.map(name => idIn(this.#names, name)).join(','))
    return ` role="button" tabindex="0" data-line="${line}" data-tests="${list}"`
  }

  /** The lists that `attributesOf` referred to, and the script that shows them. */
  toHtml(scriptUrl: string): string {
    if (this.#lists.size === 0) return ''
    const data = `{"names":${jsonForScript([...this.#names.keys()])},"lists":[[${[...this.#lists.keys()].join('],[')}]]}`
    return `<script type="application/json" id="testLists">${data}</script>\n<script src="${escapeHtml(scriptUrl)}"></script>\n`
  }
}

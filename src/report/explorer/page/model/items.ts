import { armWords } from '../../../../gate/arm-words.ts'
// A file's statements, functions and arms, with their places in its text and their counts in words.
import { clip, oneLine } from '../../../../gate/text.ts'
import type { Detail } from '../../data.ts'
import { countText } from './figures.ts'

export type State = 'ran' | 'missed' | 'unknown'

interface Span {
  line: number
  start: number
  end: number
}

export interface Item extends Span {
  kind: 'statement' | 'function' | 'arm'
  /** What a sentence calls it, such as "else". */
  name: string
  /** What it does when it counts, such as "taken". */
  verb: string
  count: number
  state: State
  /** Whether the statements that follow it are its own, as those after `if (…)` are. */
  leads?: boolean
}

export function wordsOf({ name, verb, count, state }: Item): string {
  if (state === 'unknown') return `unknown whether ${name} was ${verb}`
  if (state === 'missed') return `${name} never ${verb}`
  return `${name} ${verb} ${count === 1 ? 'once' : countText(count, 'time')}`
}

const ORDER: State[] = ['ran', 'unknown', 'missed']
const CASE_LABEL = /^case\b\s*(?:(['"`]).*?\1|[^:])*/
const LONGEST_NAME = 40

/** In order of start, outer items first. Of two in one place, the one that did not run is the inner. */
export function itemsOf(detail: Detail, text: string, starts: number[]): Item[] {
  const { steps, counts } = detail
  const unknown = new Set(detail.unknown)
  const items: Item[] = []
  let [at, index, line] = [-4, -1, 0]

  function offsetOf(number: number, column: number): number {
    const end = starts[number] === undefined ? text.length : starts[number] - 1
    return column < 0 ? end : Math.min(end, (starts[number - 1] ?? end) + column)
  }

  function nextSpan(): Span | undefined {
    line += steps[(at += 4)]
    if (line < 1 || line > starts.length) return undefined
    const start = offsetOf(line, steps[at + 1])
    return { line, start, end: Math.max(start, offsetOf(line + steps[at + 2], steps[at + 3])) }
  }

  function add(span: Span | undefined, kind: Item['kind'], name: string, verb: string, leads?: boolean): void {
    const count = counts[++index]
    const state = count > 0 ? 'ran' : unknown.has(index) ? 'unknown' : 'missed'
    if (span) items.push({ line: span.line, start: span.start, end: span.end, kind, name, verb, count, state, leads })
  }

  for (let id = 0; id < detail.statements; id++) add(nextSpan(), 'statement', 'statement', 'run', true)
  for (const name of detail.names) {
    const [head, body] = [nextSpan(), nextSpan()]
    const whole = head && body && (head.start <= body.start ? { ...head, end: body.end } : body)
    add(whole ?? body ?? head, 'function', functionName(name, head && text.slice(head.start, head.end)), 'called')
  }
  for (const [id, type] of detail.types.entries()) {
    const [whole, width] = [nextSpan(), detail.widths[id]]
    const point = whole && { ...whole, end: whole.start }
    for (let arm = 0; arm < width; arm++) {
      const own = nextSpan()
      // Istanbul puts the first arm of an `if` on the whole statement, and an `else` that nobody wrote nowhere.
      const span = !own || (type === 'if' && own.start === whole?.start) ? point : own
      const [name, verb] = armWords(type, arm, width)
      const label =
        type === 'switch' && span ? caseName(text.slice(span.start, span.start + 2 * LONGEST_NAME)) : undefined
      add(span, 'arm', label ?? name, verb, name === 'if')
    }
  }
  const depthOf = ({ start, end, state }: Item): number => (start < end ? ORDER.indexOf(state) : 0)
  return items.sort((a, b) => a.start - b.start || b.end - a.end || depthOf(a) - depthOf(b))
}

/** The name in the data may have been made up, or numbered to make it unique. */
function functionName(name: string, written?: string): string {
  if (name === '' || name.startsWith('(anonymous')) return 'function'
  const plain = name.replace(/_\d+$/, '')
  return `${oneLine(clip(written === plain ? plain : name, LONGEST_NAME))}()`
}

function caseName(code: string): string | undefined {
  const label = code.startsWith('default') ? 'default case' : CASE_LABEL.exec(code)?.[0]
  return label && oneLine(clip(label.replace(/\s+/g, ' ').trim(), LONGEST_NAME))
}

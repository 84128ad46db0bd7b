// Compares two texts of a file by function. Only a body belongs to its function: a signature is visible without a
// call, so it belongs to the code around it, and so does a function that the outline leaves out.
import type { Location } from 'istanbul-lib-coverage'
import type { Items } from '../../outline/items.ts'
import { lineStarts } from '../../syntax/lines.ts'

interface Body {
  name: string
  start: number
  end: number
  /** The index of the count of its calls. */
  calls: number
  /** Its items that are in no inner body, in order. */
  items: { index: number; offset: number }[]
  inner: Body[]
}

export interface Edit {
  /** For each count of the old text, its index in the new one, or -1. */
  moved: Int32Array
  /** For each count that shows that a changed function ran, that function's name. */
  witnesses: Map<number, string>
}

export interface Outlined {
  text: string
  items: Items
}

/** Nothing, if the code outside all functions has changed. */
export function compareTexts(before: Outlined, after: Outlined): Edit | undefined {
  const [[oldTop, size], [newTop]] = [bodiesOf(before), bodiesOf(after)]
  const edit: Edit = { moved: new Int32Array(size).fill(-1), witnesses: new Map() }
  const pairs: [Body, Body][] = [[oldTop, newTop]]
  for (const [old, current] of pairs) {
    if (ownCode(old, before.text) === ownCode(current, after.text)) {
      for (const [at, { index }] of old.items.entries()) edit.moved[index] = current.items[at].index
      for (const [at, body] of old.inner.entries()) pairs.push([body, current.inner[at]])
    } else if (old === oldTop) return undefined
    else {
      edit.witnesses.set(old.calls, old.name)
      const within = [old]
      for (const body of within) {
        for (const { index } of body.items) edit.witnesses.set(index, old.name)
        for (const inner of body.inner) within.push(inner)
      }
    }
  }
  return edit
}

/** A body's text less its inner bodies, and where its items are in that. A hint elsewhere can change the items. */
function ownCode({ start, end, items, inner }: Body, text: string): string {
  const parts: (string | number)[] = []
  let [from, item] = [start, 0]
  for (const next of [...inner, { start: end, end }]) {
    for (; item < items.length && items[item].offset < next.start; item++) parts.push(items[item].offset - from)
    parts.push(text.slice(from, next.start))
    from = next.end
  }
  return JSON.stringify([items.length, parts])
}

/** The whole file as a body, and the number of its counts. */
function bodiesOf({ text, items: { statementMap, fnMap, branchMap } }: Outlined): [Body, number] {
  const lines = lineStarts(text)
  const offsetOf = ({ line, column }: Location): number => lines[line - 1] + column
  const items: Body['items'] = []
  const add = (start: Location): number => items.push({ index: items.length, offset: offsetOf(start) }) - 1
  for (const { start } of Object.values(statementMap)) add(start)
  const bodies = Object.values(fnMap).map(({ name, decl, loc }): Body => ({
    name: name.startsWith('(anonymous') ? `the function on line ${decl.start.line}` : name,
    start: offsetOf(loc.start),
    end: offsetOf(loc.end),
    calls: add(decl.start),
    items: [],
    inner: [],
  }))
  for (const { loc, locations } of Object.values(branchMap)) locations.forEach(() => add(loc.start))

  const top: Body = { name: '', start: 0, end: Infinity, calls: -1, items: [], inner: [] }
  const open = [top]
  const innermostAt = (offset: number): Body => {
    while (open.at(-1)!.end <= offset) open.pop()
    return open.at(-1)!
  }
  bodies.sort((a, b) => b.start - a.start)
  const openUpTo = (offset: number): void => {
    while (bodies.length > 0 && bodies.at(-1)!.start <= offset) {
      const body = bodies.pop()!
      innermostAt(body.start).inner.push(body)
      open.push(body)
    }
  }
  for (const item of items.toSorted((a, b) => a.offset - b.offset)) {
    openUpTo(item.offset)
    innermostAt(item.offset).items.push(item)
  }
  openUpTo(text.length)
  return [top, items.length]
}

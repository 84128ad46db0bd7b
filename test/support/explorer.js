// Results that would take a test run too long to make, or that no run can be told to make.
import { toCoverageMap } from '../../src/counting/results.ts'
import { outlineScript } from '../../src/outline/script.ts'
import { lineStarts } from '../../src/syntax/lines.ts'

export const ROOT = '/app'

/** `files` gives, by name, each file's `text` and optionally its `counts` by index and its `unknown` indexes. */
export function requestOf(files, more) {
  const outlines = new Map()
  const results = new Map(
    Object.entries(files).map(([name, { text, counts = () => 0, unknown }]) => {
      if (!outlines.has(text)) outlines.set(text, outlineScript(text, lineStarts(text), 'js', {}))
      const items = outlines.get(text)
      const all = Array.from({ length: items.size }, (_, index) => counts(index))
      return [`${ROOT}/${name}`, { items, counts: all, unknown }]
    }),
  )
  const sourceOf = path => files[path.slice(ROOT.length + 1)].text
  return { map: toCoverageMap(results), results, root: ROOT, thresholds: [], incomplete: [], sourceOf, ...more }
}

const tenLines = index => `// The fee of tariff ${index}.
export function fee${index}(amount, days = 3) {
  if (amount < 0) throw new RangeError('negative')
  let sum = 0
  for (let day = 0; day < days; day++) {
    sum += day % 2 === 0 || amount > ${index} ? day : amount
  }
  return sum
}

`
const linesOf = count => Array.from({ length: count / 10 }, (_, index) => tenLines(index)).join('')

/** 5,000 files, of which `src/long.js` has 50,000 lines. */
export function largeRequest(more) {
  const texts = [20, 50, 100, 300].map(linesOf)
  const files = { 'src/long.js': { text: linesOf(50_000), counts: index => index % 7 } }
  for (let at = 1; at < 5000; at++) {
    const name = `src/package${at % 25}/part${at % 8}/module${at}.js`
    files[name] = { text: texts[(at % 7) % 4], counts: index => index % ((at % 11) + 1) }
  }
  return requestOf(files, more)
}

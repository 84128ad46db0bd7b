import { outlineScript } from '../../src/outline/script.ts'
import { lineStarts } from '../../src/syntax/lines.ts'

/** The result of a text in which everything ran but what starts on a line that ends in `// 0`, and the arms in `arms`. */
export function resultOf(text, arms = {}) {
  const items = outlineScript(text, lineStarts(text), 'js', {})
  const lines = text.split('\n')
  const countAt = ({ start }) => Number(!lines[start.line - 1].endsWith('// 0'))
  const counts = [
    ...Object.values(items.statementMap).map(countAt),
    ...Object.values(items.fnMap).map(({ decl }) => countAt(decl)),
    ...Object.values(items.branchMap).flatMap(
      ({ loc, locations }) => arms[loc.start.line] ?? locations.map(() => countAt(loc)),
    ),
  ]
  return { items, counts }
}

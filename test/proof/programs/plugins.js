// Edits of the kinds that Vite plugins make, each with a good or a bad source map.
import MagicString from 'magic-string'
import { parseSync, Visitor } from 'oxc-parser'

const DECLARES_NOTHING = /^(?:Expression|If|For|ForIn|ForOf|While|DoWhile|Switch|Try|Return|Throw)Statement$/

/** The call without which nothing of a program would run. */
const DRIVER = /await (?:main\(\)|f\(x\))/

const HEADER = `// Added by a plugin.
function trace(value) {
  if (value > 1) return trace(value - 1)
  return value ? 1 : 0
}
`
const INSERTED = ['trace(2);', '\ntrace(0);\n', '\nif (trace(0)) {\n  trace(1);\n}\n', 'trace(1) && trace(0);']

/** The statements that stand in a list below the top level, in the order of the text. */
function nestedStatements(text) {
  const found = []
  new Visitor({
    BlockStatement: node => found.push(...node.body),
    SwitchCase: node => found.push(...node.consequent),
  }).visit(parseSync('a.js', text, { sourceType: 'script' }).program)
  return found.filter(node => !node.directive).sort((a, b) => a.start - b.start)
}

/** Up to three of the nodes, of which none holds another. */
function someOf(nodes, random) {
  const chosen = []
  for (let tries = 0; tries < 3 && nodes.length > 0; tries++) {
    const node = nodes[Math.floor(random() * nodes.length)]
    if (chosen.every(({ start, end }) => end <= node.start || node.end <= start)) chosen.push(node)
  }
  return chosen
}

const afterDirective = text => /^(?:['"]use strict['"];\n?)?/.exec(text)[0].length

/** Each edit changes `output`, and returns the spans that no longer run. */
const EDITS = {
  insert(output, statements, random) {
    output.appendLeft(afterDirective(output.original), HEADER)
    for (const { start } of someOf(statements, random))
      output.appendLeft(start, `;${INSERTED[Math.floor(random() * INSERTED.length)]}`)
    return []
  },
  remove(output, statements, random) {
    const removable = statements.filter(
      ({ type, start, end }) => DECLARES_NOTHING.test(type) && !DRIVER.test(output.original.slice(start, end)),
    )
    return someOf(removable, random).map(({ start, end }) => {
      output.remove(start, end)
      return { start, end }
    })
  },
  // A generated function uses no variable from around it, so it can stand at the top level.
  move(output, statements, random) {
    const functions = statements.filter(({ type }) => type === 'FunctionDeclaration')
    for (const { start, end } of someOf(functions, random)) {
      output.prependRight(start, '\n').appendLeft(end, '\n')
      output.move(start, end, random() < 0.5 ? afterDirective(output.original) : output.original.length)
    }
    return []
  },
}

const MAPS = {
  full: output => ({ map: output.generateMap({ hires: 'boundary' }) }),
  lines(output) {
    const map = output.generateDecodedMap({ hires: 'boundary' })
    return {
      map: { ...map, version: 3, mappings: map.mappings.map(([first]) => (first ? [[0, 0, first[2], 0]] : [])) },
    }
  },
  // `map: null` tells Vite that nothing moved, so the maps of the other tools are kept and point beside the mark.
  shifted: () => ({}),
  missing: () => ({ dropsMap: true }),
}

export const PLUGINS = ['none', ...Object.keys(EDITS)]
export const MAP_KINDS = Object.keys(MAPS)

/** One stage, and the spans of `text` that it removed. */
export function edit(text, { plugin, map }, random) {
  const output = new MagicString(text)
  const removed = EDITS[plugin](output, nestedStatements(text), random)
  return { stage: { code: output.toString(), ...MAPS[map](output) }, removed }
}

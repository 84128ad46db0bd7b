// The route for languages that truecov cannot outline. ast-v8-to-istanbul finds the items in the compiled code and maps
// them back. It is handed counters in place of counts, so its answer is a placement like any other.
import { pathToFileURL } from 'node:url'
import { convert } from 'ast-v8-to-istanbul'
import type { FileCoverageData } from 'istanbul-lib-coverage'
import type { Node, Program } from 'oxc-parser'
import type { Counter } from '../flow/counters.ts'
import type { Flow } from '../flow/flow.ts'
import { isExpressionMarker } from '../flow/markers.ts'
import { childrenOf } from '../syntax/ast.ts'
import { lineStarts, locationAt, NEWLINES } from '../syntax/lines.ts'
import type { MappedSource } from '../syntax/source-map.ts'
import type { Outline } from './outline.ts'
import type { OutlineOptions } from './script.ts'

export interface CompiledOutline {
  outline: Outline
  counters: Int32Array
}

/** Names that only compilers give: those of Vite's modules, Vue's cache, and decorator helpers. */
const GENERATED_NAME = /^(?:__vite|__vi_|_cache$|_sfc_|_ts_|__decorate|_decorate|_missingMdxReference$)/

function isScaffolding(node: Node): boolean {
  for (let head: Node | undefined = node; head; head = childrenOf(head)[0]) {
    if (head.type === 'Identifier')
      return GENERATED_NAME.test(head.name) && (head === node || !isUseOfImport(node, head.name))
    if (head.type === 'MetaProperty') return node.type === 'ExpressionStatement' || node.type === 'IfStatement'
    if (head !== node && head.type.includes('Function')) return false
  }
  return false
}

function isUseOfImport(node: Node, name: string): boolean {
  return name.startsWith('__vite_ssr_import_') && !name.includes('meta') && node.type !== 'VariableDeclarator'
}

export async function outlineCompiled(
  code: string,
  program: Program,
  flow: Flow,
  source: MappedSource,
  text: string,
  options: OutlineOptions,
): Promise<CompiledOutline | undefined> {
  // Each stretch of the flow gets its own number as a count. A function's first letter gets one more.
  const meanings: { outside: Counter; inside?: Counter }[] = [{ outside: 0 }]
  const ranges = Array.from(flow.offsets, (startOffset, index) => ({
    startOffset,
    endOffset: flow.offsets[index + 1] ?? code.length,
    count: meanings.push({ outside: flow.values[index] }) - 1,
  }))
  const lines = lineStarts(code, NEWLINES)
  const mappings: [number, number, number, number][][] = lines.map(() => [])
  for (let at = 0; at < source.segments.length; at += 4) {
    const [line, column, sourceLine, sourceColumn] = source.segments.subarray(at, at + 4)
    if (sourceLine >= 0) mappings[line]?.push([column, 0, sourceLine, sourceColumn])
  }
  for (const { kind, start, headEnd, entered } of flow.owners) {
    if (kind !== 'function') continue
    const count = meanings.push({ outside: flow.counterAt(start), inside: entered }) - 1
    // A method's count is read at its parameters, and any other function's at its start.
    for (const offset of [start, code.indexOf('(', start)]) {
      if (offset >= start && offset <= headEnd) ranges.push({ startOffset: offset, endOffset: offset + 1, count })
    }
  }

  // The library adds up the counts of items that map to one place, which would make nonsense of these numbers.
  const taken = new Set<string>()
  const isFirstAt = (node: Node, type: string): boolean => {
    const { line, column } = locationAt(lines, node.start)
    const segments = mappings[line - 1]
    const segment = segments.findLast(([start]) => start <= column) ?? segments[0]
    const key = `${type} ${type === 'branch' ? node.type : ''} ${segment?.[2]}:${segment?.[3]}`
    return type === 'statement' || taken.size < taken.add(key).size
  }
  const url = pathToFileURL(source.path).href
  const converted = await convert({
    code,
    ast: program as never,
    sourceMap: { version: 3, names: [], sources: [url], sourcesContent: [text], mappings } as never,
    coverage: {
      url,
      functions: [
        {
          functionName: '',
          isBlockCoverage: true,
          ranges: ranges
            .filter(range => range.startOffset < range.endOffset)
            .sort((a, b) => Number('inside' in meanings[a.count]) - Number('inside' in meanings[b.count])),
        },
      ],
    },
    ignoreClassMethods: options.ignoreClassMethods as string[] | undefined,
    ignoreNode(found, type) {
      const node = found as unknown as Node
      if (isScaffolding(node))
        return node.type === 'LogicalExpression' || node.type === 'VariableDeclarator' || 'ignore-this-and-nested-nodes'
      if (isExpressionMarker(node.type === 'ExpressionStatement' ? node.expression : node)) return true
      return options.ignoreNode?.(node, type) || !isFirstAt(node, type)
    },
  })
  const data = Object.values(converted)[0] as FileCoverageData | undefined
  if (!data) return undefined

  const { statementMap, fnMap, branchMap, s, f, b } = data
  const meaningOf = (number: number): (typeof meanings)[number] => meanings[number] ?? meanings[0]
  const counters = Object.values(s)
    .concat(Object.values(f))
    .map(number => meaningOf(number).inside ?? meaningOf(number).outside)
  for (const [id, { type, locations }] of Object.entries(branchMap)) {
    const arms = b[id].map(number => meaningOf(number).outside)
    // The library finds an unwritten `else` as the statement less its first arm.
    if (type === 'if' && locations.length === 2 && locations[1].start.line === undefined) {
      arms[1] = flow.counters.minus(meaningOf(b[id][0] + b[id][1]).outside, arms[0])
    }
    counters.push(...arms)
  }
  const none = new Int32Array()
  const outline = {
    statementMap,
    fnMap,
    branchMap,
    size: counters.length,
    probeOf: none,
    probes: none,
    uncounted: [],
  }
  return { outline, counters: Int32Array.from(counters) }
}

// In a minified build neither the author's names nor the compiler's are left, so only the map can find a site.
import type { Node } from 'oxc-parser'
import type { Flow } from '../../flow/flow.ts'
import { childrenOf, staticName } from '../../syntax/ast.ts'
import { type Found } from './candidates.ts'
import type { MapEvidence } from './evidence.ts'
import { kindOf, type Site } from './sites.ts'
import { bare } from './spelling.ts'

/** The copies of a site in `root`, or nothing if none can be told. */
export function locateByMap(site: Site, root: Node, flow: Flow, map: MapEvidence): Found[] | undefined {
  const weightOf = (node: Node): number => map.targetsOf(node).filter(at => site.start <= at && at <= site.end).length
  const isOfSite = (node: Node): boolean => weightOf(node) * 2 > map.targetsOf(node).length
  // A slot's function holds no more of a handler than the function in it does.
  const isWrapper = (node: Node): boolean =>
    site.kind === 'function' && holdsFunction(node, each => weightOf(each) === weightOf(node))
  const found: Found[] = []
  const pending = childrenOf(root)
  for (const wrapped of pending) {
    const node = bare(wrapped)
    if (weightOf(node) === 0) continue
    const copy = site.kind === 'condition' ? asCondition(site.node, node, isOfSite, flow) : undefined
    if (copy) found.push(copy)
    else if (isAlike(site, node) && isOfSite(node) && !isWrapper(node)) found.push({ node })
    else for (const child of childrenOf(node)) pending.push(child)
  }
  return found.length > 0 ? found : undefined
}

/** A minifier turns `a ? a : b` into `a || b`. */
function isAlike({ kind }: Site, node: Node): boolean {
  const other = kindOf(node)
  return other === kind || (kind === 'choice' && other === 'logical')
}

function holdsFunction(outer: Node, test: (inner: Node) => boolean): boolean {
  return childrenOf(outer).some(child => (kindOf(child) === 'function' && test(child)) || holdsFunction(child, test))
}

/** Both compilers show an arm by calling something, except that Vue gives a slot as an object. */
function showsMarkup(wrapped: Node): boolean {
  const node = bare(wrapped)
  if (node.type === 'SequenceExpression') return showsMarkup(node.expressions[0])
  if (node.type === 'ObjectExpression')
    return node.properties.some(each => each.type === 'Property' && staticName(each.key) === 'fn')
  return node.type === 'CallExpression' || node.type.endsWith('Statement')
}

function asCondition(written: Node, node: Node, isOfSite: (node: Node) => boolean, flow: Flow): Found | undefined {
  if (node.type === 'IfStatement' || node.type === 'ConditionalExpression') {
    if (!isOfSite(node.test) || ![node.consequent, node.alternate].some(arm => arm && showsMarkup(arm)))
      return undefined
    // The condition may be a choice itself, which a compiler has moved out of its `if`.
    if (bare(written).type === 'ConditionalExpression' && bare(node.test).type !== 'ConditionalExpression')
      return undefined
    const arms = flow.armsOf(node)!
    return { node, counters: isNegated(written, node.test) ? arms.toReversed() : arms }
  }
  // Svelte's `if (test) render(arm)` becomes `test && render(arm)`.
  const logical = node.type === 'ExpressionStatement' ? bare(node.expression) : undefined
  if (logical?.type !== 'LogicalExpression' || !isOfSite(logical.left) || !showsMarkup(logical.right)) return undefined
  const shown = flow.counterAt(logical.right.start)
  return { node, counters: [shown, flow.counters.minus(flow.counterAt(node.start), shown)] }
}

/** Whether a minifier has turned the test round, and swapped the arms. */
function isNegated(written: Node, compiled: Node): boolean {
  const [a, b] = [bare(written), bare(compiled)]
  if (a.type === 'UnaryExpression' && a.operator === '!') return !isNegated(a.argument, b)
  if (b.type === 'UnaryExpression' && b.operator === '!') return !isNegated(a, b.argument)
  if (a.type === 'LogicalExpression' && b.type === a.type) return a.operator !== b.operator
  const isUnequal = (node: Node): boolean => node.type === 'BinaryExpression' && node.operator.startsWith('!=')
  return isUnequal(a) !== isUnequal(b)
}

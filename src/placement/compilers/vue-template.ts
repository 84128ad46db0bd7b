// Tells the author's code from Vue's own in a render function.
import type { Node } from 'oxc-parser'
import type { Flow } from '../../flow/flow.ts'
import { childrenOf, staticName } from '../../syntax/ast.ts'
import { type Visitor } from '../templates/candidates.ts'
import { isFunction } from '../templates/nodes.ts'
import { bare } from '../templates/spelling.ts'
import { helperOf, isTwofoldAssignment } from './vue-rewrites.ts'

const MAKES_NODES = /^(?:openBlock|create\w*(?:VNode|Block)|renderSlot|renderList|withDirectives|withMemo)$/
const TAKES_OWN_FUNCTIONS = /^(?:withCtx|withMemo|renderList|renderSlot|ssrRender(?:List|Slot\w*|Teleport|Suspense))$/

/** `_cache[3] || (_cache[3] = …)`, which a bundler shortens to `||=`. */
function isCached(node: Node): boolean {
  const left = node.type === 'LogicalExpression' || node.type === 'AssignmentExpression' ? bare(node.left) : undefined
  return left?.type === 'MemberExpression' && /^_cache\d*$/.test(staticName(left.object) ?? '')
}

/** Whether an arm is an element, or a slot that is given on a condition. */
function isMarkup(wrapped: Node): boolean {
  const node = bare(wrapped)
  if (node.type === 'SequenceExpression') return isMarkup(node.expressions[0])
  if (node.type === 'ObjectExpression')
    return node.properties.some(each => each.type === 'Property' && helperOf(each.value) === 'withCtx')
  return isCached(node) || MAKES_NODES.test(helperOf(node))
}

/** On the server a slot is `if (_push) { …text… } else { return […nodes…] }`. v-memo begins with `if (_cached && …)`. */
function isOwnCheck(wrapped: Node): boolean {
  const node = bare(wrapped)
  return node.type === 'LogicalExpression'
    ? isOwnCheck(node.left)
    : /^_(?:push|cached)\d*$/.test(staticName(node) ?? '')
}

/** A handler that is only named becomes `(...args) => name && name(...args)`. */
function isForwarder(node: Node): boolean {
  if (node.type !== 'ArrowFunctionExpression' || node.params[0]?.type !== 'RestElement') return false
  const body = bare(node.body)
  const call = body.type === 'LogicalExpression' ? bare(body.right) : undefined
  return call?.type === 'CallExpression' && call.arguments[0]?.type === 'SpreadElement'
}

export function vueTemplate(flow: Flow): Visitor {
  return (node, place, walk) => {
    const isIf = node.type === 'IfStatement'
    if (isIf && isOwnCheck(node.test)) {
      const test = bare(node.test)
      for (const part of [...childrenOf(test), node.consequent, node.alternate]) walk.visit(part, place)
    } else if (
      (isIf && walk.isOutsideFunctions) ||
      (node.type === 'ConditionalExpression' && isMarkup(node.consequent))
    ) {
      const [first, second] = walk.condition(node, node.test, place, flow.armsOf(node)!)
      walk.visit(node.consequent, first)
      walk.visit(node.alternate, second)
    } else if (isCached(node) || isTwofoldAssignment(node)) walk.children(node, place)
    else if (node.type === 'ArrowFunctionExpression' && isForwarder(node)) walk.children(bare(node.body), place)
    else if (node.type === 'CallExpression' && TAKES_OWN_FUNCTIONS.test(helperOf(node))) {
      // `ssrRenderSuspense` takes its slots in an object.
      const given = node.arguments.flatMap(each =>
        each.type === 'ObjectExpression' && helperOf(node) === 'ssrRenderSuspense'
          ? each.properties.flatMap(childrenOf)
          : each,
      )
      for (const each of given) {
        if (isFunction(each)) walk.children(each, place)
        else walk.visit(each, place)
      }
    } else return false
    return true
  }
}

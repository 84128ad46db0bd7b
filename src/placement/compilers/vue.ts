// Finds the blocks of a Vue component in the module that it was compiled to.
import type { Node } from 'oxc-parser'
import { type AnyFunction, childrenOf, staticName } from '../../syntax/ast.ts'
import type { Compiler, Division, Task } from '../rules.ts'
import { Walk } from '../templates/candidates.ts'
import { begin, divideByMap } from '../templates/component.ts'
import { isFunction, isImport, namesDeclaredBy, statementsOf } from '../templates/nodes.ts'
import { locate } from '../templates/locate.ts'
import { sitesOf } from '../templates/sites.ts'
import { bare } from '../templates/spelling.ts'
import { assignmentToLet, binding, helperOf, holdsSplitCounts, topLevelAwait } from './vue-rewrites.ts'
import { vueTemplate } from './vue-template.ts'

export const vue: Compiler = {
  made: ({ path }) => /\.(?:vue|html?)$/.test(path),
  inScript: [binding, assignmentToLet, topLevelAwait],
  divide,
}

function divide(task: Task): Division {
  const work = begin(task)
  const { parts, scripts, speller, map, division } = work
  const { program, flow, code } = task
  const found = functionsOf(program)
  const [[setup], [render]] = [map.own(found.setups), map.own(found.renders)]
  // With JSX or `src`, a block is a module of its own, which the main one imports.
  const isScriptElsewhere = program.body.some(
    each => isImport(each) && code.slice(each.start, each.end).includes('?vue&type=script'),
  )
  const sites = sitesOf(parts, speller, staticName(render?.params[1] ?? program)?.startsWith('_push') ?? false)
  const isMapped = (offset: number): boolean => sites.some(({ start, end }) => start <= offset && offset < end)
  const lacksSetup = !setup && !isScriptElsewhere && scripts.some(({ runsOnce }) => !runsOnce)
  if (lacksSetup || (!render && map.targetsOf(program).some(isMapped))) return divideByMap(work)

  const outside = program.body.filter(each => each !== render && !isImport(each))
  for (const { root, runsOnce } of scripts) {
    if (isScriptElsewhere) division.pieces.push({ source: root })
    else if (runsOnce) division.script(root, root.body, outside, [], flow.counterAt(0))
    else {
      const body = statementsOf(setup).filter(each => !isSetupScaffolding(each))
      division.script(root, root.body, body, outside, flow.counterAt(setup.body!.start))
    }
  }

  if (!render) {
    for (const site of sites) division.site(site, map.isSound || isScriptElsewhere ? [] : undefined)
    return division
  }
  const walk = new Walk(speller, node => binding(node) ?? assignmentToLet(node), vueTemplate(flow))
  walk.children(render, { path: '', role: 'other' })
  for (const site of sites) site.role = 'other'
  const copies = locate(sites, walk.copies, map)
  for (const site of sites) {
    const own = copies.get(site)
    division.site(site, own?.some(({ node }) => holdsSplitCounts(node)) ? undefined : own)
  }
  return division
}

/** The function that `<script setup>` became, and the render function, which may lie inside it. */
function functionsOf(program: Node): Record<'setups' | 'renders', AnyFunction[]> {
  const found: ReturnType<typeof functionsOf> = { setups: [], renders: [] }
  const pending = [program]
  for (const node of pending) {
    const [first, second] = isFunction(node) ? node.params.map(each => staticName(each) ?? '') : []
    if (isFunction(node) && /^_ctx\d*$/.test(first) && /^_(?:cache|push)\d*$/.test(second)) found.renders.push(node)
    else {
      if (isFunction(node) && first === '__props') found.setups.push(node)
      pending.push(...childrenOf(node))
    }
  }
  return found
}

function isSetupScaffolding(node: Node): boolean {
  if (node.type === 'ReturnStatement') return true
  if (node.type !== 'ExpressionStatement') return /^__(?:returned__|temp)$/.test(namesDeclaredBy(node)[0] ?? '')
  const call = bare(node.expression)
  if (call.type !== 'CallExpression') return false
  const [first] = call.arguments
  return first ? staticName(first) === '__returned__' || helperOf(call) === 'useCssVars' : helperOf(call) === '_expose'
}

// Finds the blocks of a Vue component in the module that it was compiled to.
import type { Node } from 'oxc-parser'
import { type AnyFunction, staticName } from '../../syntax/ast.ts'
import type { Compiler, Division, Rewrite, Task } from '../rules.ts'
import { Walk } from '../templates/candidates.ts'
import { begin, divideByMap, type Work } from '../templates/component.ts'
import { locate } from '../templates/locate.ts'
import { callIn, isFunction, isImport, namesDeclaredBy, statementsOf } from '../templates/nodes.ts'
import { sitesOf } from '../templates/sites.ts'
import { bare } from '../templates/spelling.ts'
import { functionsOf, hasOwnNames, isForServer } from './vue-functions.ts'
import { assignmentToLet, binding, helperOf, holdsSplitCounts, topLevelAwait } from './vue-rewrites.ts'
import { vueTemplate } from './vue-template.ts'

/** A template is no part of the script that holds it. */
const renderFunction: Rewrite = (node, { program }) =>
  isFunction(node) && functionsOf(program).renders.includes(node) ? null : undefined

export const vue: Compiler = {
  made: ({ path }) => /\.(?:vue|html?)$/.test(path),
  inScript: [renderFunction, binding, assignmentToLet, topLevelAwait],
  divide,
}

function divide(task: Task): Division {
  const work = begin(task)
  const { scripts, map, division } = work
  const { program, flow, code } = task
  const { setups, renders } = functionsOf(program)
  const [setup, render] = [map.own(setups), map.own(renders)]
  // With JSX or `src`, the script is a module of its own, which the main one imports.
  const isScriptElsewhere = program.body.some(
    each => isImport(each) && code.slice(each.start, each.end).includes('?vue&type=script'),
  )
  const outside = program.body.filter(each => !isImport(each))
  for (const { root, runsOnce } of scripts) {
    if (isScriptElsewhere) division.pieces.push({ source: root })
    else if (runsOnce) division.script(root, root.body, outside, [], flow.counterAt(0))
    else if (setup) {
      const body = statementsOf(setup).filter(each => !isSetupScaffolding(each))
      // A minifier may have given a name of the author's to something else.
      const hoisted = staticName(setup.params[0]) === '__props' ? outside : []
      division.script(root, root.body, body, hoisted, flow.calledOf(setup))
    } else division.pieces.push({ source: root, script: program })
  }
  if (render && hasOwnNames(render)) divideTemplate(work, render)
  else
    divideByMap(
      work,
      render ?? program,
      !render && (isScriptElsewhere || (renders.length === 0 && (map.isSound || map.isEmpty))),
    )
  return division
}

function divideTemplate({ task, parts, speller, map, division }: Work, render: AnyFunction): void {
  const walk = new Walk(speller, node => binding(node) ?? assignmentToLet(node), vueTemplate(task.flow))
  walk.children(render, { path: '', role: 'other' })
  const sites = sitesOf(parts, speller, isForServer(render)).map(site => ({ ...site, role: 'other' }))
  const copies = locate(sites, walk.copies, map)
  for (const site of sites) {
    const own = copies.get(site)
    division.site(site, own?.some(({ node }) => holdsSplitCounts(node)) ? undefined : own)
  }
}

function isSetupScaffolding(node: Node): boolean {
  // A minifier may have moved statements into the `return`.
  if (node.type === 'ReturnStatement') return !node.argument || bare(node.argument).type !== 'SequenceExpression'
  if (node.type !== 'ExpressionStatement') return /^__(?:returned__|temp)$/.test(namesDeclaredBy(node)[0] ?? '')
  const call = callIn(node)
  if (!call) return false
  const [first] = call.arguments
  return first ? staticName(first) === '__returned__' || helperOf(call) === 'useCssVars' : helperOf(call) === '_expose'
}

// Finds the scripts and the template of a Svelte component in the module that it was compiled to.
import type { Node, Program } from 'oxc-parser'
import type { Part } from '../../outline/components/template.ts'
import { type AnyFunction, staticName, withoutTypes } from '../../syntax/ast.ts'
import type { Compiler, Division, Task } from '../rules.ts'
import { Walk } from '../templates/candidates.ts'
import { begin, divideByMap } from '../templates/component.ts'
import type { MapEvidence } from '../templates/evidence.ts'
import { locate } from '../templates/locate.ts'
import { callIn, isFunction, namesDeclaredBy, statementsOf } from '../templates/nodes.ts'
import { sitesOf } from '../templates/sites.ts'
import type { Unwrap } from '../templates/spelling.ts'
import { dependencies, helperCall, prop, renamedProps, rune, stateField } from './svelte-rewrites.ts'
import { helperOf, runeOf, runtimeOf } from './svelte-runtime.ts'
import { divideScript } from './svelte-script.ts'
import { SvelteTemplate } from './svelte-template.ts'

const REWRITES = { inScript: [helperCall, prop, dependencies, stateField], inSource: [rune] }

export const svelte: Compiler = {
  made: ({ path }) => path.endsWith('.svelte'),
  ...REWRITES,
  divide,
}

/** A module with runes, such as `cart.svelte.ts`. */
export const svelteModule: Compiler = { made: ({ path }) => /\.svelte\.(?:\w+\.)*[cm]?[jt]s$/.test(path), ...REWRITES }

/** The helpers that a statement of a script may be compiled to. */
const IN_SCRIPTS =
  /^(?:user_\w*effect|effect_root|legacy_pre_effect|inspect|run|set|update\w*|mutat\w+|store_\w+|assign\w*|snapshot|tag\w*)$/
const OF_TEMPLATE = /\$\$(?:anchor|renderer|payload)\b(?!\.run\()/

function divide(task: Task): Division {
  const work = begin(task)
  const { parts, scripts, speller, map, division } = work
  const { program, flow } = task
  renamedProps.set(task, new Map(scripts.flatMap(({ root }) => propsOf(root))))
  const snippets = new Set(snippetsIn(parts))
  const component = componentIn(program, snippets, map)
  const runtime = runtimeOf(task)
  if (!component || !runtime) {
    for (const { root } of scripts) division.pieces.push({ source: root, script: program })
    divideByMap(work, program, false)
    return division
  }

  const declared = new Set(scripts.flatMap(({ root }) => root.body.flatMap(namesDeclaredBy)))
  const isSnippet = (node: Node): boolean => snippets.has(namesDeclaredBy(node)[0])
  const outside = program.body.filter(
    each => !isSnippet(each) && !(each.start <= component.start && component.end <= each.end),
  )
  const { script, template } = split(statementsOf(component), declared, task)

  const unwrap: Unwrap = node => {
    if (node.type === 'MemberExpression' && staticName(node.object) === runtime.name) return null
    return helperCall(node, task) ?? prop(node, task) ?? dependencies(node, task)
  }
  for (const { root, runsOnce } of scripts) {
    if (runsOnce) divideScript(work, unwrap, root, outside, [], flow.counterAt(0))
    else divideScript(work, unwrap, root, script, outside, flow.counterAt(component.body!.start))
  }

  const walk = new Walk(speller, unwrap, new SvelteTemplate(task, snippets, outside).visitor)
  for (const node of [...program.body.filter(isSnippet), ...template]) walk.visit(node, { path: '', role: 'other' })
  const sites = sitesOf(parts, speller, runtime.isServer)
  const copies = locate(sites, walk.inOrder(), map)
  for (const site of sites) division.site(site, copies.get(site))
  return division
}

/** The key and the local name of each prop. */
function propsOf({ body }: Program): [string, string][] {
  return body
    .flatMap(node => (node.type === 'VariableDeclaration' ? node.declarations : []))
    .flatMap(({ id, init }) =>
      init && runeOf(withoutTypes(init)) === '$props' && id.type === 'ObjectPattern' ? id.properties : [],
    )
    .flatMap(each =>
      each.type === 'Property' ? [[staticName(each.key)!, namesDeclaredBy(each)[0]] as [string, string]] : [],
    )
}

function snippetsIn(parts: (Part | undefined)[]): string[] {
  return parts.flatMap(part => {
    if (part?.kind === 'if') return snippetsIn([part.consequent, part.otherwise])
    if (part?.kind !== 'group') return []
    return [...(/(?<=^snippet ).*/.exec(part.block ?? '') ?? []), ...snippetsIn(part.parts)]
  })
}

/** On the server, the component's code may lie in `$$renderer.component($$renderer => { … })`. */
function componentIn(program: Program, snippets: Set<string>, map: MapEvidence): AnyFunction | undefined {
  const isComponent = (node: Node | undefined): node is AnyFunction =>
    node !== undefined && isFunction(node) && OF_TEMPLATE.test(staticName(node.params[0] ?? node) ?? '')
  const all = program.body
    .map(each => (each.type === 'ExportDefaultDeclaration' ? each.declaration : each) as Node)
    .filter(isComponent)
    .filter(({ id }) => !snippets.has(id?.name ?? ''))
  const outer = map.own(all)
  for (const each of outer ? statementsOf(outer) : []) {
    const call = callIn(each)
    const isWrapper = call?.callee.type === 'MemberExpression' && staticName(call.callee.property) === 'component'
    if (call && isWrapper && isComponent(call.arguments[0])) return call.arguments[0]
  }
  return outer
}

/** Parts the component's statements. `declared` holds the names at the top of the author's scripts. */
function split(statements: Node[], declared: Set<string>, task: Task): Record<'script' | 'template', Node[]> {
  const parted: ReturnType<typeof split> = { script: [], template: [] }
  let hasMarkupBegun = false
  for (const node of statements) {
    const names = namesDeclaredBy(node)
    const helper = helperOf(callIn(node) ?? node, task)
    // For a browser, the markup begins with `var element = …`.
    hasMarkupBegun ||=
      node.type === 'VariableDeclaration' &&
      node.kind === 'var' &&
      !declared.has(names[0]) &&
      /^[a-z]/i.test(names[0] ?? '')
    const isScript =
      names.length > 0
        ? names.some(name => declared.has(name))
        : !OF_TEMPLATE.test(task.code.slice(node.start, node.end)) && (!helper || IN_SCRIPTS.test(helper))
    parted[isScript && !hasMarkupBegun ? 'script' : 'template'].push(node)
  }
  return parted
}

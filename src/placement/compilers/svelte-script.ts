// The statements of a script that Svelte takes apart or moves: props, runes with patterns, and `$:`.
import type { Node, Program, VariableDeclaration } from 'oxc-parser'
import type { Counter } from '../../flow/counters.ts'
import { withoutTypes } from '../../syntax/ast.ts'
import { type Visitor, Walk } from '../templates/candidates.ts'
import type { Work } from '../templates/component.ts'
import { locate } from '../templates/locate.ts'
import { callIn, isFunction, namesDeclaredBy } from '../templates/nodes.ts'
import { type Site, sitesOf } from '../templates/sites.ts'
import { bare, type Unwrap } from '../templates/spelling.ts'
import { defaultIn } from './svelte-defaults.ts'
import { helperOf, runeOf, runtimeOf, withoutThunk } from './svelte-runtime.ts'

const ANYWHERE = { path: '', role: 'other' }

function declarationOf(statement: Node): VariableDeclaration | undefined {
  const node = statement.type === 'ExportNamedDeclaration' ? statement.declaration : statement
  return node?.type === 'VariableDeclaration' ? node : undefined
}

/** `compiled` holds what the statements of `source` became, and `hoisted` the rest of the module. */
export function divideScript(
  work: Work,
  unwrap: Unwrap,
  source: Program,
  compiled: Node[],
  hoisted: Node[],
  entered: Counter,
): void {
  const { task, division } = work
  const left = new Set(compiled)
  const rest: Node[] = []
  const reactive: Node[] = []
  for (const statement of source.body) {
    const declaration = declarationOf(statement)
    const names = new Set(namesDeclaredBy(statement))
    const own = declaration ? compiled.filter(each => namesDeclaredBy(each).some(name => names.has(name))) : []
    const rune = statement.type === 'ExpressionStatement' ? runeOf(statement.expression) : undefined
    if (declaration && isTakenApart(declaration, own, work)) {
      divideDeclaration(work, unwrap, declaration, own, entered)
      for (const each of own) left.delete(each)
    } else if (statement.type === 'LabeledStatement' && statement.label.name === '$') reactive.push(statement)
    else if (rune?.startsWith('$effect') && runtimeOf(task)!.isServer) division.pieces.push({ source: statement })
    else rest.push(statement)
  }
  divideReactive(work, unwrap, reactive, left)
  division.script(source, rest, [...left], hoisted, entered)
}

function isTakenApart({ declarations }: VariableDeclaration, compiled: Node[], { task }: Work): boolean {
  const hasRunePattern = declarations.some(({ id, init }) => {
    const rune = init && runeOf(withoutTypes(init))
    return rune && (id.type !== 'Identifier' || rune.startsWith('$props'))
  })
  const values = compiled.flatMap(each => declarationOf(each)?.declarations ?? []).map(({ init }) => init && bare(init))
  // Without runes, a prop is a variable that is exported.
  return hasRunePattern || values.some(value => value && /^(?:prop|fallback)$/.test(helperOf(value, task)))
}

function divideDeclaration(
  work: Work,
  unwrap: Unwrap,
  declaration: VariableDeclaration,
  compiled: Node[],
  entered: Counter,
): void {
  const { task, speller, map, division } = work
  const { flow } = task
  const isCalled = declaration.declarations.some(({ init }) => init && runeOf(withoutTypes(init)) === '$derived.by')
  let isFirstDerived = true
  const visitor: Visitor = (node, place, walk) => {
    if (!walk.isOutsideFunctions) return false
    if (node.type === 'AssignmentPattern')
      walk.add('default', node, node.right, place, [flow.counterAt(bare(node.right).start)])
    const fallback = defaultIn(node, task)
    if (fallback) {
      walk.add('default', node, fallback.value, place, [fallback.counter])
      for (const each of [fallback.given, fallback.value]) walk.visit(each, place)
    } else if (node.type === 'CallExpression' && helperOf(node, task).includes('derived')) {
      walk.visit(isCalled && isFirstDerived ? node.arguments[0] : withoutThunk(node.arguments[0]), place)
      isFirstDerived = false
    } else return false
    return true
  }
  const walk = new Walk(speller, unwrap, visitor)
  for (const each of compiled) walk.visit(each, ANYWHERE)
  const { start, end } = declaration
  const sites = sitesOf([{ kind: 'code', root: declaration, start, end }], speller, false).filter(
    ({ kind }) => kind !== 'declaration',
  )
  for (const site of sites) site.mayBeDropped = false
  const copies = locate(sites, walk.inOrder(), map)
  for (const site of sites) division.site(site, copies.get(site))
  // Props with no default leave no code. They are read from the start.
  const reached = compiled.length > 0 ? flow.counterAt(compiled[0].start) : entered
  for (const { init } of declaration.declarations) if (init) division.reach(init, reached)
}

/** Svelte sorts `$:` statements by what they read, and for a browser makes each the body of an effect. */
function divideReactive(
  { task, speller, map, division }: Work,
  unwrap: Unwrap,
  statements: Node[],
  left: Set<Node>,
): void {
  const walk = new Walk(speller, unwrap, () => true)
  // Vite 7 takes the label for the import that has the same name.
  const labels = ['$', runtimeOf(task)!.name]
  for (const each of left) {
    const call = callIn(each)
    const effect = call && helperOf(call, task) === 'legacy_pre_effect' ? call.arguments[1] : undefined
    if (effect && isFunction(effect)) walk.add('function', effect, effect, ANYWHERE)
    else if (each.type === 'LabeledStatement' && labels.includes(each.label.name))
      walk.add('function', each, each, ANYWHERE)
    else continue
    left.delete(each)
  }
  const sites = statements.map((node): Site => {
    const { start, end } = node
    return {
      kind: 'function',
      node,
      start,
      end,
      spelling: speller.spell(node),
      ...ANYWHERE,
      isClientOnly: false,
      mayBeDropped: false,
    }
  })
  const copies = locate(sites, walk.inOrder(), map)
  for (const site of sites) division.site(site, copies.get(site))
}

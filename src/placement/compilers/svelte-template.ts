// Tells the author's code from Svelte's own in what a template was compiled to.
import type { CallExpression, IfStatement, Node } from 'oxc-parser'
import { FRAGMENT } from '../../outline/components/svelte.ts'
import { type AnyFunction, childrenOf, staticName } from '../../syntax/ast.ts'
import type { Task } from '../rules.ts'
import { type Place, type Visitor, type Walk } from '../templates/candidates.ts'
import { callIn, isFunction } from '../templates/nodes.ts'
import { bare } from '../templates/spelling.ts'
import { defaultIn } from './svelte-defaults.ts'
import { helperOf, runtimeOf, withoutThunk } from './svelte-runtime.ts'

/** The block that each argument of a helper is. The server's helpers take them in the same places. */
const BLOCKS: Record<string, (string | undefined)[]> = {
  each: [undefined, undefined, undefined, undefined, 'each', 'empty'],
  await: [undefined, undefined, 'pending', 'then', 'catch'],
}
/** For a browser, the arms of `{#if}` and its cached conditions are declared before the `if` that picks one. */
const PART_OF_IF = /^(?:consequent|alternate|d)(?:_\d+)?$/
const HAS_FRAGMENT = /^(?:key|element|slot|boundary)$/
const SETS_DOM = /^(?:\w*template_effect|attribute_effect|set_\w+)$/
/** Checks while in development, and the reads that make a list update, repeat the author's code. */
const REPEATS =
  /^(?:validate_(?:binding|dynamic_element_tag|void_dynamic_element|each_keys)|binding|invalidate_inner_signals|log_snapshot)$/

/** Whether the parameters are names of Svelte's, such as `$$anchor`, `$$value` and `$0`. */
const hasOwnParameters = ({ params: [first] }: AnyFunction): boolean =>
  first !== undefined && /^\$[$\d]/.test(staticName(first.type === 'RestElement' ? first.argument : first) ?? '')

const inBlock = (place: Place, block: string | undefined): Place =>
  block ? { path: `${place.path}/${block}`, role: 'other' } : place

const firstOf = (arm: Node | null): Node | undefined =>
  arm?.type === 'BlockStatement' ? firstOf(arm.body[0]) : (arm ?? undefined)

/** The function that `$$render(name)` shows. */
function renderedBy(arm: Node | null): string | undefined {
  const call = callIn(firstOf(arm))
  return call && staticName(call.callee) === '$$render' ? staticName(call.arguments[0]) : undefined
}

/** On the server, Svelte checks whether there are stores, a `<textarea>` has a value, and a dynamic component is set. */
function isOwnIf({ test, alternate }: IfStatement, code: string): boolean {
  const isEmptyBlock =
    alternate &&
    /^[^'"`]*['"`]<!--\[!-->(?:['"`][^'"`]*['"`])?<!--\]-->/.test(code.slice(alternate.start, alternate.end))
  return isEmptyBlock || /^\$\$(?:store_subs|body)/.test(staticName(test) ?? '')
}

export class SvelteTemplate {
  #task: Task
  #snippets: Set<string>
  #isServer: boolean
  /** Svelte's variables: elements, the arms of conditions, and handlers that it moved to the top of the module. */
  #variables = new Map<string, Node>()
  #walk!: Walk

  constructor(task: Task, snippets: Set<string>, hoisted: Node[]) {
    this.#task = task
    this.#snippets = snippets
    this.#isServer = runtimeOf(task)?.isServer ?? false
    for (const node of hoisted) this.#remember(node)
  }

  #remember(node: Node): void {
    for (const { id, init } of node.type === 'VariableDeclaration' && node.kind === 'var' ? node.declarations : [])
      if (init && id.type === 'Identifier') this.#variables.set(id.name, bare(init))
  }

  readonly visitor: Visitor = (node, place, walk) => {
    this.#walk = walk
    if (!walk.isOutsideFunctions) return false
    switch (node.type) {
      case 'IfStatement':
        return this.#if(node, place)
      case 'ForStatement':
        walk.visit(node.body, inBlock(place, 'each'))
        return true
      case 'VariableDeclaration':
        this.#remember(node)
        for (const each of node.declarations) {
          const name = staticName(each.id) ?? ''
          if (node.kind === 'var' && PART_OF_IF.test(name)) continue
          const isSnippet = this.#snippets.has(name) && node.kind === 'const'
          if (node.kind !== 'var' && !isSnippet && !name.startsWith('$'))
            walk.add('declaration', each, each.id, place, [this.#task.flow.counterAt(bare(each.init ?? each).start)])
          walk.children(each, isSnippet ? inBlock(place, `snippet ${name}`) : place)
        }
        return true
      case 'FunctionDeclaration':
        return this.#own(node, this.#snippets.has(node.id!.name) ? inBlock(place, `snippet ${node.id!.name}`) : place)
      case 'ArrowFunctionExpression':
      case 'FunctionExpression':
        return hasOwnParameters(node) && this.#own(node, place)
      case 'ObjectExpression':
        return this.#object(node.properties, place)
      case 'AssignmentPattern':
        if (!this.#task.code.endsWith('.noop', bare(node.right).end))
          walk.add('default', node, node.right, place, [this.#task.flow.counterAt(bare(node.right).start)])
        return false
      case 'AssignmentExpression':
        return this.#assignment(node.left, node.right, place)
      case 'CallExpression':
        return this.#call(node, place)
      default:
        return false
    }
  }

  /** A function that Svelte wrote, or any other node. */
  #own(wrapped: Node, place: Place): true {
    const node = bare(wrapped)
    if (isFunction(node)) this.#walk.children(node, place)
    else if (node.type === 'ArrayExpression') for (const each of childrenOf(node)) this.#own(each, place)
    else this.#walk.visit(node, place)
    return true
  }

  #if(node: IfStatement, place: Place): true {
    const { code, flow } = this.#task
    const walk = this.#walk
    const head = code.slice(bare(node.test).start, node.test.end)
    if (this.#isServer && /^each_array\w*\.length/.test(head)) {
      walk.visit(node.consequent, place)
      walk.visit(node.alternate, inBlock(place, 'empty'))
    } else if (this.#isServer ? !isOwnIf(node, code) : renderedBy(node.consequent)) {
      const places = walk.condition(
        node,
        this.#conditionOf(bare(node.test)),
        { ...place, order: node.start },
        flow.armsOf(node)!,
      )
      for (const [index, arm] of [node.consequent, node.alternate].entries()) {
        walk.visit(this.#variables.get(renderedBy(arm) ?? '') ?? arm, { ...places[index], order: undefined })
      }
    } else {
      // A `<select>` compares its value with the last one, and may then work it out again.
      walk.children(node, this.#isServer ? place : { ...place, order: node.start })
    }
    return true
  }

  /** A condition that calls a function is cached: `var d = $.derived(() => f()); if ($.get(d))`. */
  #conditionOf(test: Node): Node {
    const read =
      test.type === 'CallExpression' && helperOf(test, this.#task) === 'get' ? staticName(test.arguments[0]) : undefined
    const cache = read === '$$condition' || /^d(?:_\d+)?$/.test(read ?? '') ? this.#variables.get(read!) : undefined
    return cache ? withoutThunk(cache.type === 'CallExpression' ? cache.arguments[0] : cache) : test
  }

  /** A component's props and slots. */
  #object(properties: Node[], place: Place): true {
    const getters = new Map<string | undefined, number>()
    for (const each of properties) {
      if (each.type !== 'Property') {
        this.#walk.visit(each, place)
        continue
      }
      const name = staticName(each.key, each.computed)
      if (each.kind !== 'init') {
        if (!getters.has(name)) getters.set(name, each.start)
        this.#own(each.value, { ...place, order: getters.get(name) })
      } else if (name === '$$slots' && each.value.type === 'ObjectExpression') {
        for (const slot of each.value.properties) {
          if (slot.type === 'Property') this.#walk.visit(slot.value, inBlock(place, `slot ${staticName(slot.key)}`))
        }
      } else {
        const isSlot = name === 'children' && this.#task.code.slice(each.value.start, each.value.end).includes('$$')
        this.#walk.children(each, isSlot ? inBlock(place, 'slot default') : place)
      }
    }
    return true
  }

  /** In older releases a handler that is delegated is `element.__click = handler`, or a list that begins with it. */
  #assignment(target: Node, value: Node, place: Place): boolean {
    if (target.type !== 'MemberExpression' || this.#isServer) return false
    const event = /^__(?!value$)(\w+)$/.exec(staticName(target.property, target.computed) ?? '')?.[1]
    const handler = value.type === 'ArrayExpression' ? value.elements[0]! : value
    if (event) this.#handler(event, target.object, handler, place)
    else
      for (const each of [target, value])
        this.#walk.visit(each, place.role === 'other' && place.order === undefined ? { ...place, role: 'dom' } : place)
    return true
  }

  /** An element's handlers are attached after those of its children, so the element gives the order. */
  #handler(event: string, element: Node, handler: Node, place: Place): void {
    const order = (this.#variables.get(staticName(element) ?? '') ?? handler).start
    const hoisted = /^on_\w+$/.test(staticName(handler) ?? '') ? this.#variables.get(staticName(handler)!) : undefined
    const at = { ...place, role: `on ${event}`, order }
    const isModified = handler.type === 'CallExpression' && helperOf(handler, this.#task) !== ''
    if (isModified) this.#handler(event, element, bare(handler.arguments[0]), place)
    else this.#walk.visit(hoisted ?? handler, at)
  }

  #call(node: CallExpression, place: Place): boolean {
    const helper = helperOf(node, this.#task)
    const given = node.arguments
    if (REPEATS.test(helper)) return true
    const fallback = defaultIn(node, this.#task)
    if (fallback) {
      this.#walk.add('default', node, fallback.value, place, [fallback.counter])
      for (const each of [fallback.given, fallback.value]) this.#walk.visit(each, place)
    } else if (helper === 'event' || helper === 'delegated')
      this.#handler(staticName(given[0])!, given[1], bare(given[2]), place)
    else if (helper.startsWith('bind_')) {
      // The author may have written the functions that read and write.
      const at = { ...place, role: 'bind', order: node.start }
      for (const each of given) this.#walk.visit(each, at)
    } else if (helper) {
      if (
        helper === 'async' &&
        given.at(-2)?.type === 'ArrayExpression' &&
        /^\(\w+, \$\$condition\)/.test(this.#task.code.slice(given.at(-1)!.start, given.at(-1)!.end))
      ) {
        this.#variables.set('$$condition', childrenOf(given.at(-2)!)[0])
        return this.#own(given.at(-1)!, place)
      }
      const at = !this.#isServer && SETS_DOM.test(helper) ? { ...place, role: 'dom' } : place
      for (const [index, each] of given.entries()) {
        const isMarkup = isFunction(each) && hasOwnParameters(each)
        const ownBlock =
          helper === 'head' ? 'head' : !this.#isServer && HAS_FRAGMENT.test(helper) ? FRAGMENT : undefined
        const block = BLOCKS[helper]?.[index] ?? (isMarkup ? ownBlock : undefined)
        // The function that gives an item's key repeats the item's pattern.
        if (helper === 'each' && index === 3 && isFunction(each)) this.#walk.visit(each.body, at)
        // On the server, the value of an attribute is an argument as it was written.
        else if (this.#isServer && /^(?:attr|escape|stringify|clsx|html|ensure_array_like)/.test(helper))
          this.#walk.visit(each, at)
        else this.#own(each, inBlock(at, block))
      }
    } else if (/^\$\$(?:renderer|payload)\./.test(this.#task.code.slice(node.start, node.callee.end))) {
      for (const each of given) this.#own(each, place)
    } else return false
    return true
  }
}

// Pairs functions. A compiler may put several around one body, so the name, the parameters and the map choose among them.
import { append, lastAtMost } from '../../arrays/search.ts'
import { bodyOf, type Part, partsIn } from '../trees/part.ts'
import { imageOf } from './holders.ts'
import { type Match, pair, unpair } from './match.ts'

/** How many functions a compiler may put around one body. */
const MAX_WRAPPERS = 6

const isFunction = ({ kind }: Part): boolean => kind === 'Function'

/** The part that gives a function its name: its own, or the key or variable that it is the value of. */
export function labelOf({ children, parent, slot }: Part): Part | undefined {
  const isValue = slot === 1 && /^(?:Property|MethodDefinition|Field|VariableDeclarator|Assignment)/.test(parent!.kind)
  const label = children[0].kind === 'Word' || !isValue ? children[0] : parent!.children[0]
  const last = label.kind === 'MemberExpression' ? label.children[1] : label
  return last.kind === 'Word' ? last : undefined
}

export function roleOf({ compilers }: Match, fn: Part): 'step' | 'inline' | undefined {
  for (const compiler of compilers) {
    const role = compiler.roleOf?.(fn.node, fn.parent!.node)
    if (role) return role
  }
  return undefined
}

const headStartOf = ({ parent, start }: Part): number =>
  parent!.kind === 'MethodDefinition' ||
  (parent!.node.type === 'Property' && (parent!.node.method || parent!.node.kind !== 'init'))
    ? parent!.start
    : start

export function pairFunctions(match: Match): void {
  const { source, script, hints } = match
  const ours = source.filter(isFunction)
  const starts = ours.map(headStartOf)
  const theirs = script.filter(part => isFunction(part) && !part.mate && !roleOf(match, part) && !hints.isForeign(part))
  const free = new Set(theirs)

  /** The script's functions by the source's function that something other than their bodies points to. */
  const claims = new Map<Part, Part[]>()
  for (const other of theirs) {
    const origin = hints.isTrusted(other.start) ? (hints.at(other) ?? hints.at(bodyOf(other))) : undefined
    const mapped = origin === undefined ? undefined : ours[lastAtMost(starts, hints.tokenFrom(origin))]
    if (
      mapped &&
      origin! <= bodyOf(mapped).start &&
      (origin! < bodyOf(mapped).start ||
        mapped.node.type !== 'ArrowFunctionExpression' ||
        bodyOf(mapped).node.type === 'BlockStatement')
    )
      append(claims, mapped, other)
    for (const leaf of [labelOf(other), ...other.children.slice(1, -1)]) {
      const named = leaf?.mate && functionNamedBy(leaf.mate)
      if (named) append(claims, named, other)
    }
  }

  const open = ours.filter(part => !part.mate).reverse()
  const isFree = (other: Part): boolean => free.has(other) && !other.mate
  for (const part of open) {
    const claimed = claims.get(part)?.filter(isFree) ?? []
    const body = bodyOf(part)
    const around = wrappersOf(match, body).filter(isFree)
    const other =
      body.high < 0
        ? claimed.find(each => bodyOf(each).paired === 0 || isConstructor(part))
        : around.find(each => claimed.includes(each))
    // An async function or a generator may have been lowered to several, of which the innermost runs its body.
    if (other) pair(part, part.word === other.word ? other : (around[0] ?? coroutineIn(match, other) ?? other))
  }
  for (const part of open) {
    if (part.mate) continue
    const around = wrappersOf(match, bodyOf(part)).filter(
      other => isFree(other) && (part.covers(other) || isConstructor(part)),
    )
    const isOnlyOne = around.length === 1 || (around.length > 0 && (part.word !== '' || isConstructor(part)))
    if (isOnlyOne) pair(part, around[0])
  }
  for (const part of ours)
    if (part.mate && isOverwritten(match, part)) for (const each of partsIn(source, part)) unpair(each)
}

const isConstructor = ({ parent }: Part): boolean => 'kind' in parent!.node && parent!.node.kind === 'constructor'

function functionNamedBy(leaf: Part): Part | undefined {
  const { parent } = leaf
  if (isFunction(parent!)) return parent
  const holder = parent!.kind === 'MemberExpression' ? parent!.parent! : parent!
  const value = holder.children[1]
  return value && isFunction(value) && labelOf(value) === leaf ? value : undefined
}

/** The script's functions around all that is paired in `body`, from the inside out. */
function wrappersOf(match: Match, body: Part): Part[] {
  const image = body.high < 0 ? undefined : imageOf(match, body)
  const around: Part[] = []
  for (let each = image?.owner; each?.parent && around.length < MAX_WRAPPERS; each = each.owner) {
    if (each.mate && !body.holds(each.mate)) break
    if (isFunction(each)) around.push(each)
  }
  return around
}

/** The one function in `outer` that runs a lowered body. */
function coroutineIn(match: Match, outer: Part): Part | undefined {
  const inner = [...partsIn(match.script, outer)].filter(isFunction)
  const step = inner.find(each => roleOf(match, each) === 'step')
  const found = step?.owner ?? inner.find(({ word }) => word.endsWith('*'))
  return found?.mate ? undefined : found
}

/** Whether only the head of a function is left, before a body of somebody else's. */
function isOverwritten(match: Match, part: Part): boolean {
  const body = bodyOf(part)
  if (body.paired > 0 || !body.works || isConstructor(part) || bodyOf(part.mate!).leaves === 0) return false
  if (match.folds || part.word !== part.mate!.word) return false
  const isKept = (each: Part): boolean =>
    (each.isStatement && each.mate !== undefined) || match.compilers.some(({ dissolves }) => dissolves?.(each.node))
  return ![...partsIn(match.source, body)].some(isKept)
}

// Pairs functions. A compiler may put several around one body, so the name, the parameters and the map choose among them.
import { append, lastAtMost } from '../../arrays/search.ts'
import { bodyOf, type Part, partsIn } from '../trees/part.ts'
import { imageOf } from './holders.ts'
import { type Match, pair, unpair } from './match.ts'

/** How many functions a compiler may put around one body. */
const MAX_WRAPPERS = 6

const isFunction = ({ kind }: Part): boolean => kind === 'Function'

/** The words that name a function: its own name, and the key or variable that it is the value of. */
export function labelsOf({ children: [name], parent, slot }: Part): Part[] {
  const isValue = slot === 1 && /^(?:Property|MethodDefinition|Field|VariableDeclarator|Assignment)/.test(parent!.kind)
  const target = isValue ? parent!.children[0] : undefined
  const last = target?.kind === 'MemberExpression' ? target.children[1] : target
  return [last, name].filter((each): each is Part => each?.kind === 'Word')
}

export function roleOf({ compilers }: Match, fn: Part): 'step' | 'inline' | undefined {
  for (const compiler of isFunction(fn) ? compilers : []) {
    const role = compiler.roleOf?.(fn.node, fn.parent!.node)
    if (role) return role
  }
  return undefined
}

export function pairFunctions(match: Match): void {
  const { source, script, hints } = match
  const ours = source.filter(isFunction)
  const open = ours.filter(part => !part.mate).reverse()
  const free = new Set(
    script.filter(part => isFunction(part) && !part.mate && !roleOf(match, part) && !hints.isForeign(part)),
  )
  const isFree = (other: Part): boolean => free.has(other) && !other.mate
  const claims = claimsOn(match, ours, free)
  for (const part of open) {
    const claimed = claims.get(part)?.filter(isFree) ?? []
    const around = wrappersOf(match, part).filter(isFree)
    const other =
      around.length === 0 && bodyOf(part).high < 0
        ? claimed.find(each => part.covers(bodyOf(each)) || isConstructor(part))
        : around.find(each => claimed.includes(each))
    // An async function or a generator may have been lowered to several, of which the innermost runs its body.
    if (other)
      pair(
        part,
        part.word === other.word ? other : (coroutineIn(match, around[0] ?? other, part) ?? around[0] ?? other),
      )
  }
  for (const part of open) {
    // A constructor may have been given the class's fields.
    const isOwn = (other: Part): boolean => isFree(other) && (part.covers(other) || isConstructor(part))
    const around = part.mate ? [] : wrappersOf(match, part).filter(isOwn)
    if (around.length === 1 || (around.length > 1 && (part.word !== '' || isConstructor(part)))) pair(part, around[0])
  }
}

/** A plugin may keep the head of a function, or its place, and put a stub there. */
export function unpairOverwritten(match: Match): void {
  for (const part of match.source.filter(isFunction))
    if (part.mate && isOverwritten(match, part)) for (const each of partsIn(match.source, part)) unpair(each)
}

/** For each function of the source, those of the script whose head points to it. */
function claimsOn({ hints }: Match, ours: Part[], theirs: Set<Part>): Map<Part, Part[]> {
  const starts = ours.map(headStartOf)
  const byLabel = new Map(ours.flatMap(part => labelsOf(part).map(label => [label, part] as const)))
  const claims = new Map<Part, Part[]>()
  for (const other of theirs) {
    const brace = bodyOf(other).node.type === 'BlockStatement' ? hints.at(bodyOf(other)) : undefined
    const origin = hints.isTrusted(other.start) ? (hints.at(other) ?? brace) : undefined
    const mapped = origin === undefined ? undefined : ours[lastAtMost(starts, hints.tokenFrom(origin))]
    // An arrow's value begins where its body does.
    const headEnd = mapped && bodyOf(mapped).start - Number(bodyOf(mapped).node.type !== 'BlockStatement')
    if (mapped && origin! <= headEnd!) append(claims, mapped, other)
    for (const { mate } of labelsOf(other)) if (byLabel.has(mate!)) append(claims, byLabel.get(mate!)!, other)
    for (const { mate } of other.children.slice(1, -1))
      if (mate && isFunction(mate.owner)) append(claims, mate.owner, other)
  }
  return claims
}

function headStartOf({ parent, start }: Part): number {
  const { node } = parent!
  const isMethod =
    node.type === 'MethodDefinition' || (node.type === 'Property' && (node.method || node.kind !== 'init'))
  return isMethod ? node.start : start
}

const isConstructor = ({ parent }: Part): boolean => 'kind' in parent!.node && parent!.node.kind === 'constructor'

/** The script's functions around all that is paired in a body, or else in a parameter, from the inside out. */
function wrappersOf(match: Match, fn: Part): Part[] {
  const inside = fn.children.findLast((child, slot) => slot > 0 && child.high >= 0)
  const image = inside && imageOf(match, inside)
  const around: Part[] = []
  for (let each = image; each?.parent && around.length < MAX_WRAPPERS; each = each.owner) {
    if (!isFunction(each)) continue
    if (each.mate && !fn.holds(each.mate)) break
    around.push(each)
  }
  return around
}

/** For a function of whose body nothing is paired: the one function in `outer` that runs that body now. */
function coroutineIn(match: Match, outer: Part, part: Part): Part | undefined {
  if (bodyOf(part).high >= 0) return undefined
  const inner = [...partsIn(match.script, outer)].filter(each => isFunction(each) && bodyOf(each).paired === 0)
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
    (each.isStatement && each.mate !== undefined) ||
    (each.works && match.compilers.some(({ dissolves }) => dissolves?.(each.node)))
  return ![...partsIn(match.source, body)].some(isKept)
}

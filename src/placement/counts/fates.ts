// What became of the code that has no partner: it was removed, it was folded into its neighbours, or nobody can tell.
import { append } from '../../arrays/search.ts'
import { constantOf } from '../../flow/constants.ts'
import { labelOf } from '../pairing/functions.ts'
import { counterparts, gapsOf } from '../pairing/gaps.ts'
import type { Match } from '../pairing/match.ts'
import { bodyOf, isDecision, type Part, partsIn } from '../trees/part.ts'
import { acts, calledAtOnce } from '../trees/summary.ts'

export const Fate = {
  /** It runs, whether or not code is left of it. */
  kept: 0,
  /** A constant rules it out. */
  dead: 1,
  removed: 2,
  unknown: 3,
  /** Its code serves an equal statement too, so the count of that code is not its own. */
  shared: 4,
} as const

export interface Fates {
  /** By index. What is in a part that is not kept has that part's fate. */
  of: Uint8Array
  /** Whether a part's value is always truthy, or always falsy. */
  truth: (boolean | undefined)[]
}

export function fatesOf(match: Match, text: string): Fates {
  const { source, folds } = match
  const truth = truthsOf(source)
  const of = new Uint8Array(source.length)
  const set = (part: Part, fate: number): void => void of.fill(fate, part.index, part.last + 1)
  for (const part of source) if (of[part.index] === Fate.kept && isRuledOut(part, truth)) set(part, Fate.dead)

  const dissolves = (part: Part): boolean => match.compilers.some(compiler => compiler.dissolves?.(part.node))
  /** Whether a part has live code that no compiler may drop without a trace. */
  const works = new Uint8Array(source.length)
  const hasMate = new Uint8Array(source.length)
  const isDissolved = new Uint8Array(source.length)
  for (let index = source.length - 1; index >= 0; index--) {
    const part = source[index]
    if (part.mate && part.kind !== 'Block' && part.kind !== 'Nothing') hasMate[index] = 1
    if (!part.mate && part.paired === 0 && dissolves(part)) [works[index], isDissolved[index]] = [0, 1]
    else if (acts(part) && !(folds && isPure(part))) works[index] = 1
    const callee = calledAtOnce(part)
    if (callee && folds)
      works[index] = Number(
        part.children.some(child => works[child.index]) || callee.children.some(child => works[child.index]),
      )
    if (of[index] === Fate.dead || part.kind === 'Function' || !part.works) works[index] = 0
    if (!part.parent) continue
    works[part.parent.index] |= works[index]
    hasMate[part.parent.index] |= hasMate[index]
    if (part.kind !== 'Function') isDissolved[part.parent.index] |= isDissolved[index]
  }

  const isNamedElsewhere = usesOf(match, hasMate)
  const mayBeThere = leftoversOf(match)
  const twinsOf = folds ? twinsIn(match, text) : () => []
  for (const part of source) {
    const { index, kind } = part
    if (of[index] !== Fate.kept || !part.parent) continue
    if (kind === 'Function' && !part.mate) {
      const body = bodyOf(part)
      const isCopied = body.paired > 0 && [...partsIn(source, body)].some(each => match.copied.has(each))
      const label = labelOf(part)
      if (calledAtOnce(part.parent) === part && (folds || hasMate[body.index])) continue
      const mayBeInlined = folds && !works[body.index] && (label?.role !== 'binding' || isNamedElsewhere(label))
      if (isCopied || mayBeInlined) of.fill(Fate.unknown, index + 1, part.last + 1)
      else if (!hasMate[body.index]) of.fill(mayBeThere(part) ? Fate.unknown : Fate.removed, index + 1, part.last + 1)
      continue
    }
    if (hasMate[index] || kind === 'Block' || kind === 'Nothing' || kind === 'Function') continue
    const isOutermost = hasMate[part.parent.index] || part.parent.kind === 'Block'
    const isItem = part.isStatement || kind === 'VariableDeclarator' || kind === 'Field'
    const twins =
      isOutermost && (isItem || isDecision(part.parent)) ? twinsOf(part).filter(twin => hasMate[twin.index]) : []
    if (
      twins.length > 0 &&
      (works[index] ||
        /^(?:Return|Break|Continue)/.test(kind) ||
        part.parent.kind !== 'Block' ||
        part.parent.parent?.kind === 'IfStatement')
    ) {
      for (const each of [part, ...twins]) set(each, Fate.shared)
    } else if (isItem) {
      const isFolded = folds
        ? part.owner.parent || isUsed(part, isNamedElsewhere)
        : isDissolved[index] || isLeftToOthers(part)
      if (works[index] || !isFolded) set(part, mayBeThere(part) ? Fate.unknown : Fate.removed)
    } else if (isOutermost && works[index] && !isDissolved[index]) {
      // Something else stands in its place, and is reached as often.
      const fate = mayBeThere(part) ? Fate.unknown : Fate.removed
      for (let at = index + 1; at <= part.last; at++) if (of[at] === Fate.kept) of[at] = fate
    }
  }
  return { of, truth }
}

/** A minifier drops a loop over nothing, and a pattern that binds nothing in use. */
const isPure = ({ kind }: Part): boolean => kind === 'ArrayPattern'

/** An arrow's value is returned as long as the arrow is there. */
const isLeftToOthers = ({ parent, node }: Part): boolean =>
  parent!.node === node && parent!.parent?.kind === 'Function' && parent!.parent.mate !== undefined

function isUsed(part: Part, isNamedElsewhere: (name: Part) => boolean): boolean {
  if (part.kind === 'VariableDeclaration') return part.children.some(child => isUsed(child, isNamedElsewhere))
  return part.kind === 'VariableDeclarator' && isNamedElsewhere(part.children[0])
}

function truthsOf(source: Part[]): (boolean | undefined)[] {
  const truth: (boolean | undefined)[] = Array.from(source, () => undefined)
  for (let index = source.length - 1; index >= 0; index--) {
    const { kind, node, word, children, role } = source[index]
    const [first, second, third] = children.slice(0, 3).map(child => truth[child.index])
    if (role === 'literal')
      truth[index] = word === 'undefined' && node.type !== 'Literal' ? false : mapped(constantOf(node))
    else if (/^(?:Function|Class|ArrayExpression|ObjectExpression)$/.test(kind)) truth[index] = true
    else if (kind === 'SequenceExpression') truth[index] = truth[children.at(-1)!.index]
    else if (word === '!') truth[index] = first === undefined ? undefined : !first
    else if (kind === 'ConditionalExpression')
      truth[index] = first === undefined ? (second === third ? second : undefined) : first ? second : third
    else if (kind === 'LogicalExpression') {
      const skips = skipsRight(source[index], truth)
      truth[index] =
        skips === undefined
          ? word !== '??' && second === (word === '||')
            ? second
            : undefined
          : skips
            ? first
            : second
    }
  }
  return truth
}

const mapped = (known: { value: unknown } | undefined): boolean | undefined => known && Boolean(known.value)

/** Whether a logical operator always, or never, leaves out its right side. */
function skipsRight({ word, children: [left] }: Part, truth: Fates['truth']): boolean | undefined {
  const known = truth[left.index]
  if (word !== '??') return known === undefined ? undefined : known === (word === '||')
  const nullish = isNullish(left, truth)
  return nullish === undefined ? undefined : !nullish
}

function isNullish(value: Part, truth: Fates['truth']): boolean | undefined {
  for (let part = value; ;) {
    const { kind, word, children, node } = part
    if (truth[part.index]) return false
    if (part.role === 'literal' && truth[part.index] === false) return word === 'null' || word === 'undefined'
    if (word === '!' || kind === 'BinaryExpression' || node.type === 'TemplateLiteral') return false
    const decided = kind === 'ConditionalExpression' ? truth[children[0].index] : undefined
    if (decided !== undefined) part = children[decided ? 1 : 2]
    else if (kind === 'SequenceExpression') part = children.at(-1)!
    else if (kind !== 'LogicalExpression') return undefined
    else if (word === '??' && children[1].role === 'literal' && isNullish(children[1], truth) === false) return false
    else {
      const skips =
        children[0].kind === 'LogicalExpression' && part.last - part.index > 64 ? undefined : skipsRight(part, truth)
      if (skips === undefined) return undefined
      part = children[skips ? 0 : 1]
    }
  }
}

/** Whether a constant decides how a decision goes: to its first arm, or right operand, or past it. */
export function outcomeOf(decision: Part, truth: Fates['truth']): boolean | undefined {
  if (decision.kind !== 'LogicalExpression') return truth[decision.children[0].index]
  const skips = skipsRight(decision, truth)
  return skips === undefined ? undefined : !skips
}

function isRuledOut({ parent, slot }: Part, truth: Fates['truth']): boolean {
  if (parent?.kind === 'Loop') return slot > 1 && truth[parent.children[1].index] === false
  return parent !== undefined && slot > 0 && isDecision(parent) && outcomeOf(parent, truth) === (slot === 2)
}

/** Whether a variable is read by a statement of which something is left. */
function usesOf({ source }: Match, hasMate: Uint8Array): (name: Part) => boolean {
  let used: Set<string> | undefined
  return name => {
    if (!used) {
      used = new Set()
      const isLeft = new Uint8Array(source.length)
      for (const part of source) {
        isLeft[part.index] =
          part.isStatement && !part.owner.mate
            ? hasMate[part.index]
            : part.kind === 'Function'
              ? hasMate[part.index]
              : part.parent
                ? isLeft[part.parent.index]
                : 1
        if (part.role === 'variable' && isLeft[part.index]) used.add(part.alias)
      }
    }
    return used.has(name.alias)
  }
}

/** A minifier joins two arms that say the same. */
function twinsIn({ source }: Match, text: string): (part: Part) => Part[] {
  const byHash = new Map<string, Part[]>()
  const keyOf = (part: Part): string => `${part.owner.index} ${part.hash}`
  for (const part of source)
    if (part.isStatement || (part.parent?.kind === 'ConditionalExpression' && part.slot > 0))
      append(byHash, keyOf(part), part)
  const textOf = ({ start, end }: Part): string => text.slice(start, end).replace(/[\s;]/g, '')
  return part => {
    const group = byHash.get(keyOf(part)) ?? []
    const at = group.length > 1 ? group.indexOf(part) : -1
    if (at < 0) return []
    const same = (each: Part): boolean => each.mate !== undefined || each.paired > 0
    return [group.slice(Math.max(0, at - 32), at).findLast(same), group.slice(at + 1, at + 33).find(same)].filter(
      (twin): twin is Part => twin !== undefined && textOf(twin) === textOf(part) && areNeighbours(part, twin),
    )
  }
}

/** Only the arms of one chain of decisions, and what follows it, are joined. */
function areNeighbours(part: Part, twin: Part): boolean {
  const chainOf = (each: Part): Part => {
    while (
      each.parent &&
      (isDecision(each.parent) ||
        (each.parent.kind === 'Block' && /^(?:If|Switch)/.test(each.parent.parent?.kind ?? '')) ||
        each.parent.kind === 'SwitchStatement')
    )
      each = each.parent
    return each
  }
  const [first, second] = [chainOf(part), chainOf(twin)]
  return (first !== part || second !== twin) && first.parent === second.parent
}

/** Whether the script has unexplained code that may be `part`. */
function leftoversOf(match: Match): (part: Part) => boolean {
  const { source, script, hints } = match
  let known: ReturnType<typeof survey> | undefined
  function survey() {
    const free = script.filter(part => !part.mate && part.paired === 0 && !hints.isForeign(part))
    const doubted = free.filter(part => !hints.isTrusted(part.start))
    return {
      gapAt: gapsOf(source),
      counterpartsOf: counterparts(match),
      hashes: new Set(doubted.map(({ hash }) => hash)),
      words: new Set(doubted.filter(part => part.kind === 'Word').map(({ word }) => word)),
    }
  }
  const isReplaced = match.compilers.some(compiler => compiler.replacesBodies)
  return part => {
    if (isReplaced) return false
    const { gapAt, counterpartsOf, hashes, words } = (known ??= survey())
    if (hashes.has(part.hash)) return true
    const gaps = counterpartsOf(gapAt(part.index))
    const near = gaps.flatMap(([after, before]) => script.slice(after + 1, Math.min(before, after + MAX_NEAR)))
    const free = near.filter(other => !other.mate && other.paired === 0 && !hints.isForeign(other))
    const isMappedInside = (other: Part): boolean => {
      const origin = other.kind === 'Word' && hints.isTrusted(other.start) ? (hints.at(other) ?? -1) : -1
      return part.start < origin && origin < part.end && hints.wordFrom(origin)?.start === origin
    }
    if (free.filter(isMappedInside).length > 1) return true
    const doubted = free.filter(other => !hints.isTrusted(other.start))
    if (
      part.kind !== 'ExpressionStatement' &&
      part.isStatement &&
      doubted.some(({ kind }) => kind === part.kind) &&
      part.kind !== 'Function'
    )
      return true
    let weight = 0
    for (const each of partsIn(source, part)) if (each.kind === 'Word' && words.has(each.word)) weight += each.weight
    return part.weight === 0 ? doubted.some(({ isLeaf }) => isLeaf) : weight * 2 > part.weight
  }
}

const MAX_NEAR = 200

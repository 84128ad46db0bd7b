// How the counts of a source's parts hang together, whatever the compiler did.
import { append } from '../../arrays/search.ts'
import type { Constants } from '../trees/constants.ts'
import { targetOf } from '../trees/jumps.ts'
import { bodyOf, isJump, type Part, type Tree } from '../trees/part.ts'
import { stepsOf } from '../trees/steps.ts'
import { acts, calledAtOnce, hasPlainParameters, isInstanceField } from '../trees/summary.ts'
import { Fate, type Fates } from './fates.ts'
import { bypassOf, entryOf, exitOf, spareOf } from './places.ts'
import type { Place, Solver } from './solver.ts'

export function relate(source: Tree, { fates, inlined }: Fates, constants: Constants, solver: Solver): void {
  const same = (a: Place, b: Place): void => solver.sum(a, b)
  const { breaks, continues } = jumpsOf(source, fates)
  for (const [fn, calls] of inlined) {
    const live = calls.filter(({ index }) => fates[index] !== Fate.dead && fates[index] !== Fate.removed)
    const made = live.map(({ children }) => exitOf(children.at(-1)!))
    // The spare place is for the calls that the function's partner still gets.
    solver.sum(entryOf(bodyOf(fn)), ...made, fn.mate ? spareOf(fn) : solver.nowhere)
    if (hasPlainParameters(fn)) for (const [at, call] of live.entries()) same(exitOf(call), made[at])
  }
  for (let index = 0; index < source.length; index++) {
    const part = source[index]
    const { kind, children } = part
    const [entry, exit, bypass] = [entryOf(part), exitOf(part), bypassOf(part)]
    const [first, second, third, fourth] = children
    const left = breaks.get(part) ?? []
    if (fates[index] === Fate.dead || fates[index] === Fate.removed || fates[index] === Fate.unknown) {
      if (fates[index] === Fate.dead) for (const place of [entry, exit]) same(place, solver.nowhere)
      else if (fates[index] === Fate.removed) same(exit, entry)
      if (fates[index] === Fate.dead) index = part.last
      continue
    }
    switch (kind) {
      case 'IfStatement':
      case 'ConditionalExpression':
        same(entryOf(first), entry)
        solver.sum(exitOf(first), entryOf(second), entryOf(third))
        solver.sum(exit, exitOf(second), exitOf(third))
        if (!second.works && !third.works && !hasJump(source, part)) same(exit, exitOf(first))
        break
      case 'LogicalExpression':
        same(entryOf(first), entry)
        solver.sum(exitOf(first), entryOf(second), bypass)
        solver.sum(exit, exitOf(second), bypass)
        if (constants.outcomeOf(part)) same(bypass, solver.nowhere)
        if (!second.works) same(exit, exitOf(first))
        break
      case 'Loop':
        same(entryOf(first), entry)
        solver.sum(entryOf(third), exitOf(fourth), ...(continues.get(part) ?? []))
        solver.sum(entryOf(second), exitOf(first), exitOf(third))
        solver.sum(exitOf(second), entryOf(fourth), bypass)
        if (second.kind === 'Nothing' || constants.isTruthy(second)) same(bypass, solver.nowhere)
        solver.sum(exit, bypass, ...left)
        if (!first.works)
          for (const place of [entry, entryOf(first), exitOf(first)])
            solver.cap(
              place,
              second.kind === 'Nothing' || constants.isTruthy(second) ? entryOf(fourth) : entryOf(second),
            )
        break
      case 'DoWhileStatement':
        solver.sum(entryOf(first), entry, spareOf(part))
        solver.sum(entryOf(second), exitOf(first), ...(continues.get(part) ?? []))
        solver.sum(exitOf(second), spareOf(part), bypass)
        if (constants.isTruthy(second) !== undefined)
          same(constants.isTruthy(second) ? bypass : spareOf(part), solver.nowhere)
        solver.sum(exit, bypass, ...left)
        solver.cap(entry, entryOf(first))
        break
      case 'Each':
        same(entryOf(second), entry)
        solver.sum(spareOf(part), exitOf(second), exitOf(third), ...(continues.get(part) ?? []))
        solver.sum(spareOf(part), entryOf(third), bypass)
        solver.sum(exit, bypass, ...left)
        break
      case 'LabeledStatement':
        same(entryOf(first), entry)
        solver.sum(exit, exitOf(first), ...left)
        break
      case 'SwitchStatement': {
        const cases = children.slice(1)
        same(entryOf(first), entry)
        for (const [at, each] of cases.entries())
          solver.sum(entryOf(each), bypassOf(each), at > 0 ? exitOf(cases[at - 1]) : solver.nowhere)
        solver.sum(spareOf(part), bypass, ...cases.map(bypassOf))
        if (cases.some(each => each.children[0].works)) solver.estimate(spareOf(part), exitOf(first))
        else same(spareOf(part), exitOf(first))
        const { passed, isExhaustive } = constants.clausesOf(part)
        for (const each of passed) same(bypassOf(each), solver.nowhere)
        if (isExhaustive) same(bypass, solver.nowhere)
        solver.sum(exit, bypass, cases.length > 0 ? exitOf(cases.at(-1)!) : solver.nowhere, ...left)
        break
      }
      case 'TryStatement':
        same(entryOf(first), entry)
        solver.sum(spareOf(part), exitOf(first), third.kind === 'Block' ? exitOf(third) : solver.nowhere)
        if (fourth.kind === 'Block') solver.estimate(entryOf(fourth), entry)
        if (fourth.works || hasJump(source, fourth)) solver.estimate(exit, spareOf(part))
        else same(exit, spareOf(part))
        break
      default: {
        let reached = entry
        for (const step of stepsOf(part)) {
          same(entryOf(step), reached)
          reached = exitOf(step)
        }
        if (/^(?:Return|Throw|Break|Continue)Statement$/.test(kind)) same(exit, solver.nowhere)
        else if (acts(part) || (part.works && stepsOf(part).length < children.length && kind !== 'SwitchCase'))
          solver.estimate(exit, reached)
        else same(exit, reached)
        const callee = calledAtOnce(part)
        if (callee && hasPlainParameters(callee)) same(entryOf(bodyOf(callee)), reached)
        else if (callee) solver.estimate(entryOf(bodyOf(callee)), reached)
        if (kind === 'ClassBody') relateFields(children.filter(isInstanceField), solver)
      }
    }
  }
}

function relateFields(fields: Part[], solver: Solver): void {
  for (let at = 1; at < fields.length; at++)
    solver.sum(entryOf(fields[at].children[1]), exitOf(fields[at - 1].children[1]))
}

/** Looks only at small parts, and takes a large one to have a jump. */
function hasJump(source: Tree, { index, last }: Part): boolean {
  return last - index > 200 || source.slice(index, last + 1).some(({ kind }) => /^(?:Return|Break|Continue)/.test(kind))
}

/** The places of the jumps to each statement. */
function jumpsOf(source: Tree, fates: Uint8Array): Record<'breaks' | 'continues', Map<Part, Place[]>> {
  const jumps = { breaks: new Map<Part, Place[]>(), continues: new Map<Part, Place[]>() }
  for (const part of source) {
    if (!isJump(part) || fates[part.index] === Fate.dead || fates[part.index] === Fate.removed) continue
    const target = targetOf(part)
    if (target) append(part.kind === 'BreakStatement' ? jumps.breaks : jumps.continues, target, entryOf(part))
  }
  return jumps
}

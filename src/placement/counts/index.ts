// Works out the count of every part of a source, once its tree is paired with the script's.
import { type Counter, LOADS, NEVER } from '../../flow/counters.ts'
import type { Flow } from '../../flow/flow.ts'
import type { AnyFunction } from '../../syntax/ast.ts'
import type { Match } from '../pairing/match.ts'
import type { Piece } from '../rules.ts'
import { bodyOf, type Part } from '../trees/part.ts'
import { relateConditions } from './conditions.ts'
import { Fate, fatesOf } from './fates.ts'
import { entryOf, exitOf, PLACES_PER_PART } from './places.ts'
import { read, readValues, type Script } from './readings.ts'
import { relate } from './relations.ts'
import { Solver } from './solver.ts'

export class Counts {
  #fates: Uint8Array
  #solver: Solver
  #decided: Set<Part>
  #isExact: boolean
  #flow: Flow

  constructor(match: Match, piece: Piece, text: string, script: Script) {
    const { source, constants } = match
    const judged = fatesOf(match, text)
    const fates = (this.#fates = judged.fates)
    const solver = (this.#solver = new Solver(script.flow.counters, source.length * PLACES_PER_PART))
    this.#isExact = script.isExact
    this.#flow = script.flow
    relate(source, judged, constants, solver)
    if (piece.entered !== undefined) solver.know(entryOf(source[0]), piece.entered)
    this.#decided = read(match, judged, script, solver)
    readValues(relateConditions(source, fates, constants, solver), script, solver)
    if (piece.script?.type === 'Program' && piece.source.type === 'Program')
      solver.knowAtLast(entryOf(source[0]), LOADS)
    solver.solve()
  }

  /** How often a part was begun, if that is known. Default mode overlooks throws here as it does everywhere. */
  of(part: Part): Counter | undefined {
    const fate = this.#fates[part.index]
    if (fate === Fate.dead || fate === Fate.removed) return NEVER
    const isGood = fate !== Fate.unknown && (this.#solver.isSure(entryOf(part)) || !this.#isExact)
    return isGood ? this.#solver.valueAt(entryOf(part)) : undefined
  }

  /** What the arms of a choice are checked against. If it was found whole, its condition may run at another time. */
  ofChoice(part: Part): Counter | undefined {
    const choice = [part, ...part.children].find(each => this.#decided.has(each) && each.start === part.start)
    return choice && this.of(choice) !== NEVER ? this.#solver.valueAt(exitOf(choice.children[0])) : this.of(part)
  }

  /** A counter that stays at zero if the part cannot have been reached. */
  boundOf(part: Part): Counter {
    let bound = this.#fates[part.index] === Fate.unknown ? undefined : this.#solver.boundAt(entryOf(part))
    for (let outer = part.parent; outer && bound === undefined; outer = outer.parent) {
      // What was inlined runs without a call of its partner.
      const isCalled = outer.kind === 'Function' && this.#fates[bodyOf(outer).index] === Fate.kept
      const calls = isCalled && outer.mate && this.#flow.callsOf(outer.mate.node as AnyFunction)
      if (calls) return calls
      // A declared function can be called from before the place where it stands, and from another clause.
      const isPassedBy =
        outer.node.type === 'FunctionDeclaration' || (outer.node.type === 'SwitchCase' && part.owner !== outer.owner)
      if (!isPassedBy) bound = this.of(outer)
    }
    return bound ?? LOADS
  }
}

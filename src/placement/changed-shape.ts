// Places the items of a source whose shape a compiler has changed: pair the two trees, then work out every count.
import { type Counter, LOADS, NEVER } from '../flow/counters.ts'
import { hasMarkers, hasMarkersAfterCalls, withoutMarkers } from '../flow/markers.ts'
import { importedNames } from '../outline/declarations.ts'
import { type Probe, ProbeKind } from '../outline/outline.ts'
import type { Span } from '../syntax/ast.ts'
import { Constants } from './counts/dead-code.ts'
import { Fate, fatesOf } from './counts/fates.ts'
import { read, type Script } from './counts/readings.ts'
import { entryOf, exitOf, PLACES_PER_PART, relate } from './counts/relations.ts'
import { Solver } from './counts/solver.ts'
import { isCoarse, MapHints, withoutRepeats } from './pairing/hints.ts'
import { pairTrees } from './pairing/index.ts'
import type { Match } from './pairing/match.ts'
import { type Compiler, type Division, type Piece, type Rewrite, type Task, UNKNOWN } from './rules.ts'
import { NO_SEGMENTS, type Segments } from './segments.ts'
import { type Declared, treeOf } from './trees/build.ts'
import { ownCodeOf } from './trees/bundle.ts'
import { namelessIn } from './trees/names.ts'
import type { Part } from './trees/part.ts'
import { summarise } from './trees/summary.ts'

/** For an unknown probe, `bound` is never reached unless the probe may be. */
export interface Found {
  counter: Counter
  bound?: Counter
}

const keyOf = ({ start, end }: Span): number => start * 2 ** 26 + end

const markers: Rewrite = node => {
  if (node.type !== 'ExpressionStatement') return withoutMarkers(node) === node ? undefined : withoutMarkers(node)
  return node.expression.type === 'ConditionalExpression' && withoutMarkers(node.expression).type === 'Literal'
    ? null
    : undefined
}

export class Matcher {
  #task: Task
  #compilers: Compiler[]
  #script: Script
  #segments: Segments
  #isCoarse: boolean
  #ownCode: Rewrite[]
  #imported: Map<string, string>
  #importedInScript: Map<string, string>

  constructor(task: Task, compilers: Compiler[], { pieces, ignoresMap }: Division) {
    const { flow, code, text, program } = task
    this.#task = task
    this.#compilers = compilers
    this.#script = { flow, isExact: hasMarkers(code), hasMarkersAfterCalls: hasMarkersAfterCalls(code) }
    this.#segments = ignoresMap ? NO_SEGMENTS : withoutRepeats(task.segments())
    this.#ownCode = ownCodeOf(this.#segments)
    this.#isCoarse = isCoarse(this.#segments, text)
    this.#imported = new Map(
      pieces.flatMap(({ source }) => (source.type === 'Program' ? [...importedNames(source)] : [])),
    )
    this.#importedInScript = importedNames(program)
  }

  /** Gives what was found for a probe, or nothing if the probe is not in the piece. */
  place(piece: Piece): (probe: Probe) => Found | undefined {
    const { flow, code, text, probes } = this.#task
    const compilers = this.#compilers
    const [blocks, others] = [new Map<number, Part>(), new Map<number, Part>()]
    const [unsetInSource, unsetInScript]: Declared[][] = [[], []]
    const source = treeOf(piece.source, {
      unset: unsetInSource,
      rewrites: compilers.flatMap(({ inSource }) => inSource ?? []),
      task: this.#task,
      imported: this.#imported,
      onNode(node, part) {
        const parts = part.kind === 'Block' ? blocks : others
        if (part.parent && !(part.kind === 'Block' && part.parent.kind === 'SwitchCase') && !parts.has(keyOf(node)))
          parts.set(keyOf(node), part)
      },
    })
    function partOf(probe: Probe): Part | undefined {
      if (probe.start === probe.end)
        return probe.branch < 0 ? undefined : others.get(keyOf(probes[probe.branch]))?.children[2]
      return (
        ((probe.kind === ProbeKind.call || probe.branch >= 0) && blocks.get(keyOf(probe))) || others.get(keyOf(probe))
      )
    }
    if (!piece.script) return probe => partOf(probe) && { counter: NEVER }
    const script = treeOf(piece.script, {
      unset: unsetInScript,
      rewrites: [...this.#ownCode, markers, ...compilers.flatMap(({ inScript }) => inScript ?? [])],
      task: this.#task,
      imported: this.#importedInScript,
    })
    const nameless = namelessIn([source, unsetInSource], [script, unsetInScript], this.#imported, this.#task.isBuilt)
    summarise(source, nameless.inSource)
    summarise(script, nameless.inScript)
    const match: Match = {
      source,
      script,
      compilers,
      hints: new MapHints(this.#segments, this.#isCoarse, code, text, source),
      folds: nameless.isMinified || compilers.some(({ folds }) => folds),
      confirmed: new Set(),
      copied: new Set(),
    }
    pairTrees(match)

    const constants = new Constants(source)
    const fates = fatesOf(match, constants, text)
    const solver = new Solver(flow.counters, source.length * PLACES_PER_PART)
    relate(source, fates, constants, solver)
    if (piece.entered !== undefined) solver.know(entryOf(source[0]), piece.entered)
    const decided = read(match, fates, this.#script, solver)
    if (piece.script.type === 'Program' && piece.source.type === 'Program') solver.knowAtLast(entryOf(source[0]), LOADS)
    solver.solve()

    const valueOf = (part: Part): Counter | undefined => {
      const fate = fates[part.index]
      if (fate === Fate.dead || fate === Fate.removed) return NEVER
      const isGood = fate !== Fate.unknown && (solver.isSure(entryOf(part)) || !this.#script.isExact)
      return isGood ? solver.valueAt(entryOf(part)) : undefined
    }
    function boundOf(part: Part): Counter {
      const own = fates[part.index] === Fate.unknown ? undefined : solver.boundAt(entryOf(part))
      if (own !== undefined) return own
      for (let outer = part.parent; outer; outer = outer.parent) {
        // A declared function can be called from before the place where it stands.
        const value =
          outer.node.type === 'FunctionDeclaration' || (outer.kind === 'SwitchCase' && part.owner !== outer.owner)
            ? undefined
            : valueOf(outer)
        if (value !== undefined) return value
      }
      return LOADS
    }
    return probe => {
      const part = partOf(probe)
      if (!part) return undefined
      // The arms of a choice that was found as a whole are right even if its condition is worked out at another time.
      const choice =
        probe.kind === ProbeKind.choice &&
        (decided.has(part) ? part : part.children.find(each => decided.has(each) && each.start === part.start))
      const counter = choice && valueOf(choice) !== NEVER ? solver.valueAt(exitOf(choice.children[0])) : valueOf(part)
      return counter === undefined ? { counter: UNKNOWN, bound: boundOf(part) } : { counter }
    }
  }
}

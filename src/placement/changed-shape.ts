// Places the items of a source whose shape a compiler has changed: pair the two trees, then work out every count.
import { type Counter, NEVER } from '../flow/counters.ts'
import { ANY_MARKER, isMarkerStatement, MARKER_AFTER_CALL, withoutMarkers } from '../flow/markers.ts'
import { importedNames } from '../outline/declarations.ts'
import { type Probe, ProbeKind } from '../outline/outline.ts'
import { Counts } from './counts/index.ts'
import type { Script } from './counts/readings.ts'
import { isCoarse, MapHints, withoutRepeats } from './pairing/hints.ts'
import { pairTrees } from './pairing/index.ts'
import type { Match } from './pairing/match.ts'
import { type Compiler, type Division, type Piece, type Rewrite, scriptHas, type Task } from './rules.ts'
import { NO_SEGMENTS, type Segments } from './segments.ts'
import { type Reading, treeOf } from './trees/build.ts'
import { ownCodeOf } from './trees/bundle.ts'
import { Constants } from './trees/constants.ts'
import { namelessIn } from './trees/names.ts'
import { PartsOfProbes } from './trees/probes.ts'
import { summarise } from './trees/summary.ts'

/** An unknown probe has a `bound`, which stays at zero if the probe cannot have been reached. */
export interface Found {
  counter: Counter
  bound?: Counter
}

const markers: Rewrite = node =>
  isMarkerStatement(node) ? null : withoutMarkers(node) === node ? undefined : withoutMarkers(node)

export class Matcher {
  #task: Task
  #compilers: Compiler[]
  #script: Script
  #segments: Segments
  #isCoarse: boolean
  #inSource: Omit<Reading, 'unset'>
  #inScript: Omit<Reading, 'unset'>

  constructor(task: Task, compilers: Compiler[], { pieces, ignoresMap }: Division) {
    const { flow, text, program } = task
    this.#task = task
    this.#compilers = compilers
    this.#script = {
      flow,
      isExact: scriptHas(task, ANY_MARKER),
      hasMarkersAfterCalls: scriptHas(task, MARKER_AFTER_CALL),
    }
    this.#segments = ignoresMap ? NO_SEGMENTS : withoutRepeats(task.segments())
    this.#isCoarse = isCoarse(this.#segments, text)
    const imported = new Map(
      pieces.flatMap(({ source }) => (source.type === 'Program' ? [...importedNames(source)] : [])),
    )
    this.#inSource = { task, imported, rewrites: compilers.flatMap(({ inSource }) => inSource ?? []) }
    const rewrites = [...ownCodeOf(this.#segments), markers, ...compilers.flatMap(({ inScript }) => inScript ?? [])]
    this.#inScript = { task, imported: importedNames(program), rewrites }
  }

  /** Gives what was found for a probe, or nothing if the probe is not in the piece. */
  place(piece: Piece): (probe: Probe) => Found | undefined {
    const { code, text, probes, isBuilt } = this.#task
    const parts = new PartsOfProbes(probes)
    const ours: Reading = { ...this.#inSource, unset: [], onNode: parts.add }
    const source = treeOf(piece.source, ours)
    if (!piece.script) return probe => parts.of(probe) && { counter: NEVER }

    const theirs: Reading = { ...this.#inScript, unset: [] }
    const script = treeOf(piece.script, theirs)
    const nameless = namelessIn([source, ours.unset], [script, theirs.unset], ours.imported, isBuilt)
    summarise(source, nameless.inSource)
    summarise(script, nameless.inScript)
    const match: Match = {
      source,
      script,
      constants: new Constants(source),
      compilers: this.#compilers,
      hints: new MapHints(this.#segments, this.#isCoarse, code, text, source),
      folds: nameless.isMinified || this.#compilers.some(({ folds }) => folds),
      confirmed: new Set(),
      copied: new Set(),
    }
    pairTrees(match)

    const counts = new Counts(match, piece, text, this.#script)
    return probe => {
      const part = parts.of(probe)
      if (!part) return undefined
      const counter = probe.kind === ProbeKind.choice ? counts.ofChoice(part) : counts.of(part)
      return counter === undefined ? { counter: NEVER, bound: counts.boundOf(part) } : { counter }
    }
  }
}

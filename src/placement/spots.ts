// Follows each probe by itself to the code that it became. place.ts deals with those that lead nowhere.
import type { Counter } from '../flow/counters.ts'
import type { Flow, Owner } from '../flow/flow.ts'
import { type Probe, ProbeKind } from '../outline/outline.ts'
import type { Positions } from './positions.ts'
import { isWordCode } from '../syntax/words.ts'

export interface Spot {
  counter: Counter
  /** Whether it rests only on a paired token that may be anybody's, such as a bracket. */
  isGuess?: boolean
}

const OPTIONAL_CHAIN = /[\w$]+!?\?\./y
const RETURN = /return\b[\s(]*/y
const CALL = /[\w$]+\(/y

export function spotsOf(probes: Probe[], text: string, positions: Positions, flow: Flow): (Spot | undefined)[] {
  const heads = new Map<Owner, Probe>()

  /** To keep a function's name, esbuild passes it to a helper, and maps it at that call. */
  function wrappedAt(at: number): Owner | undefined {
    CALL.lastIndex = at
    return CALL.test(flow.text) ? flow.functionAt(flow.codeAt(CALL.lastIndex)) : undefined
  }

  function called(probe: Probe): Spot | undefined {
    return positions.find(probe.start, probe.end, (inScript, inSource) => {
      const at = flow.codeAt(inScript)
      const owner =
        flow.functionAt(at) ?? flow.functionAt(inScript) ?? (inSource === probe.start ? wrappedAt(at) : undefined)
      const other = owner && heads.get(owner)
      // A function that is a default value lies in another's head, as does what a compiler puts before it.
      if (!owner || (other && other.start < probe.start && probe.end <= other.end)) return undefined
      heads.set(owner, probe)
      return { counter: owner.entered }
    })
  }

  function reached({ start, end }: Probe, index: number, mayPair: boolean): Spot | undefined {
    return positions.find(start, end, (inScript, inSource, isPaired) => {
      if (isPaired && !mayPair) return undefined
      const at = flow.codeAt(inScript)
      // React Compiler gives a call the extent of the branch that it decides, which puts its bracket in the last arm.
      if (inSource === end - 1 && flow.text[at] === ')' && text[inSource] !== ')') return undefined
      // Oxc maps nothing of `() =>`, so the first position may lie in a body, which runs when it is called.
      const depth = inSource === start ? 0 : bodiesBegun(probes, index, inSource)
      const outermost = depth > 0 ? flow.bodiesAround(at)[depth - 1] : undefined
      // If that function is known already, the one that was written here has been inlined into it.
      if (outermost && !heads.has(outermost)) return { counter: flow.counterAt(outermost.start) }
      // For an old target `a?.b` becomes `a == null ? void 0 : a.b`, and only the second `a` may be mapped.
      OPTIONAL_CHAIN.lastIndex = inSource
      const beforeGuard = flow.nullGuards.has(at) && OPTIONAL_CHAIN.test(text) ? flow.nullGuards.get(at) : undefined
      const isDistinct = inSource === start && (isWordCode(text.charCodeAt(start)) || `'"`.includes(text[start]))
      return { counter: beforeGuard ?? flow.counterAt(at), isGuess: isPaired && !isDistinct }
    })
  }

  /** React Compiler works out the value before the `return`, if its cache lacks it. An early one becomes a `break`. */
  function returned({ start }: Probe): Spot | undefined {
    RETURN.lastIndex = start
    if (!RETURN.test(text)) return undefined
    return positions.find(start, RETURN.lastIndex + 1, (inScript, inSource, isPaired) => {
      const at = flow.codeAt(inScript)
      const isReturn =
        inSource === start
          ? flow.text.startsWith('return', at)
          : flow.text.endsWith('return ', at) || flow.text.startsWith('break bb', at)
      return isReturn && !isPaired ? { counter: flow.counterAt(at) } : undefined
    })
  }

  return probes.map((probe, index) => {
    if (probe.kind === ProbeKind.call) return called(probe)
    if (probe.kind === ProbeKind.component) {
      const component = flow.owners.findLast(owner => owner.isTopLevelDeclaration)
      return component && { counter: component.entered }
    }
    // Anything that is mapped in a function says more than the pairing of the bracket that opens it.
    const isFunction = probes[index + 1]?.kind === ProbeKind.call && probes[index + 1].start === probe.start
    return (
      (isFunction && !positions.isCoarse && reached(probe, index, false)) ||
      (flow.hasRenderCache && returned(probe)) ||
      reached(probe, index, true)
    )
  })
}

/** How many functions have begun their bodies between the start of a probe and `offset`. Their probes follow it. */
function bodiesBegun(probes: Probe[], index: number, offset: number): number {
  const { start } = probes[index]
  let count = 0
  for (let next = index + 1; next < Math.min(probes.length, index + MAX_PROBES_AHEAD); next++) {
    const probe = probes[next]
    if (probe.start < start || probe.start > offset) break
    if (probe.kind === ProbeKind.call && probe.end - 1 <= offset) count++
  }
  return count
}

const MAX_PROBES_AHEAD = 32

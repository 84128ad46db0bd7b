// Most compilers leave a file's shape as it is. Its items are then matched in order, and no source map is read.
import type { Program } from 'oxc-parser'
import { lastAtMost } from '../arrays/search.ts'
import type { Counter } from '../flow/counters.ts'
import type { Flow } from '../flow/flow.ts'
import { type Probe, ProbeKind } from '../outline/outline.ts'
import { type Skeleton, SkeletonWalk, Token } from '../outline/skeleton.ts'

/** The counter of each probe, if the script has the source's skeleton. It may have more statements at its top level. */
export function placeInSameShape(
  skeleton: Skeleton,
  probes: Probe[],
  program: Program,
  flow: Flow,
): Counter[] | undefined {
  const inScript = pointsInScript(skeleton, program)
  if (!inScript) return undefined
  const pointAt = pointFinder(skeleton)
  const counters: Counter[] = []
  for (let index = 0; index < probes.length; index++) {
    const { start, end, kind, branch } = probes[index]
    const isUnwrittenElse = start === end && kind === ProbeKind.reach
    const point = isUnwrittenElse ? pointAt(firstArmOf(probes, branch, index).start, 'first') : pointAt(start, 'last')
    const counter = isUnwrittenElse ? flow.skipped(inScript[point]) : flow.counterAt(inScript[point])
    if (point < 0 || counter === undefined) return undefined
    counters.push(counter)
  }
  return counters
}

function firstArmOf(probes: Probe[], branch: number, secondArm: number): Probe {
  let index = branch + 1
  while (index < secondArm && probes[index].branch !== branch) index++
  return probes[index]
}

/** Points that begin together are in order from the outside in. */
function pointFinder({ starts }: Skeleton): (start: number, which: 'first' | 'last') => number {
  return (start, which) => {
    const point = which === 'first' ? lastAtMost(starts, start - 1) + 1 : lastAtMost(starts, start)
    return starts[point] === start ? point : -1
  }
}

function pointsInScript({ tokens }: Skeleton, program: Program): number[] | undefined {
  const script = new SkeletonWalk(program, true)
  const found: number[] = []
  let next = 0
  for (const statement of program.body) {
    if (next === tokens.length) break
    script.tokens.length = script.starts.length = 0
    script.topLevel(statement)
    const foundBefore = found.length
    let at = next
    let point = 0
    for (const token of script.tokens) {
      if (token === tokens[at]) {
        if (token <= Token.value) found.push(script.starts[point])
        at++
      } else if (token <= Token.next && token !== Token.value) break
      if (token <= Token.value) point++
    }
    if (at > next && tokens[at - 1] === Token.next) next = at
    else found.length = foundBefore
  }
  return next === tokens.length ? found : undefined
}

// A minifier keeps what a program does. So code that is gone did not run, if it could not have run without doing work.
import type { Match } from '../pairing/match.ts'
import { isDecision, isJump, type Part } from '../trees/part.ts'
import { stepsOf } from '../trees/steps.ts'

/** By index: whether a part does some of its work whenever it is begun. `acts` says so of the part's own step. */
export function certainWork({ source, constants }: Match, acts: (part: Part) => boolean): Uint8Array {
  const must = new Uint8Array(source.length)
  const jumps = new Uint8Array(source.length)
  const does = (part: Part): boolean => must[part.index] === 1
  function inOrder(steps: Part[]): boolean {
    const end = steps.findIndex(step => jumps[step.index])
    return steps.slice(0, end < 0 ? undefined : end + 1).some(does)
  }
  function isCertain(part: Part): boolean {
    const { kind, children } = part
    const [first, second, third, fourth] = children
    if (isDecision(part)) {
      const outcome = constants.outcomeOf(part)
      return does(first) || ((outcome === false || does(second)) && (outcome === true || (!!third && does(third))))
    }
    switch (kind) {
      case 'Loop':
        return inOrder(second.kind === 'Nothing' || constants.isTruthy(second) ? [first, fourth] : [first, second])
      case 'TryStatement':
        return does(first) || does(fourth)
      case 'SwitchStatement': {
        const { passed, isExhaustive } = constants.clausesOf(part)
        return does(first) || (isExhaustive && children.slice(1).every(each => passed.has(each) || does(each)))
      }
      default:
        return acts(part) || inOrder(stepsOf(part))
    }
  }
  for (let index = source.length - 1; index >= 0; index--) {
    const part = source[index]
    jumps[index] = Number(isJump(part) || (part.kind !== 'Function' && part.children.some(child => jumps[child.index])))
    must[index] = Number(part.works && isCertain(part))
  }
  return must
}

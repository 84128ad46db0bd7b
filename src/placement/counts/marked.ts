import type { ConditionalExpression, Node } from 'oxc-parser'
import { constantOf } from '../../flow/constants.ts'
import { isExpressionMarker, isTruthMarker, withoutMarkers } from '../../flow/markers.ts'
import type { Part } from '../trees/part.ts'

interface Markers {
  /** The marker that counts the part's values. */
  truth?: ConditionalExpression
  /** Whether that is there because nothing reads the value. */
  isUnused?: boolean
  /** An offset that is reached as often as the part runs to its end. */
  after?: number
}

/** What the dense markers around a part of the script count. */
export function markersOn({ written, node }: Part): Markers {
  const markers: Markers = {}
  for (let outer: Node | null = written; outer && outer !== node;) {
    if (outer.type === 'SequenceExpression') outer = outer.expressions.at(-1)!
    else if (outer.type === 'ConditionalExpression' && isExpressionMarker(outer)) outer = outer.alternate
    else if (outer.type === 'ConditionalExpression' && isTruthMarker(outer)) {
      Object.assign(markers, { truth: outer, isUnused: constantOf(outer.alternate)!.value === 0, after: outer.end })
      outer = outer.test
    } else {
      const isAfterCall = outer.type === 'MemberExpression' && outer.object.type === 'ArrayExpression'
      if (isAfterCall && withoutMarkers(outer) !== outer) markers.after = outer.end - 1
      break
    }
  }
  return markers
}

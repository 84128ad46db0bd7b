import type { Node } from 'oxc-parser'
import { type Probe, ProbeKind } from '../../outline/outline.ts'
import type { Span } from '../../syntax/ast.ts'
import type { Part } from './part.ts'

/** No text is as long as 2 ** 26. */
const keyOf = ({ start, end }: Span): number => start * 2 ** 26 + end

/** Finds the part of a source that a probe stands for, by its span. Of parts with one span, the outermost holds. */
export class PartsOfProbes {
  #probes: Probe[]
  #blocks = new Map<number, Part>()
  #others = new Map<number, Part>()

  constructor(probes: Probe[]) {
    this.#probes = probes
  }

  add = (node: Node, part: Part): void => {
    const isBlock = part.kind === 'Block'
    const parts = isBlock ? this.#blocks : this.#others
    const hasProbe = part.parent && !(isBlock && part.parent.kind === 'SwitchCase')
    if (hasProbe && !parts.has(keyOf(node))) parts.set(keyOf(node), part)
  }

  of(probe: Probe): Part | undefined {
    const isUnwrittenElse = probe.start === probe.end && probe.branch >= 0
    if (isUnwrittenElse) return this.#others.get(keyOf(this.#probes[probe.branch]))?.children[2]
    // An arm or a body of one statement has the span of that statement.
    const mayBeBlock = probe.kind === ProbeKind.call || probe.branch >= 0
    return (mayBeBlock && this.#blocks.get(keyOf(probe))) || this.#others.get(keyOf(probe))
  }
}

// For a browser, Svelte compiles `{#if name}` on a prop to `if ($$props.name) $$render(consequent_3)`, and maps none of
// it. Such conditions are paired by name, and then by the order in which Svelte numbered them.
import type { Decision, Flow } from '../flow.ts'
import type { Probe } from '../outline.ts'
import { append } from '../search.ts'

const ON_PROP = /(?<=if \()\$\$props(?:\.([\w$]+)|\[[^\]\n]*\])\)[\s{]*\$\$render\(consequent(?:_(\d+))?/g

/** Server code leaves some blocks out, such as `{:catch}`. Code for a browser has them all. */
export function isForServer({ text }: Flow): boolean {
  return /\$\$(?:renderer|payload)\b/.test(text)
}

/** `conditions` are those that the map did not place. A condition's `arm` holds its rank in Svelte's order. */
export function decisionsOnProps(conditions: Probe[], text: string, flow: Flow): Map<Probe, Decision> {
  const compiled = Array.from(flow.text.matchAll(ON_PROP), ({ 1: name, 2: rank = '0', index }) => ({
    name,
    rank: Number(rank),
    decision: flow.decisionsAt(index).at(-1)!,
  })).sort((a, b) => a.rank - b.rank)
  const written = conditions
    .toSorted((a, b) => a.arm - b.arm)
    .map(probe => ({ probe, name: text.slice(probe.start, probe.end) }))

  // Props that were renamed share a group.
  const shared = new Set(compiled.map(({ name }) => name).filter(name => written.some(each => each.name === name)))
  const groupOf = (name: string): string => (shared.has(name) ? name : '')
  const probes = new Map<string, Probe[]>()
  const decisions = new Map<string, Decision[]>()
  for (const { name, probe } of written) append(probes, groupOf(name), probe)
  for (const { name, decision } of compiled) append(decisions, groupOf(name), decision)

  const paired = new Map<Probe, Decision>()
  for (const [group, own] of probes) {
    const theirs = decisions.get(group)
    if (theirs?.length === own.length) for (const [index, probe] of own.entries()) paired.set(probe, theirs[index])
  }
  return paired
}

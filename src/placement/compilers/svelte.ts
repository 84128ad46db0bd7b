// Svelte maps nothing of two kinds of `{#if name}`. For a browser, one on a prop becomes
// `if ($$props.name) $$render(consequent_3)`. For the server, one on a store becomes `if (store_get(…, '$name', name))`.
// They are paired by name, and then by the order in which Svelte finishes their first arms.
import type { Decision, Flow } from '../../flow/flow.ts'
import type { Probe } from '../../outline/outline.ts'
import { append } from '../../arrays/search.ts'

const ON_PROP = /(?<=if \()\$\$props(?:\.([\w$]+)|\[[^\]\n]*\])\)[\s{]*\$\$render\(consequent(?:_(\d+))?/g
const ON_STORE = /(?<=if \()[\w$]+\.store_get\([^,\n]*, ["']([\w$]+)["'], [^\n]*?\)\) \{/g

interface Compiled {
  name: string
  rank: number
  decision: Decision
}

export interface Unmapped {
  paired: Map<Probe, Decision>
  /** Conditions that are in the code, but cannot be told apart there. */
  lost: Probe[]
}

/** `conditions` are those that the map did not place. A condition's `arm` holds its rank in Svelte's order. */
export function pairUnmapped(conditions: Probe[], text: string, flow: Flow): Unmapped {
  const isForServer = /\$\$(?:renderer|payload)\b/.test(flow.text)
  const compiled = (isForServer ? onStores(flow) : onProps(flow)).sort((a, b) => a.rank - b.rank)
  const written = conditions
    .toSorted((a, b) => a.arm - b.arm)
    .map(probe => ({ probe, name: text.slice(probe.start, probe.end) }))

  // Props that were renamed share a group.
  const shared = new Set(compiled.map(({ name }) => name).filter(name => written.some(each => each.name === name)))
  const groupOf = (name: string): string => (isForServer || shared.has(name) ? name : '')
  const probes = new Map<string, Probe[]>()
  const decisions = new Map<string, Decision[]>()
  for (const { name, probe } of written) append(probes, groupOf(name), probe)
  for (const { name, decision } of compiled) append(decisions, groupOf(name), decision)

  const unmapped: Unmapped = { paired: new Map(), lost: [] }
  for (const [group, own] of probes) {
    const theirs = decisions.get(group)
    if (theirs?.length === own.length)
      for (const [index, probe] of own.entries()) unmapped.paired.set(probe, theirs[index])
    // Server code leaves some blocks out, such as `{:catch}`. Code for a browser has them all.
    else if (theirs || !isForServer) unmapped.lost.push(...own)
  }
  return unmapped
}

function onProps(flow: Flow): Compiled[] {
  return Array.from(flow.text.matchAll(ON_PROP), ({ 1: name, 2: rank = '0', index }) => ({
    name,
    rank: Number(rank),
    decision: flow.decisionsAt(index).at(-1)!,
  }))
}

function onStores(flow: Flow): Compiled[] {
  return [...flow.text.matchAll(ON_STORE)].flatMap(({ 0: match, 1: name, index }) => {
    const decision = flow.decisionsAt(index).at(-1)
    return decision?.firstArmEnd && isOneCall(match) ? [{ name, rank: decision.firstArmEnd, decision }] : []
  })
}

/** Whether the condition ends where the call that opens it does. */
function isOneCall(head: string): boolean {
  let depth = 0
  for (let at = head.indexOf('('); at < head.length; at++) {
    if (head[at] === '(') depth++
    else if (head[at] === ')' && --depth === 0) return head.slice(at + 1) === ') {'
  }
  return false
}

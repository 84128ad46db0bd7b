// Pairs the sites of a template with their copies in the script. Spelling comes first. Among sites that are spelt
// alike the map decides, and where it is silent, their order in one block.
import { append } from '../../arrays/search.ts'
import type { Span } from '../../syntax/ast.ts'
import type { MapEvidence } from './evidence.ts'
import { holdsItsParts, type Site, type Traits } from './sites.ts'

export interface Candidate extends Traits, Span {
  /** Rises with the place in the source, among candidates of one path and role. Copies of one site share it. */
  order?: number
}

/** The copies of each site: none if the compiler left it out. A site that is missing is unknown. */
export function locate<C extends Candidate>(sites: Site[], candidates: C[], map: MapEvidence): Map<Site, C[]> {
  const copies = new Map<Site, C[]>()
  const taken = new Set<C>()
  const ambiguous = new Set<Site>()
  const classes = groupedBy(sites, classOf)
  const spelt = outermost(candidates.filter(each => classes.has(classOf(each))))
  for (const [name, alike] of groupedBy(spelt, classOf)) {
    const { owners, isDoubtful } = shareOut(classes.get(name)!, alike, map)
    for (const [candidate, site] of owners) {
      append(copies, site, candidate)
      taken.add(candidate)
    }
    for (const site of classes.get(name)!) if (isDoubtful(site)) ambiguous.add(site)
  }

  const holders = [...taken].filter(({ kind }) => holdsItsParts(kind))
  const overlapsTaken = (each: C): boolean =>
    holders.some(other => holds(other, each) || (holdsItsParts(each.kind) && holds(each, other)))
  const lost = sites.filter(site => !copies.has(site) && !ambiguous.has(site))
  const spare = lost.length > 0 ? candidates.filter(each => !taken.has(each) && !overlapsTaken(each)) : []
  for (const site of lost) {
    const found = respelt(site, lost, spare, map)
    if (found.length > 0) copies.set(site, found)
  }
  const used = [...copies.values()].flat()
  const left = spare.filter(
    each => !used.some(other => other === each || (holdsItsParts(other.kind) && holds(other, each))),
  )
  for (const site of lost)
    if (!copies.has(site) && site.mayBeDropped && !left.some(each => mayBe(site, each, map))) copies.set(site, [])
  for (const site of ambiguous) {
    // No event fires on the server.
    if (site.isClientOnly && site.kind === 'function') copies.set(site, [])
    else copies.delete(site)
  }
  return copies
}

const classOf = ({ kind, spelling }: Traits): string => `${kind} ${spelling.join()}`
const settingOf = ({ path, role }: Traits): string => `${role} ${path}`
const holds = (outer: Span, inner: Span): boolean => outer.start <= inner.start && inner.end <= outer.end

function groupedBy<T, Key>(list: T[], keyOf: (each: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>()
  for (const each of list) append(groups, keyOf(each), each)
  return groups
}

function outermost<C extends Candidate>(candidates: C[]): C[] {
  let end = -1
  return candidates
    .toSorted(
      (a, b) => a.start - b.start || b.end - a.end || Number(holdsItsParts(a.kind)) - Number(holdsItsParts(b.kind)),
    )
    .filter(each => {
      if (each.end <= end) return false
      if (holdsItsParts(each.kind)) end = each.end
      return true
    })
}

/** The one of `sites` into which the map leads most often. */
function mappedSite(sites: Site[], targets: number[]): Site | undefined {
  const votes = sites.map(({ start, end }) => targets.filter(offset => start <= offset && offset < end).length)
  const most = Math.max(...votes)
  return most > 0 && votes.indexOf(most) === votes.lastIndexOf(most) ? sites[votes.indexOf(most)] : undefined
}

function shareOut<C extends Candidate>(
  sites: Site[],
  candidates: C[],
  map: MapEvidence,
): { owners: Map<C, Site>; isDoubtful(site: Site): boolean } {
  const owners = new Map<C, Site>()
  if (sites.length === 1 && candidates.length === 1)
    return { owners: owners.set(candidates[0], sites[0]), isDoubtful: () => false }
  const open: C[] = []
  for (const candidate of candidates) {
    const site = mappedSite(sites, map.targetsOf(candidate))
    if (site) owners.set(candidate, site)
    else open.push(candidate)
  }

  const bySetting = groupedBy(sites, settingOf)
  const doubtful = new Set<Site>()
  const strays: C[] = []
  for (const [setting, unmapped] of groupedBy(open, settingOf)) {
    const rivals = bySetting.get(setting) ?? []
    const all = candidates.filter(each => settingOf(each) === setting)
    const paired = inOrder(rivals, all, owners) ?? inOrder(withoutCopy(rivals, owners), unmapped, owners)
    if (paired) for (const [candidate, site] of paired) owners.set(candidate, site)
    else if (rivals.length > 0) for (const site of rivals) doubtful.add(site)
    else strays.push(...unmapped)
  }
  // A stray is the compiler's own code, unless a site is still without a copy.
  const wanting = withoutCopy(sites, owners).filter(site => !doubtful.has(site) && !site.isClientOnly)
  if (wanting.length === 1 && strays.length === 1) owners.set(strays[0], wanting[0])
  else if (strays.length > 0) for (const site of wanting) doubtful.add(site)
  return { owners, isDoubtful: site => doubtful.has(site) }
}

function withoutCopy<C>(sites: Site[], owners: Map<C, Site>): Site[] {
  const served = new Set(owners.values())
  return sites.filter(site => !served.has(site))
}

/** Nothing if the numbers differ, or if the result goes against what is `known`. */
function inOrder<C extends Candidate>(sites: Site[], candidates: C[], known: Map<C, Site>): [C, Site][] | undefined {
  const orders = [...new Set(candidates.map(({ order }) => order))].sort((a, b) => a! - b!)
  if (sites.length !== 1 && (orders.length !== sites.length || orders.includes(undefined))) return undefined
  const pairs = candidates.map((each): [C, Site] => [each, sites[sites.length === 1 ? 0 : orders.indexOf(each.order)]])
  return pairs.every(([candidate, site]) => (known.get(candidate) ?? site) === site) ? pairs : undefined
}

const namesOf = ({ spelling }: Traits): string[] => spelling.filter(word => !word.startsWith(' '))

/** The copies of a site to which a compiler has added words, or whose names a minifier has changed. */
function respelt<C extends Candidate>(site: Site, lost: Site[], spare: C[], map: MapEvidence): C[] {
  const fits = (rival: Site, candidate: C): boolean => {
    if (rival.kind !== candidate.kind) return false
    const targets = map.targetsOf(candidate)
    if (targets.filter(offset => rival.start <= offset && offset <= rival.end).length * 2 > targets.length) return true
    return (
      !rival.isClientOnly &&
      settingOf(rival) === settingOf(candidate) &&
      rival.spelling.every(word => candidate.spelling.includes(word))
    )
  }
  const fitting = outermost(spare.filter(each => fits(site, each)))
  return fitting.some(each => lost.some(rival => rival !== site && fits(rival, each))) ? [] : fitting
}

/** Whether a candidate that no site has taken keeps `site` from being called removed. */
function mayBe(site: Site, candidate: Candidate, map: MapEvidence): boolean {
  const targets = map.targetsOf(candidate)
  const inside = targets.filter(offset => site.start <= offset && offset < site.end)
  if (inside.length * 2 > targets.length) return true
  if (site.kind !== candidate.kind || site.isClientOnly) return false
  const names = namesOf(site)
  return names.filter(name => candidate.spelling.includes(name)).length * 2 > names.length
}

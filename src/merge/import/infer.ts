// Fills in the counts that another tool does not have, such as that of a private method, from the counts around them.
import type { Site, Stretch } from './sites.ts'

/** Gives the count of a site, or nothing if it cannot be known. To be made once the other tool's counts are set. */
export function inference(): (site: Site) => number | undefined {
  const counted = new Map<Stretch, Site[]>()
  const derived = new Map<Stretch, number>()

  function countedIn(stretch: Stretch): Site[] {
    if (!counted.has(stretch))
      counted.set(
        stretch,
        stretch.sites.filter(({ count }) => count !== undefined),
      )
    return counted.get(stretch)!
  }
  const atStart = (stretch: Stretch): number => countedIn(stretch)[0]?.count ?? derive(stretch)
  const atEnd = (stretch: Stretch): number => countedIn(stretch).at(-1)?.count ?? derive(stretch)

  function derive(stretch: Stretch): number {
    if (derived.has(stretch)) return derived.get(stretch)!
    // The two arms of a choice refer to each other.
    derived.set(stretch, NaN)
    const { within, plus, minus, otherwise = NaN } = stretch
    const sum = plus ? plus.reduce((total, each) => total + atEnd(each), 0) - (minus ? atStart(minus) : 0) : otherwise
    const count = Number.isNaN(sum) && within && atStart(within) === 0 ? 0 : Math.max(0, sum)
    derived.set(stretch, count)
    return count
  }

  return site => {
    if (site.count !== undefined) return site.count
    // Whatever reached a later site has passed this one, which is not certain of an earlier one.
    const count = countedIn(site.stretch).find(({ start }) => start >= site.start)?.count ?? atEnd(site.stretch)
    return Number.isNaN(count) ? undefined : count
  }
}

// Generated components, against counters that are put into their source. A longer sweep: test/proof/components/index.js.
import { expect, test } from 'vitest'
import { BUILDS, HOSTS, sweep } from '../proof/components/sweep.js'

// Not every seed is free of unknown items: docs/components.md lists the kinds that remain.
test.for([
  { release: 'new', exact: true, seeds: [2] },
  { release: 'old', exact: false, seeds: [3] },
])('the $release release of each compiler (exact: $exact)', { timeout: 900_000 }, async ({ release, ...options }) => {
  const { results, messages } = await sweep({ host: HOSTS[release], builds: Object.keys(BUILDS), ...options })
  expect(results.flatMap(({ name, wrong }) => wrong.map(each => `${name}: ${each}`))).toEqual([])
  expect(messages).toEqual([])
  for (const { items } of results) expect(items).toBeGreaterThan(0)
})

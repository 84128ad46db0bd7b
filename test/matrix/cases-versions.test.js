import { cases, describeCases } from '../support/cases.js'

const portable = cases.filter(spec => !spec.host && !spec.exact && !spec.needs && !spec.once)
for (const host of ['vitest4', 'vitest3']) describeCases(host, 'default', portable)

for (const [host, specs] of Map.groupBy(
  cases.filter(spec => spec.host),
  spec => spec.host,
)) {
  const plain = specs.filter(spec => !spec.exact)
  if (plain.length > 0) describeCases(host, 'default', plain)
  const marked = specs.filter(spec => spec.exact || !spec.once)
  if (marked.length > 0) describeCases(host, 'exact', marked)
}

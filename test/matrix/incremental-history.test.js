// TRUECOV_SWEEP=20 tries that many histories.
import { expect, test } from 'vitest'
import { History } from '../support/histories.js'
import { edit, full, incremental } from '../support/incremental.js'
import { config, Project } from '../support/project.js'

const STEPS = 8
const seeds = Array.from({ length: Number(process.env.TRUECOV_SWEEP) || 1 }, (_, seed) => seed)

test.for(seeds)('after every edit of history %i, the verdict and the counts are those of a full run', async seed => {
  const history = new History(seed)
  const settings = config({ pool: 'threads', coverage: { attribution: true, exact: seed % 4 === 3 } })
  const project = new Project(
    { ...history.changes(), 'vitest.config.mjs': settings },
    ['vitest5', 'vitest4', 'vitest3'][seed % 3],
  )
  await incremental(project)
  const edits = []
  let carried = 0
  for (let step = 0; step < STEPS; step++) {
    edits.push(`${history.edit()} and ${history.edit()}`)
    edit(project, history.changes())
    const [part, whole] = [await incremental(project), await full(project)]
    expect(whole.result.failed, whole.output).toEqual(history.failing())
    expect(part.result, `after ${edits.join(', ')}`).toEqual(whole.result)
    carried += whole.ran.length - part.ran.length
  }
  expect(carried).toBeGreaterThan(0)
})

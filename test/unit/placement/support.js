import { addMarkers } from '../../../src/flow/add-markers.ts'
import { toFileCoverage } from '../../../src/outline/record.ts'
import { packScript } from '../../../src/payload.ts'
import { runAll, WRAPPER } from '../../proof/programs/runner.js'
import { countModule, withSources } from '../../support/in-process.js'
import { dedent } from '../../support/project.js'
import { byLine } from '../../support/report.js'

/** Runs each `script` under real V8, and counts it for its `source`. The script has no source map. */
export async function countAs(cases, { exact }) {
  const codes = cases.map(({ script }) => (exact ? addMarkers(dedent(script)).toString() : dedent(script)))
  const runs = await runAll(codes, { counted: true })
  return withSources(async write => {
    const found = []
    for (const [index, code] of codes.entries()) {
      const shape = { length: WRAPPER.join(code).length, startOffset: WRAPPER[0].length }
      const module = { ...write(dedent(cases[index].source)), code }
      const { result, messages } = await countModule(module, packScript(runs[index].coverage, shape))
      found.push({
        ...byLine(toFileCoverage('', result.items, result.counts)),
        unknown: result.unknown ?? [],
        messages,
      })
    }
    return found
  })
}

// Puts together what a run, or the merge of several, has to report.
import { setsByLine } from '../attribution/lines.ts'
import { AttributionTable } from '../attribution/table.ts'
import { fingerprint } from '../fingerprint.ts'
import { relativePath } from '../paths.ts'
import type { Options } from './options.ts'
import type { Results } from './results.ts'
import { isStoredShard, mergeShards, type Outcome } from './shards.ts'
import type { Source } from './sources.ts'
import type { Tally } from './tally.ts'

export function outcomeOfRun(report: Map<Source, Float64Array | undefined>, tally: Tally, options: Options): Outcome {
  const results: Results = new Map(
    [...report].map(([{ path, outline }, counts]) => [path, { items: outline!, counts }]),
  )
  return {
    results,
    notices: tally.notices.drain(),
    attribution: options.attribution ? attribute([...report.keys()], tally) : undefined,
  }
}

function attribute(sources: Source[], { ledger, root }: Tally): AttributionTable {
  const table = new AttributionTable()
  for (const source of sources) {
    const tests = ledger
      .testsIn(source)
      .map(({ test, reached }) => ({ reached, test: { file: relativePath(root, test.path), project: test.project } }))
    const lines = setsByLine(source.outline!, source.text, table, index =>
      tests.filter(({ reached }) => reached(index)).map(({ test }) => test),
    )
    table.addFile(relativePath(root, source.path), fingerprint(source.text), lines)
  }
  return table
}

export async function outcomeOfBlobs(blobs: unknown[], tally: Tally, options: Options): Promise<Outcome> {
  const { notices } = tally
  const { results, attribution } = mergeShards(blobs.filter(isStoredShard), tally.root, notices)
  for (const blob of blobs.filter(each => !isStoredShard(each))) {
    // Another provider's blob holds a plain coverage map.
    if (blob)
      await (await import('../import/index.ts')).addData(results, JSON.parse(JSON.stringify(blob)), 'a blob', tally)
    else
      notices.gap(
        'a blob holds no coverage, so what ran in its shard is not counted.',
        'Run every shard with --coverage.',
      )
  }
  if (options.attribution && !attribution) {
    notices.warning('no shard recorded which tests ran each line.', 'Run the shards with coverage.attribution too.')
  }
  return { results, attribution, notices: notices.drain() }
}

/** Imports are added after a shard is stored, so that a merge counts them once. */
export async function withImports(outcome: Outcome, tally: Tally, options: Options): Promise<Outcome> {
  if (!options.import?.length) return outcome
  const [{ addImports }, { ownOutputs }] = await Promise.all([
    import('../import/index.ts'),
    import('../import/files.ts'),
  ])
  const results = new Map(outcome.results)
  await addImports(results, options.import, ownOutputs(options), tally)
  return { ...outcome, results, notices: [...outcome.notices, ...tally.notices.drain()] }
}

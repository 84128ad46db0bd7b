// Adds shards and outside data to a result.
import type { Engine } from '../counting/engine.ts'
import type { CoverageData } from '../counting/results.ts'
import type { ImportOptions } from './import/files.ts'
import { isStoredShard, mergeShards } from './shards.ts'

export async function dataOfBlobs(
  blobs: unknown[],
  engine: Engine,
  options: { attribution?: boolean },
): Promise<CoverageData> {
  const { notices } = engine
  const { results, attribution } = mergeShards(blobs.filter(isStoredShard), engine.root, notices)
  for (const blob of blobs.filter(each => !isStoredShard(each))) {
    // Another provider's blob holds a plain coverage map.
    if (blob)
      await (await import('./import/index.ts')).addData(results, JSON.parse(JSON.stringify(blob)), 'a blob', engine)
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
export async function withImports(data: CoverageData, engine: Engine, options: ImportOptions): Promise<CoverageData> {
  if (!options.import?.length) return data
  const [{ addImports }, { ownOutputs }] = await Promise.all([import('./import/index.ts'), import('./import/files.ts')])
  const results = new Map(data.results)
  await addImports(results, options.import, ownOutputs(options), engine)
  return { ...data, results, notices: [...data.notices, ...engine.notices.drain()] }
}

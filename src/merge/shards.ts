// What a shard stores in Vitest's blob, and how blobs are merged. Paths are relative to the root, because shards may
// run in different folders.
import fs from 'node:fs'
import { AttributionTable, type StoredAttribution } from '../counting/attribution/table.ts'
import type { Notice, Notices } from '../counting/notices.ts'
import { addResult, type CoverageData, type Results } from '../counting/results.ts'
import type { Items } from '../outline/items.ts'
import { relativePath, resolvePath } from '../paths.ts'
import { fingerprint } from '../syntax/fingerprint.ts'

const VERSION = 1

export interface ShardPosition {
  index: number
  count: number
}

interface Shard {
  position?: ShardPosition
  files: Record<string, Items & { fingerprint: string; counts?: number[]; unknown?: number[] }>
  notices: Notice[]
  attribution?: StoredAttribution
}

/** The shard is kept as text, which Vitest's blob format stores far faster than a tree of objects. */
export interface StoredShard {
  truecovShard: number
  json: string
}

export function storeShard(
  { results, notices, attribution }: CoverageData,
  root: string,
  textOf: (path: string) => string,
  position: Shard['position'],
): StoredShard {
  const files = [...results].map(([path, { items, counts, unknown }]) => {
    const { statementMap, fnMap, branchMap } = items
    const file = {
      statementMap,
      fnMap,
      branchMap,
      fingerprint: fingerprint(textOf(path)),
      counts: counts && Array.from(counts),
      unknown,
    }
    return [relativePath(root, path), file]
  })
  const shard: Shard = { position, files: Object.fromEntries(files), notices, attribution: attribution?.store() }
  return { truecovShard: VERSION, json: JSON.stringify(shard) }
}

export function isStoredShard(blob: unknown): blob is StoredShard {
  return typeof blob === 'object' && blob !== null && 'truecovShard' in blob
}

export function mergeShards(stored: StoredShard[], root: string, notices: Notices): Omit<CoverageData, 'notices'> {
  const shards = stored.flatMap((blob): Shard[] => {
    if (blob.truecovShard === VERSION) return [JSON.parse(blob.json)]
    notices.gap(
      `a blob holds coverage in format ${blob.truecovShard}, which this truecov cannot read, so it is left out.`,
      'Merge with the version of truecov that ran the shards.',
    )
    return []
  })
  const positions = shards.flatMap(({ position }) => position ?? [])
  checkPositions(positions, notices, '', 'Run it with --coverage --reporter=blob, and put its blob with the others.')

  const results: Results = new Map()
  const versions = new Map<string, string>()
  let attribution: AttributionTable | undefined
  for (const shard of shards) {
    for (const notice of shard.notices) notices.add(notice)
    for (const [name, { fingerprint: version, counts, unknown, ...items }] of Object.entries(shard.files)) {
      const path = resolvePath(root, name)
      if (!versions.has(name))
        versions.set(name, fs.existsSync(path) ? fingerprint(fs.readFileSync(path, 'utf8')) : version)
      if (versions.get(name) === version) addResult(results, path, { items, counts, unknown })
      else {
        notices.gap(
          `a shard ran another version of ${notices.name(path)}, so its counts for that file are left out.`,
          'Run every shard and the merge on the same commit.',
        )
        if (shard.attribution) delete shard.attribution.files[name]
      }
    }
    if (shard.attribution) (attribution ??= new AttributionTable()).merge(shard.attribution)
  }
  return { results, attribution }
}

/** Names the shards that are missing. `where` follows their numbers in the message. */
export function checkPositions(positions: ShardPosition[], notices: Notices, where: string, wayOut: string): void {
  for (const count of new Set(positions.map(position => position.count))) {
    const present = new Set(positions.filter(position => position.count === count).map(({ index }) => index))
    const missing = Array.from({ length: count }, (_, index) => index + 1).filter(index => !present.has(index))
    if (missing.length === 0) continue
    notices.gap(
      `there is no coverage from shard ${missing.map(index => `${index}/${count}`).join(', ')}${where}, so what ran there is not counted.`,
      wayOut,
    )
  }
}

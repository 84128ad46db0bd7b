// Adds up stored reports, each with a root of its own, as they apply to the files on disk.
import fs from 'node:fs'
import { AttributionTable, type StoredAttribution } from '../../counting/attribution/table.ts'
import type { Notices } from '../../counting/notices.ts'
import { addResult, type CoverageData, type Results } from '../../counting/results.ts'
import { normalizePath, relativePath, resolvePath } from '../../paths.ts'
import { checkPositions } from '../shards.ts'
import { fingerprintOf } from './locate.ts'
import type { OpenedReport } from './read.ts'

export interface LocatedReport {
  report: OpenedReport
  root: string
}

export function mergeReports(
  reports: LocatedReport[],
  root: string,
  notices: Notices,
  includes: (path: string) => boolean,
): Omit<CoverageData, 'notices'> {
  const results: Results = new Map()
  const versions = new Map<string, string | undefined>()
  let attribution: AttributionTable | undefined
  for (const { report, root: own } of reports) {
    for (const notice of report.notices)
      notices.add({ ...notice, message: notice.message.replace(/^truecov: /, () => `truecov: in ${report.name}: `) })
    const kept = new Map<string, string>()
    for (const [name, { fingerprint, items, counts, unknown }] of report.files) {
      const path = realPath(resolvePath(own, name))
      if (!includes(path)) continue
      if (!versions.has(path)) versions.set(path, fingerprintOf(path))
      const current = versions.get(path)
      if (current === fingerprint) {
        addResult(results, path, { items, counts, unknown })
        kept.set(name, relativePath(root, path))
        continue
      }
      notices.gap(
        current === undefined
          ? `${report.name} has counts for ${notices.name(path)}, which is not here or cannot be read, so they are left out.`
          : `${report.name} was made from another version of ${notices.name(path)}, so its counts for that file are left out.`,
        'Run those tests again on this commit, and build any generated sources here too.',
      )
    }
    if (!report.attribution) continue
    const moved = (name: string): string => relativePath(root, resolvePath(own, name))
    ;(attribution ??= new AttributionTable()).merge(rebased(report.attribution, kept, moved))
  }
  for (const own of new Set(reports.map(each => each.root))) {
    const positions = reports.flatMap(each => (each.root === own && each.report.shard) || [])
    const where = own === root ? '' : ` of ${notices.name(own)}`
    checkPositions(positions, notices, where, "Add that shard's reports folder to the inputs.")
  }
  return { results, attribution }
}

function rebased(
  stored: StoredAttribution,
  kept: Map<string, string>,
  moved: (name: string) => string,
): StoredAttribution {
  const files = Object.entries(stored.files).flatMap(([name, file]) =>
    kept.has(name) ? [[kept.get(name)!, file]] : [],
  )
  const tests = stored.tests.map(test => ({ ...test, file: moved(test.file) }))
  return { ...stored, tests, files: Object.fromEntries(files) }
}

/** Packages reach each other through links. */
export function realPath(path: string): string {
  try {
    return normalizePath(fs.realpathSync(path))
  } catch {
    return path
  }
}

// A changed file can be absent from a report that should have it: no test loaded it, or `changed` left it out.
import type { FileCoverageData } from 'istanbul-lib-coverage'
import type { Engine } from '../../counting/engine.ts'
import { toFileCoverage } from '../../outline/record.ts'
import { reasonOf } from '../../problem.ts'

/** Gives the items that a complete report would have for a file, if any. It rejects for one that cannot be read. */
export type ExpectedItems = (path: string) => Promise<FileCoverageData | undefined>

/** `isCandidate` stands in for the engine's own filter, where the results were made with another. */
export function expectedItems(engine: Engine, isCandidate?: (path: string) => boolean): ExpectedItems {
  const files = engine.files.unlimited ?? engine.files
  let listed: Promise<Set<string>> | undefined
  async function belongs(path: string): Promise<boolean> {
    if (!files.tracksUntested) return isCandidate ? isCandidate(path) : files.includes(path)
    // Before 5, Vitest matches a loaded file more loosely than it lists the others.
    return (await (listed ??= files.list().then(paths => new Set(paths)))).has(path)
  }
  return async path => {
    const source = (await belongs(path)) ? engine.sources.current(path) : undefined
    // A built file is reported as its sources.
    if (!source || engine.origins.builtFrom(source).length > 0) return undefined
    const outline = await engine.sources.outline(source)
    if (source.notice) throw new Error(reasonOf(source.notice.message).replace(/^truecov: |, so the file .*/g, ''))
    return outline && toFileCoverage(path, outline)
  }
}

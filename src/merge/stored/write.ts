import fs from 'node:fs'
import type { CoverageMap } from 'istanbul-lib-coverage'
import type { CoverageData } from '../../counting/results.ts'
import { readOnly } from '../../outline/record.ts'
import { folderOf, isAbsolutePath, relativePath } from '../../paths.ts'
import { REPORT_VERSION, type StoredReport, storeFile } from './format.ts'
import { rootToStore } from './locate.ts'

export interface ReportToStore extends Pick<StoredReport, 'scopes' | 'shard'> {
  map: CoverageMap
  data: CoverageData
  root: string
  textOf(path: string): string
}

/** One source on each line, so that only one is unpacked at a time. The file appears whole or not at all. */
export function writeStoredReport(target: string, { map, data, root, scopes, shard, textOf }: ReportToStore): void {
  const portable = (glob: string): string => (isAbsolutePath(glob) ? relativePath(root, glob) : glob)
  const head: Omit<StoredReport, 'files'> = {
    truecovReport: REPORT_VERSION,
    root: rootToStore(root, folderOf(target)),
    // Vitest excludes its own config and set-up files by their absolute paths.
    scopes: scopes.map(scope => ({
      ...scope,
      include: scope.include?.map(portable),
      exclude: scope.exclude.map(portable),
    })),
    shard,
    notices: data.notices,
    attribution: data.attribution?.store(),
  }
  fs.mkdirSync(folderOf(target), { recursive: true })
  const temporary = `${target}.${process.pid}.tmp`
  const file = fs.openSync(temporary, 'w')
  try {
    fs.writeFileSync(file, `${JSON.stringify(head).slice(0, -1)},"files":{`)
    for (const [index, path] of map.files().entries()) {
      const stored = storeFile(readOnly(map.fileCoverageFor(path).data), textOf(path), data.results.get(path)?.unknown)
      const key = JSON.stringify(relativePath(root, path))
      fs.writeFileSync(file, `${index > 0 ? ',' : ''}\n${key}:${JSON.stringify(stored)}`)
    }
    fs.writeFileSync(file, '\n}}\n')
  } catch (error) {
    fs.closeSync(file)
    fs.rmSync(temporary, { force: true })
    throw error
  }
  fs.closeSync(file)
  fs.renameSync(temporary, target)
}

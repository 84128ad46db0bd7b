import fs from 'node:fs'
import { resolvePath } from '../../paths.ts'
import { Problem } from '../../problem.ts'
import { REPORT_FILE } from './format.ts'
import { locateRoot } from './locate.ts'
import { realPath } from './merge.ts'
import { type OpenedFile, readReport } from './read.ts'

export interface StoredBaseline {
  /** By path in this checkout. Missing if there is nothing to compare with. */
  files?: Map<string, OpenedFile>
  /** What the user should know about the comparison. */
  caveat?: Problem
}

/** `given` names a reports folder or its truecov.json, from `root`. */
export function readBaseline(given: string, root: string): StoredBaseline {
  const isFile = fs.statSync(resolvePath(root, given), { throwIfNoEntry: false })?.isFile()
  const name = isFile ? given : `${given.replace(/[\\/]+$/, '')}/${REPORT_FILE}`
  const path = resolvePath(root, name)
  if (!fs.existsSync(path)) {
    throw new Problem(
      `the baseline ${name} does not exist, so nothing is compared.`,
      'Name the reports folder of an earlier run that had the `truecov` reporter.',
    )
  }
  const report = readReport(path, name)
  const own = locateRoot(report, root)
  if (own === undefined) {
    throw new Problem(
      `none of the files in the baseline ${name} is here, so nothing is compared.`,
      'Name a baseline of this project.',
    )
  }
  const isWhole = !report.shard && !report.notices.some(notice => notice.incomplete)
  return {
    files: new Map([...report.files].map(([key, file]) => [realPath(resolvePath(own, key)), file])),
    caveat: isWhole
      ? undefined
      : new Problem(
          `the baseline ${name} is incomplete, so its totals are too low and some losses may go unseen.`,
          'Take the baseline from a whole run.',
        ),
  }
}

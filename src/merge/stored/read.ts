import fs from 'node:fs'
import type { FileResult } from '../../counting/results.ts'
import { Problem, reasonOf } from '../../problem.ts'
import { withoutBom } from '../../syntax/lines.ts'
import { openFile, REPORT_VERSION, type StoredReport } from './format.ts'

export interface OpenedFile extends FileResult {
  fingerprint: string
  lineFingerprints: string
}

export interface OpenedReport extends Omit<StoredReport, 'files'> {
  /** Where it was read from, and how messages name it. */
  path: string
  name: string
  /** By path from the root. */
  files: Map<string, OpenedFile>
}

const WRITE_AGAIN = 'Write it again with the `truecov` reporter.'

export function isStoredReport(data: unknown): data is StoredReport {
  return typeof data === 'object' && data !== null && 'truecovReport' in data
}

export function readReport(path: string, name: string): OpenedReport {
  let data: unknown
  try {
    data = JSON.parse(withoutBom(fs.readFileSync(path, 'utf8')))
  } catch (error) {
    throw new Problem(`${name} cannot be read (${reasonOf(error)}).`, WRITE_AGAIN)
  }
  if (!isStoredReport(data)) throw new Problem(`${name} is not what the \`truecov\` reporter writes.`, WRITE_AGAIN)
  return openReport(data, path, name)
}

export function openReport(stored: StoredReport, path: string, name: string): OpenedReport {
  if (stored.truecovReport !== REPORT_VERSION) {
    throw new Problem(
      `${name} is in format ${JSON.stringify(stored.truecovReport)}, which this truecov cannot read.`,
      'Use the version of truecov that wrote it.',
    )
  }
  try {
    const { root, scopes, notices } = stored
    const texts = [
      root.fromReport,
      root.fromTop,
      ...notices.map(({ message }) => message),
      ...scopes.flatMap(scope => [scope.root, ...scope.exclude, ...(scope.include ?? [])]),
    ]
    if (texts.some(each => typeof each !== 'string')) throw new Error('a text is missing')
    const files = Object.entries(stored.files).map(([key, file]): [string, OpenedFile] => [
      key,
      { ...openFile(file), fingerprint: file.fingerprint, lineFingerprints: file.lineFingerprints },
    ])
    return { ...stored, path, name, files: new Map(files) }
  } catch (error) {
    throw new Problem(`${name} is damaged (${reasonOf(error)}).`, WRITE_AGAIN)
  }
}

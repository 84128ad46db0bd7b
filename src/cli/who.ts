// Answers `truecov who` from the stored table.
import fs from 'node:fs'
import {
  ATTRIBUTION_FILE,
  ATTRIBUTION_VERSION,
  nameOfTest,
  type StoredAttribution,
  type Test,
} from '../counting/attribution/table.ts'
import { normalizePath, relativePath, resolvePath } from '../paths.ts'
import { Problem, reasonOf } from '../problem.ts'
import { fingerprint } from '../syntax/fingerprint.ts'
import { type Command, PASSED, readArguments } from './command.ts'

interface Answer {
  file: string
  line: number
  /** False for a line that holds nothing to count, such as an import. */
  hasCode: boolean
  tests: Test[]
}

const RECORD = 'Run `vitest run --coverage --coverage.attribution`'

export const command: Command = {
  summary: 'List the test files that ran a line',
  usage: `Usage: truecov who <path>:<line> [--json] [--dir <reports folder>]

Lists the test files that ran a line, from a run with coverage.attribution.
The reports folder is ./coverage unless --dir names another. The exit code is 1 if there is no answer.`,
  async run(args) {
    try {
      const { values, positionals } = readArguments('who', args, {
        json: { type: 'boolean' },
        dir: { type: 'string', default: 'coverage' },
      })
      if (positionals.length !== 1) throw new Problem('expected `who` and one line.', command.usage)
      const answer = who(positionals[0], values.dir)
      console.log(values.json ? JSON.stringify(answer) : inWords(answer))
      return PASSED
    } catch (error) {
      if (!(error instanceof Problem)) throw error
      console.error(error.message)
      return NO_ANSWER
    }
  },
}

/** Scripts count on this code for every failure of `who`, bad usage included. */
const NO_ANSWER = 1

function inWords({ file, line, hasCode, tests }: Answer): string {
  if (tests.length > 0) return tests.map(nameOfTest).join('\n')
  return hasCode ? `No test ran ${file}:${line}.` : `${file}:${line} has no code to count.`
}

function who(spot: string, reportsFolder: string): Answer {
  const [, name, digits] = /^(.+?):([1-9]\d*)(?::\d+)?$/s.exec(spot) ?? []
  if (!name) throw new Problem(`"${spot}" does not name a line.`, 'Write it as path:line, for example src/a.ts:42.')
  const here = normalizePath(process.cwd())
  const folder = resolvePath(here, reportsFolder)
  const { root: toRoot = '..', tests, sets, files } = read(`${folder}/${ATTRIBUTION_FILE}`, reportsFolder)
  const root = resolvePath(folder, toRoot)
  const file = [here, root]
    .map(from => relativePath(root, resolvePath(from, name)))
    .find(each => Object.hasOwn(files, each))
  if (file === undefined)
    throw new Problem(
      `${name} is not in the coverage report.`,
      'Check the path, and coverage.include and coverage.exclude.',
    )
  const path = resolvePath(root, file)
  if (fs.existsSync(path) && fingerprint(fs.readFileSync(path, 'utf8')) !== files[file].fingerprint) {
    throw new Problem(
      `${name} has changed since the tests ran, so its line numbers may have moved.`,
      `${RECORD} again.`,
    )
  }
  const line = Number(digits)
  const { lines } = files[file]
  const at = lines.findIndex((first, index) => index % 3 === 0 && first <= line && line <= lines[index + 1])
  return { file, line, hasCode: at >= 0, tests: at < 0 ? [] : sets[lines[at + 2]].map(index => tests[index]) }
}

function read(path: string, folder: string): StoredAttribution {
  const name = `${folder}/${ATTRIBUTION_FILE}`
  if (!fs.existsSync(path))
    throw new Problem(`${name} does not exist.`, `${RECORD}, or name the reports folder with --dir.`)
  let stored: StoredAttribution
  try {
    stored = JSON.parse(fs.readFileSync(path, 'utf8'))
    if (typeof stored.version !== 'number') throw new Error('it has no version')
  } catch (error) {
    throw new Problem(`${name} cannot be read (${reasonOf(error)}).`, `${RECORD} again.`)
  }
  if (stored.version !== ATTRIBUTION_VERSION) {
    throw new Problem(
      `${name} is in format ${stored.version}, which this truecov cannot read.`,
      'Use the version of truecov that wrote it.',
    )
  }
  return stored
}

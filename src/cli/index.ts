#!/usr/bin/env node
import { parseArgs } from 'node:util'
import { nameOfTest } from '../counting/attribution/table.ts'
import { who } from './who.ts'
import { Problem, reasonOf } from '../problem.ts'

const USAGE = `Usage: truecov who <path>:<line> [--json] [--dir <reports folder>]

Lists the test files that ran a line, from a run with coverage.attribution.
The reports folder is ./coverage unless --dir names another.`

function main(): string {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      json: { type: 'boolean' },
      dir: { type: 'string', default: 'coverage' },
      help: { type: 'boolean', short: 'h' },
    },
  })
  if (values.help) return USAGE
  if (positionals[0] !== 'who' || positionals.length !== 2) throw new Problem('expected `who` and one line.', USAGE)
  const answer = who(positionals[1], values.dir)
  if (values.json) return JSON.stringify(answer)
  if (answer.tests.length > 0) return answer.tests.map(nameOfTest).join('\n')
  return answer.hasCode
    ? `No test ran ${answer.file}:${answer.line}.`
    : `${answer.file}:${answer.line} has no code to count.`
}

try {
  console.log(main())
} catch (error) {
  console.error(error instanceof Problem ? error.message : new Problem(reasonOf(error), USAGE).message)
  process.exitCode = 1
}

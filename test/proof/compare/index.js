// Compares truecov, in both modes, and @vitest/coverage-v8 with @vitest/coverage-istanbul on a project's own tests.
import fs from 'node:fs'
import path from 'node:path'
import { parseArgs } from 'node:util'
import { table } from '../table.js'
import { ARMS, runArms } from './arms.js'
import { findUp } from './copy.js'
import { rowsOf, tally } from './differences.js'

const USAGE = `Usage: node test/proof/compare/index.js FOLDER [--keep FOLDER] [-- VITEST_ARGUMENTS]
FOLDER is where you would run Vitest, with the project's packages installed. It is copied, and left as it is.

  --keep FOLDER   Store the reports there. A later run reads Istanbul's and stock's again, and runs only truecov.`

const OURS = ['truecov', 'exact']
const differs = (row, arms, sum) => arms.some(arm => tally([row], arm)[sum] > 0)

/** A row stands under the first heading that fits. */
const SECTIONS = {
  'Verdicts of exact mode that differ': row => differs(row, ['exact'], 'verdicts'),
  'Verdicts of default mode that differ': row => differs(row, ['truecov'], 'verdicts'),
  'Counts of exact mode that differ': row => differs(row, ['exact'], 'counts'),
  'Counts of default mode that differ': row => differs(row, ['truecov'], 'counts'),
  'Items that Istanbul has and truecov lacks': row => differs(row, OURS, 'onlyIstanbul'),
  'Items that truecov has and Istanbul lacks': row => differs(row, OURS, 'onlyArm'),
  'Differences of stock alone': row => ['counts', 'onlyIstanbul', 'onlyArm'].some(sum => differs(row, ['stock'], sum)),
}

function listDifferences(rows, project) {
  const sections = Map.groupBy(rows, row => Object.keys(SECTIONS).find(heading => SECTIONS[heading](row)))
  for (const heading of Object.keys(SECTIONS).filter(each => sections.has(each))) {
    console.log(`\n## ${heading} (${sections.get(heading).length})\n`)
    for (const [file, found] of Map.groupBy(sections.get(heading), row => row.file)) {
      const source = path.join(project, file)
      const lines = fs.existsSync(source) ? fs.readFileSync(source, 'utf8').split(/\r\n?|\n/) : []
      for (const { line, column, kind, counts } of found) {
        const values = Object.keys(ARMS).map(arm => `${arm} ${counts[arm] ?? '-'}`)
        console.log(`${file}:${line}:${column + 1} ${kind}: ${values.join('  ')}`)
        console.log(`    ${(lines[line - 1] ?? '(no such line)').trim().slice(0, 160)}`)
      }
    }
  }
}

function summarise(rows, results) {
  for (const arm of OURS) for (const message of results[arm].messages) console.log(`\n${arm} said: ${message}`)
  const outcomes = Object.values(results).map(({ passed, failed, failedFiles }) => [passed, failed, failedFiles].join())
  if (new Set(outcomes).size > 1)
    console.log(
      '\nThe runs did not pass the same tests, so their counts cannot be compared. Leave out the unsteady tests.',
    )
  const head = ['Tests passed', 'Failed', 'Failed files', 'Messages', 'Paired', 'Verdicts differ', 'Counts differ']
  const body = Object.entries(results).map(([arm, { passed, failed, failedFiles, messages }]) => [
    arm,
    passed,
    failed,
    failedFiles,
    messages.length,
    ...Object.values(tally(rows, arm)),
  ])
  console.log(`\n${table([[`Vitest ${results.exact.vitest}`, ...head, 'Only Istanbul', 'Only here'], ...body])}`)
}

const { values, positionals } = parseArgs({ allowPositionals: true, options: { keep: { type: 'string' } } })
const [folder, ...vitestArguments] = positionals
if (!folder || !fs.existsSync(folder) || !findUp(path.resolve(folder), 'node_modules/vitest')) {
  console.error(folder ? `${folder} is not a folder with Vitest installed.\n\n${USAGE}` : USAGE)
  process.exit(2)
}
const project = fs.realpathSync(folder)
const results = runArms(project, {
  vitestArguments,
  keep: values.keep,
  onStart: arm => console.error(`Running the tests with ${arm}`),
})
const rows = rowsOf(Object.fromEntries(Object.entries(results).map(([arm, { files }]) => [arm, files])))
listDifferences(rows, project)
summarise(rows, results)
const { paired, verdicts } = tally(rows, 'exact')
if (paired === 0) console.log('\nNo item was compared. Check that the tests pass with --coverage.')
process.exitCode = paired === 0 || verdicts > 0 || results.exact.messages.length > 0 ? 1 : 0

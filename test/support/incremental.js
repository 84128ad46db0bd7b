// Runs a project incrementally, and beside that in full.
import fs from 'node:fs'
import path from 'node:path'
import { HOSTS } from './setup.js'

const OUTCOME = 'node_modules/outcome.json'

async function runOnce(project, args, options) {
  for (const name of [OUTCOME, 'coverage']) fs.rmSync(project.path(name), { recursive: true, force: true })
  const flags = ['--reporter=default', '--reporter=json', `--outputFile.json=${OUTCOME}`, '--coverage.reportOnFailure']
  const { status, output } = await project.run([...args, ...flags], options)
  if (!project.has(OUTCOME)) throw new Error(output)
  const { testResults } = JSON.parse(project.read(OUTCOME))
  const names = results => results.map(({ name }) => path.relative(project.root, name)).sort()
  const read = name => project.has(name) && JSON.parse(project.read(name).replaceAll(project.root, ''))
  return {
    output,
    ran: names(testResults),
    /** All that must be the same as in a full run. */
    result: {
      status,
      failed: names(testResults.filter(each => each.status === 'failed')),
      report: read('coverage/coverage-final.json'),
      attribution: read('coverage/attribution.json'),
      messages: output.match(/^truecov: .*/gm)?.sort(),
    },
  }
}

export const incremental = (project, args = [], options) =>
  runOnce(project, [...args, '--coverage.incremental'], options)
export const full = (project, args = [], options) => runOnce(project, args, options)

/** The reason for each test file that `truecov affected` lists. */
export async function affected(project, flags = [], options) {
  const cli = path.join(HOSTS, project.host, 'node_modules/truecov/dist/cli.js')
  const { status, output } = await project.node([cli, 'affected', '--json', '--', ...flags], options)
  if (status !== 0) throw new Error(output)
  const list = JSON.parse(/^\[(?:\{.*)?\]$/m.exec(output)[0])
  return Object.fromEntries(list.map(({ file, project: name, reason }) => [name ? `${file} (${name})` : file, reason]))
}

/** For each file: its new text, a text in it and that text's replacement, or null to remove it. */
export function edit(project, changes) {
  for (const [name, change] of Object.entries(changes)) {
    if (change === null) fs.rmSync(project.path(name), { recursive: true })
    else if (typeof change === 'string') project.write({ [name]: change })
    else if (!project.read(name).includes(change[0])) throw new Error(`${name} lacks ${change[0]}`)
    else fs.writeFileSync(project.path(name), project.read(name).replace(...change))
  }
}

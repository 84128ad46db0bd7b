import { expect, test } from 'vitest'
import { ANYWHERE, IN_BROWSER, IN_NODE, projectOf } from '../support/incremental-edits.js'
import { affected, edit, full } from '../support/incremental.js'
import { chromium, config, Project } from '../support/project.js'

const pick = (edits, names) => Object.fromEntries(names.map(name => [name, edits[name]]))
const ALL = { ...ANYWHERE, ...IN_NODE }
const SOME = [
  'ran',
  'never-ran',
  'import-dropped',
  'helper',
  'glob',
  'raw',
  'text-of-function',
  'new-mock',
  'data',
  'snapshot',
  'process',
]
const FEW = ['ran', 'never-ran', 'helper', 'glob', 'snapshot']
const everything = process.env.TRUECOV_SWEEP !== undefined

const SETUPS = [
  ['vitest5', 'threads', ALL],
  ['vitest4', 'forks', everything ? ALL : pick(ALL, SOME)],
  ['vitest3', 'vmThreads', everything ? ALL : pick(ALL, SOME)],
  [
    'vitest5',
    'browser',
    { ...(everything ? ANYWHERE : pick(ALL, [...FEW, 'twice-declared', 'text-of-function'])), ...IN_BROWSER },
  ],
  ...(everything
    ? [
        ['vitest5', 'vmForks', ALL],
        ['vitest3', 'forks', ALL],
        ['vitest4', 'browser', { ...ANYWHERE, ...IN_BROWSER }],
        ['vitest3', 'browser', { ...ANYWHERE, ...IN_BROWSER }],
      ]
    : []),
]

test.for(SETUPS)('on %s in %s, a test file runs if an edit can reach it', async ([host, pool, edits]) => {
  const { files, changes } = projectOf(edits)
  const coverage = { include: ['src/**/*.{js,ts}'], exclude: ['**/*.{test,skip}.*'], attribution: true }
  const where = pool === 'browser' ? { browser: chromium(host) } : { pool }
  const settings = config({ ...where, coverage: { ...coverage, incremental: { always: ['**/listed/*'] } } })
  const project = new Project({ ...files, 'vitest.config.mjs': settings }, host)
  const byFolder = reasons =>
    Object.fromEntries(Object.entries(reasons).map(([name, reason]) => [name.split('/')[1], reason]))
  const reasonsOf = keep =>
    Object.fromEntries(
      Object.entries(edits).flatMap(([name, each]) => (keep(each) ? [[name, expect.stringMatching(each.reason)]] : [])),
    )

  const first = await full(project)
  expect(first.result.failed, first.output).toEqual('failing' in edits ? ['src/failing/a.test.js'] : [])
  expect(byFolder(await affected(project))).toEqual(reasonsOf(each => each.isAlways))

  edit(project, changes)
  const options = { env: { FLAVOUR: 'new' } }
  const reasons = byFolder(await affected(project, [], options))
  expect(reasons).toEqual(reasonsOf(each => each.reason))
  const second = await full(project, [], options)
  expect(second.ran.map(name => name.split('/')[1]).sort()).toEqual(Object.keys(reasons).sort())
  expect(second.result).toEqual((await full(project, ['--coverage.incremental=false'], options)).result)
})

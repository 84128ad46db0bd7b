// Answers `truecov affected`. Which test files exist, and what their modules compile to, only the project's Vitest knows.
import { createRequire } from 'node:module'
import { pathToFileURL } from 'node:url'
import { nameOfTest } from '../counting/attribution/table.ts'
import { Problem, reasonOf } from '../problem.ts'
import { type Command, PASSED, readArguments } from './command.ts'

interface Affected {
  file: string
  project: string
  reason: string
}

interface Vitest {
  config: { coverage: { incremental?: unknown } }
  initCoverageProvider(): Promise<unknown>
  coverageProvider?: { incremental?: { affected(): Promise<Affected[]> } }
  close(): Promise<void>
}

interface VitestApi {
  parseCLI(argv: string[]): { options: { coverage?: object } }
  createVitest(mode: 'test', options: object): Promise<Vitest>
}

export const command: Command = {
  summary: 'List the test files that an incremental run would run',
  usage: `Usage: truecov affected [--json] [-- <Vitest's flags>]

Lists the test files that \`vitest run --coverage --coverage.incremental\` would run, each with its reason.
Give it the flags that the run has, such as --config or --project. It runs global set-up, but no test.`,
  async run(args) {
    const split = args.includes('--') ? args.indexOf('--') : args.length
    const { values, positionals } = readArguments('affected', args.slice(0, split), { json: { type: 'boolean' } })
    if (positionals.length > 0) throw new Problem('`affected` takes no file names.', command.usage)
    const found = await onStandardError(() => findAffected(args.slice(split + 1)))
    const affected = found.toSorted((a, b) => (nameOfTest(a) < nameOfTest(b) ? -1 : 1))
    if (values.json) console.log(JSON.stringify(affected))
    else if (affected.length === 0) console.error('No test file needs to run.')
    else console.log(affected.map(each => `${nameOfTest(each)}: ${each.reason}`).join('\n'))
    return PASSED
  },
}

async function findAffected(flags: string[]): Promise<Affected[]> {
  const { parseCLI, createVitest } = await loadVitest()
  // As Vitest's own command does before it reads the config.
  Object.assign(process.env, { TEST: 'true', VITEST: 'true', NODE_ENV: process.env.NODE_ENV ?? 'test' })
  const { options } = parseCLI(['vitest', 'run', ...flags])
  const vitest = await createVitest('test', {
    ...options,
    run: true,
    watch: false,
    coverage: { ...options.coverage, enabled: true },
  })
  try {
    vitest.config.coverage.incremental ||= true
    await vitest.initCoverageProvider()
    const incremental = vitest.coverageProvider?.incremental
    if (incremental) return await incremental.affected()
    throw new Problem(
      'this project cannot run incrementally, so every test file would run.',
      'Make truecov its coverage provider, and leave coverage.changed unset.',
    )
  } finally {
    await vitest.close()
  }
}

async function loadVitest(): Promise<VitestApi> {
  let path: string
  try {
    path = createRequire(`${process.cwd()}/`).resolve('vitest/node')
  } catch (error) {
    throw new Problem(
      `Vitest cannot be found from here (${reasonOf(error)}).`,
      "Run the command in the project's folder.",
    )
  }
  return import(pathToFileURL(path).href)
}

/** A config or a set-up file may print, and the answer must be all that a script reads. */
async function onStandardError<T>(work: () => Promise<T>): Promise<T> {
  const { write } = process.stdout
  process.stdout.write = process.stderr.write.bind(process.stderr)
  try {
    return await work()
  } finally {
    process.stdout.write = write
  }
}

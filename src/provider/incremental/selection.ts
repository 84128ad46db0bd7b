// Sorts the test files of a run into those that run and those whose results are carried.
import picomatch from 'picomatch'
import type { TestSpecification } from 'vitest/node'
import type { TestFile } from '../../counting/sums.ts'
import { digest } from '../../merge/incremental/disk.ts'
import { Judge, Versions } from '../../merge/incremental/judge.ts'
import { idOfTest, type TestRecord } from '../../merge/incremental/records.ts'
import { relativePath, resolvePath } from '../../paths.ts'
import { isIsolated, type Request } from './runs.ts'
import { type Session, testOf } from './session.ts'

export interface Selection {
  /** When it was made. The tests may or may not have seen what changes later. */
  since: number
  versions: Versions
  /** With the reason for each. */
  run: Map<TestSpecification, string>
  carried: Map<TestFile, TestRecord>
  /** Neither run nor carried, because of a filter. */
  stale: Map<TestFile, string>
}

export async function select({ forced, wanted, others }: Request, session: Session): Promise<Selection> {
  const { vitest, engine, settings, runs, runner, store, always } = session
  const { root, sources } = engine
  const since = Date.now()
  const facts = session.factsSince()
  const records = store.read()
  const top = vitest.getRootProject()
  const versions = new Versions(digest(JSON.stringify([settings.keyOf(top), settings.configFacts(top, facts)])))
  for (const version of records.versions) {
    const source = sources.current(resolvePath(root, version.name))
    if (source) versions.adopt(source, version)
  }

  const judge = new Judge({ root, sources, versions, facts, runner })
  const keys = new Map(vitest.projects.map(project => [project, settings.keyOf(project)]))
  const isListed = picomatch(always, { dot: true })
  async function verdictOn(specification: TestSpecification): Promise<string | TestRecord> {
    const { project, pool } = specification
    const { path } = testOf(specification)
    const name = relativePath(root, path)
    const record = records.tests.get(idOfTest(project.name, name))
    if (pool === 'typescript') return 'it checks types'
    if (session.isAttached) return 'it may drive what coverage.attach counts'
    if (!isIsolated(specification)) return 'its project does not isolate test files'
    if (isListed(name) || isListed(relativePath(project.config.root, path)))
      return 'it is listed in coverage.incremental.always'
    if (!record) return store.wasUnusable ? 'the stored results cannot be read' : 'it has no stored result'
    if (record.unfit || record.key === keys.get(project)) return judge.test(record)
    return (await facts.firstChange(record.uses[0].module.facts)) ?? "a version or one of Vitest's options changed"
  }
  function demandFor(specification: TestSpecification): string | undefined {
    if (runs.isPartial(specification)) return 'it is filtered by name'
    return vitest.config.snapshotOptions.updateSnapshot === 'all' ? 'snapshots are being updated' : undefined
  }

  const selection: Selection = { since, versions, run: new Map(), carried: new Map(), stale: new Map() }
  for (const each of forced) selection.run.set(each, 'it was asked for')
  for (const each of wanted) {
    const verdict = demandFor(each) ?? (await verdictOn(each))
    if (typeof verdict === 'string') selection.run.set(each, verdict)
    else selection.carried.set(testOf(each), verdict)
  }
  for (const each of others.filter(({ pool }) => pool !== 'typescript')) {
    const verdict = await verdictOn(each)
    if (typeof verdict === 'string') selection.stale.set(testOf(each), verdict)
    else selection.carried.set(testOf(each), verdict)
  }
  return selection
}

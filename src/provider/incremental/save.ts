// Writes a run's results to the store, with what every test file of a project depends on.
import fs from 'node:fs'
import type { TestProject } from 'vitest/node'
import type { CoverageData } from '../../counting/results.ts'
import type { Source } from '../../counting/sources.ts'
import { idOfTest, type Module, type TestRecord } from '../../merge/incremental/records.ts'
import { isAbsolutePath, normalizePath, relativePath, resolvePath } from '../../paths.ts'
import { type Context, Dependencies } from './dependencies.ts'
import { closureOf } from './graph.ts'
import { readsOfPlugins, wasLoaded } from './plugins.ts'
import { type Ending, readFacts, type Recorder } from './recorder.ts'
import { faultOf, isIsolated } from './runs.ts'
import type { Selection } from './selection.ts'
import { type Session, testOf } from './session.ts'

export async function saveRun(
  { run, carried, since, versions }: Selection,
  recorder: Recorder,
  data: CoverageData,
  session: Session,
): Promise<void> {
  const { vitest, engine, modules, settings, runs, store, factsSince } = session
  const { root, sources, notices } = engine
  const context: Context = { root, facts: factsSince(since), versions, modules, wasLoaded }
  const current = new Map<string, Source | undefined>()
  const sourceAt = (path: string): Source | undefined =>
    current.get(path) ?? current.set(path, sources.current(path)).get(path)
  const { added, updated, filesRemoved } = vitest.snapshot.summary
  const snapshots = added + updated + filesRemoved > 0 ? factsSince() : context.facts
  const ending: Ending = {
    context,
    notices,
    // Those about unknown items are made anew from the carried items.
    messages: data.notices.filter(notice => !notice.unknown),
    isCurrent: source => sourceAt(source.path) === source && source.stats.ctimeMs <= since,
    snapshotFact: path => snapshots.ofPath('file', path),
  }

  const stored = store.read().tests
  const changed = new Map<string, TestRecord>()
  for (const record of carried.values()) {
    const id = idOfTest(record.project, record.name)
    if (stored.get(id) !== record) changed.set(id, record)
  }
  const shared = new Map<TestProject, [string, Module]>()
  for (const specification of run.keys()) {
    const { project, pool } = specification
    if (pool === 'typescript' || !isIsolated(specification)) continue
    if (!shared.has(project))
      shared.set(project, [settings.keyOf(project), await sharedBy(project, recorder, context, session)])
    const record = await recorder.recordOf(testOf(specification), ...shared.get(project)!, ending)
    const unfit =
      faultOf(specification, vitest) ?? (runs.isPartial(specification) ? 'it was filtered by name' : undefined)
    changed.set(
      idOfTest(record.project, record.name),
      unfit ? { ...record, unfit, facts: [], uses: [], notices: [] } : record,
    )
  }

  const reported = [...data.results.keys()].flatMap(path => sourceAt(path) ?? []).filter(source => source.outline)
  const names = new Set(vitest.projects.map(project => project.name))
  const hasAllProjects = vitest.config.project.length === 0
  store.write(
    changed,
    reported.map(source => versions.of(source, relativePath(root, source.path))),
    ({ name, project }) => (names.has(project) || !hasAllProjects) && fs.existsSync(resolvePath(root, name)),
  )
}

async function sharedBy(
  project: TestProject,
  { served }: Recorder,
  context: Context,
  session: Session,
): Promise<Module> {
  const { vitest, settings, factsSince } = session
  const dependencies = new Dependencies(context, { project, environment: 'ssr' })
  const facts = [
    ...settings.configFacts(project, factsSince(session.configuredAt)),
    ...settings.triggerFacts(project, context.facts),
  ]
  // These run before coverage begins, or in another process.
  for (const each of new Set([vitest.getRootProject(), project])) {
    const { globalSetup, runner, snapshotSerializers, snapshotEnvironment, diff, environment, browser, root } =
      each.config
    const custom = /^\.|\//.test(environment) ? resolvePath(normalizePath(root), environment) : undefined
    const paths = [globalSetup, runner, snapshotSerializers, snapshotEnvironment, diff, custom, browser?.testerHtmlPath]
      .flat()
      .filter((path): path is string => typeof path === 'string' && isAbsolutePath(path))
      .map(path => normalizePath(path))
    for (const path of closureOf(each, paths)) {
      if (fs.existsSync(path)) facts.push(...(await dependencies.of(path)).module.facts)
    }
  }
  return { facts: [...new Set([...facts, ...readFacts(readsOfPlugins(session, served), context)])] }
}

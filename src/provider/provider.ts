// Vitest's lifecycle. Options, file matching and threshold checks come from its base class.
import fs from 'node:fs'
import { styleText } from 'node:util'
import libCoverage, { type CoverageMap } from 'istanbul-lib-coverage'
import type { ProxifiedModule } from 'magicast'
import type { CoverageProvider, ReportContext, Vitest } from 'vitest/node'
import manifest from '../../package.json' with { type: 'json' }
import type { Engine } from '../counting/engine.ts'
import { type CoverageData, toCoverageMap } from '../counting/results.ts'
import { debug } from '../debug.ts'
import type { ThresholdResult } from '../gate/request.ts'
import { judgeThresholds, type ThresholdSet } from '../gate/thresholds.ts'
import { dataOfBlobs, withImports } from '../merge/combine.ts'
import { storeShard } from '../merge/shards.ts'
import type { StoredBaseline } from '../merge/stored/baseline.ts'
import { normalizePath, resolvePath } from '../paths.ts'
import { Problem, reasonOf } from '../problem.ts'
import { viewsOf } from '../report/file-view.ts'
import { Progress } from '../report/progress.ts'
import { type Publication, refuseThresholds, writeFiles, writeReview } from '../report/publish.ts'
import { updateThresholds } from './auto-update.ts'
import { baselineOf } from './baseline.ts'
import { Collection, type SuiteMeta } from './collection.ts'
import { marksLater, needsMarkers, type PluginContext, withMarkers } from './exact.ts'
import { createEngine } from './host.ts'
import { excuseEmptyMerge } from './incremental/index.ts'
import { withOptionNotices } from './options/check.ts'
import { type Options, settleOptions } from './options/index.ts'
import { BaseCoverageProvider, forgetTransforms, keepCollectorUnbundled, onBlobCoverage } from './vitest.ts'

/** Vitest 5 types its maps with its own fork of Istanbul's library, which has the same methods. */
type VitestsMap = ReturnType<InstanceType<typeof BaseCoverageProvider>['createCoverageMap']>

interface ThresholdChecks {
  resolveThresholds(map: unknown): ThresholdSet[]
  checkThresholds(sets: ThresholdSet[]): void
}

export class V8CoverageProvider extends BaseCoverageProvider implements CoverageProvider {
  override name = 'v8' as const
  override version: string = manifest.version

  #engine!: Engine
  #collection!: Collection
  #progress = new Progress()
  #baseline?: StoredBaseline
  /** The latest run's own results, and what is reported, which has the imports too. */
  #own?: CoverageData
  #reported?: CoverageData

  get #options(): Options {
    return this.options as Options
  }

  /** @internal For `truecov affected`. */
  get incremental(): Collection['incremental'] {
    return this.#collection.incremental
  }

  initialize(ctx: Vitest): void {
    // The base class warns unless the versions match, and replaces the provider's name, by which workers load it.
    const { version } = this
    this.version = ctx.version
    this._initialize(ctx)
    this.version = version
    if (ctx.config.coverage.provider === 'custom') this.options.provider = 'custom'
    settleOptions(this.#options)

    const engine = (this.#engine = createEngine(this, ctx, this.#options))
    this.#collection = new Collection(ctx, engine, this.#options)
    onBlobCoverage(
      ctx,
      () => this.#own && storeShard(this.#own, engine.root, path => engine.sources.textOf(path), ctx.config.shard),
    )
  }

  override createCoverageMap(): VitestsMap {
    return libCoverage.createCoverageMap({}) as unknown as VitestsMap
  }

  override async clean(clean: boolean = true): Promise<void> {
    const { import: globs = [], baseline, reportsDirectory } = this.#options
    const { root, sums } = this.#engine
    sums.clear()
    // The baseline may be the last run's report in this very folder.
    await this.#readBaseline()
    const hasInputs = globs.length > 0 || baseline !== undefined
    try {
      await super.clean(clean && !hasInputs)
      if (!clean || !hasInputs) return
      const { cleanAround, findImports } = await import('../merge/import/files.ts')
      const inputs = [...(await findImports(globs, root)).values(), baseline ? resolvePath(root, baseline) : []].flat()
      cleanAround(normalizePath(reportsDirectory), [...inputs, normalizePath(this.coverageFilesDirectory)])
    } catch (error) {
      if (!(error instanceof Error && 'syscall' in error)) throw error
      throw new Problem(
        `the reports folder ${reportsDirectory} cannot be written (${reasonOf(error)}).`,
        'Make it writable, or change coverage.reportsDirectory.',
      )
    }
  }

  async #readBaseline(): Promise<void> {
    const { baseline } = this.#options
    // A shard runs only some of the tests, so the comparison is left to the merge.
    if (baseline && !this.ctx.config.shard) this.#baseline ??= await baselineOf(baseline, this.#engine.root)
  }

  override async cleanAfterRun(): Promise<void> {
    if (!this.ctx.config.watch || this.options.cleanOnRerun) this.#engine.sums.clear()
    // Nothing of truecov's is in the temporary folder, so it does no harm if someone has removed it.
    await super.cleanAfterRun().catch(error => {
      if (!('syscall' in error)) throw error
    })
  }

  onEnabled(): void {
    keepCollectorUnbundled(this.ctx)
    if (this.#options.exact) forgetTransforms(this.ctx)
  }

  requiresTransform(id: string): boolean {
    return needsMarkers(id, this.#engine, this.#options.exact === true)
  }

  onFileTransform(
    code: string,
    id: string,
    context?: unknown,
  ): ReturnType<NonNullable<CoverageProvider['onFileTransform']>> {
    const mark = (text: string, of: string): unknown =>
      this.requiresTransform(of) ? withMarkers(text, of, this.#engine) : undefined
    return this.#options.exact && marksLater(id, context as PluginContext, mark) ? undefined : (mark(code, id) as never)
  }

  override onAfterSuiteRun(meta: SuiteMeta): void {
    if (meta.coverage) this.#collection.receive(meta)
  }

  async generateCoverage({ allTestsRun }: ReportContext): Promise<VitestsMap> {
    const start = performance.now()
    this.#progress = new Progress()
    const withUntested = Boolean(allTestsRun) || !this.options.cleanOnRerun
    this.#own = await this.#collection.finish(withUntested, text => this.#progress.show(text))
    const map = await this.#mapOf(this.#own)
    this.#progress.clear()
    debug(
      'generating coverage for %d files took %d ms after the last test',
      this.#own.results.size,
      Math.round(performance.now() - start),
    )
    return map
  }

  override async mergeReports(blobs: unknown[]): Promise<void> {
    const data = await dataOfBlobs(blobs, this.#engine, this.#options)
    excuseEmptyMerge(this.ctx, data)
    await this.generateReports(await this.#mapOf(data), true)
  }

  async #mapOf(data: CoverageData): Promise<VitestsMap> {
    this.#reported = withOptionNotices(await withImports(data, this.#engine, this.#options), this.ctx, this.#options)
    return toCoverageMap(this.#reported.results) as unknown as VitestsMap
  }

  override async generateReports(coverageMap: VitestsMap, allTestsRun?: boolean): Promise<void> {
    const { ctx } = this
    await this.#readBaseline()
    const publication = this.#publicationOf(coverageMap)
    if (this.hasTerminalReporter(this.options.reporter)) {
      ctx.logger.log(
        styleText('blue', ' % ') +
          styleText('dim', 'Coverage report from ') +
          styleText('yellow', `${this.name} (truecov)`),
      )
    }
    if (!(await writeFiles(publication, this.#progress))) process.exitCode = 1
    if (this.options.thresholds) await this.reportThresholds(coverageMap, allTestsRun)
    if (!(await writeReview(publication, () => (this.options.thresholds ? this.#judge(coverageMap) : []))))
      process.exitCode = 1
  }

  #publicationOf(map: VitestsMap): Publication {
    const { include, exclude } = this.#options
    return {
      map: map as unknown as CoverageMap,
      data: this.#reported ?? { results: new Map(), notices: [] },
      logger: this.ctx.logger,
      options: this.#options,
      engine: this.#engine,
      baseline: this.#baseline,
      scopes: [{ root: '.', include, exclude }],
      shard: this.ctx.config.shard,
    }
  }

  override async reportThresholds(map: VitestsMap, allTestsRun: boolean | undefined): Promise<void> {
    ;(this as unknown as ThresholdChecks).checkThresholds(this.#thresholdSets(map))
    const publication = this.#publicationOf(map)
    if (refuseThresholds(publication)) process.exitCode = 1
    if (!this.options.thresholds?.autoUpdate || !allTestsRun || map.files().length === 0) return
    if (publication.data.notices.some(notice => notice.incomplete || notice.unknown)) return
    await updateThresholds(this.ctx, this.#options, this.#judge(map))
  }

  #judge(map: VitestsMap): ThresholdResult[] {
    return judgeThresholds(this.#thresholdSets(map), this.options.thresholds?.perFile === true)
  }

  #thresholdSets(map: VitestsMap): ThresholdSet[] {
    return (this as unknown as ThresholdChecks).resolveThresholds(viewsOf(map as unknown as CoverageMap))
  }

  override async parseConfigModule(configFilePath: string): Promise<ProxifiedModule> {
    const { parseModule } = await import('magicast')
    return parseModule(fs.readFileSync(configFilePath, 'utf8'))
  }
}

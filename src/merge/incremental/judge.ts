// Decides whether a stored result still holds, and moves its counts to today's text.
import type { Source, Sources } from '../../counting/sources.ts'
import { resolvePath } from '../../paths.ts'
import { compareTexts, type Edit } from './edits.ts'
import type { Facts, Runner } from './facts.ts'
import { mentionsIn } from './mentions.ts'
import { type Module, packCounts, type TestRecord, unpackCounts, type Use, type Version } from './records.ts'
import { outlineOf } from './store.ts'

/** The versions of the files as they are now. */
export class Versions {
  #bySource = new Map<Source, Version>()
  #sources = new Map<Version, Source>()
  #key: string

  constructor(key: string) {
    this.#key = key
  }

  /** Gives `source` the stored outline, if that is one of this text. */
  adopt(source: Source, version: Version): boolean {
    if (version.key !== this.#key || version.text !== source.text) return false
    if (!source.outlined && version.outline) {
      Object.assign(source, {
        outline: outlineOf(version),
        isCompiled: version.isCompiled,
        outlined: Promise.resolve(),
      })
    }
    if (!this.#bySource.has(source)) this.#bySource.set(source, Object.assign(version, { text: source.text }))
    this.#sources.set(version, source)
    return true
  }

  /** `source` must have been outlined. */
  of(source: Source, name: string): Version {
    const { text, outline, isCompiled } = source
    if (!this.#bySource.has(source)) this.adopt(source, { name, text, key: this.#key, outline, isCompiled })
    return this.#bySource.get(source)!
  }

  sourceOf(version: Version): Source | undefined {
    return this.#sources.get(version)
  }
}

export interface Court {
  root: string
  sources: Sources
  versions: Versions
  facts: Facts
  runner: Runner
}

/** Each verdict is the thing as it stands today, or the reason why it no longer holds. */
export class Judge {
  #court: Court
  #modules = new Map<Module, string | { module: Module; edit?: Edit }>()
  #uses = new Map<Use, string | Use>()

  constructor(court: Court) {
    this.#court = court
  }

  async test(record: TestRecord): Promise<string | TestRecord> {
    const reason = record.unfit ?? (await this.#court.facts.firstChange(record.facts))
    if (reason) return reason
    const uses: Use[] = []
    for (const use of record.uses) {
      if (!this.#uses.has(use)) this.#uses.set(use, await this.#use(use))
      const verdict = this.#uses.get(use)!
      if (typeof verdict === 'string') return verdict
      uses.push(verdict)
    }
    return uses.every((use, index) => use === record.uses[index]) ? record : { ...record, uses }
  }

  async #use(use: Use): Promise<string | Use> {
    if (!this.#modules.has(use.module)) this.#modules.set(use.module, await this.#module(use.module))
    const verdict = this.#modules.get(use.module)!
    if (typeof verdict === 'string') return verdict
    const { module, edit } = verdict
    if (!edit) return use
    const { name, outline } = module.version!
    if (use.unknown?.length) return `${name} changed`
    const before = unpackCounts(use.counts!, new Float64Array(edit.moved.length))
    for (const [index, ran] of edit.witnesses) if (before[index] !== 0) return `${name} changed in ${ran}`
    const after = new Float64Array(outline!.size)
    for (const [index, moved] of edit.moved.entries()) if (moved >= 0) after[moved] = before[index]
    return { module, counts: packCounts(after) }
  }

  async #module(module: Module): Promise<string | { module: Module; edit?: Edit }> {
    const { root, sources, versions, facts, runner } = this.#court
    const { version, served } = module
    if (!version) return (await facts.firstChange(module.facts)) ?? { module }
    const { name } = version
    const source = versions.sourceOf(version) ?? sources.current(resolvePath(root, name))
    if (!source) return `${name} was removed`
    const isSame = versions.adopt(source, version)
    if (!isSame && (!served || !version.outline)) return `${name} changed`
    const reason = await facts.firstChange(module.facts)
    if (reason || isSame) return reason ?? { module }

    const items = await sources.outline(source)
    if (!items || source.isCompiled || mentionsIn(source.text).isExpanded) return `${name} changed`
    const edit = compareTexts({ text: version.text, items: outlineOf(version)! }, { text: source.text, items })
    if (!edit) return `${name} changed outside its functions`
    // TypeScript drops an import that nothing uses, and an error in any function stops the whole module.
    const imports = await runner.imports(served!.name)
    if (imports !== served!.imports) return `${name} ${imports ? 'imports other modules' : 'does not compile'}`
    return { module: { ...module, version: versions.of(source, name) }, edit }
  }
}

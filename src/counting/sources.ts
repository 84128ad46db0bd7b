// The project's files: each is read and outlined once, and again only when its text changes.
import fs from 'node:fs'
import { flowOf } from '../flow/statements.ts'
import { isVueTemplate } from '../outline/components/external.ts'
import { readComponent } from '../outline/components/index.ts'
import { type Component, outlineComponent } from '../outline/components/template.ts'
import { UNSTOPPED } from '../outline/hints.ts'
import type { Outline } from '../outline/outline.ts'
import { type OutlineOptions, outlineScript } from '../outline/script.ts'
import { folderOf, foldersAbove } from '../paths.ts'
import { Problem, reasonOf } from '../problem.ts'
import { lineStarts, withoutBom } from '../syntax/lines.ts'
import { asUnreadable, languageOf, parse, Unreadable } from '../syntax/parse.ts'
import { sourcesOf } from '../syntax/source-map.ts'
import type { Host } from './host.ts'
import type { Notice, Notices } from './notices.ts'

/** One version of a file. When the file changes, it gets a new `Source`. */
export interface Source {
  readonly path: string
  /** Without a byte-order mark. */
  readonly text: string
  readonly hadBom: boolean
  stats: Pick<fs.Stats, 'mtimeMs' | 'ctimeMs' | 'birthtimeMs' | 'size'>
  /** Set by `Sources.outline`. Missing for a file that is not code, is ignored by a hint, or cannot be read. */
  outline?: Outline
  /** Whether its items are found in compiled code. */
  isCompiled?: boolean
  /** Why it has no outline, if the user should know. */
  notice?: Notice
  /** What the user should know about an outline that has fewer items than it may seem to. */
  warning?: [what: string, wayOut: string]
  outlined?: Promise<void>
}

const NOT_CODE =
  /\.(?:d\.(?:\w+\.)?[cm]?ts|json[c5]?|map|snap|lock|txt|csv|ya?ml|toml|xml|html?|(?:s[ac]|le|p?c|postc)ss|styl(?:us)?|svg|png|jpe?g|gif|webp|avif|ico|bmp|woff2?|[ot]tf|eot|mp[34]|webm|ogg|wav|pdf|zip|gz|wasm|node|sh|sql|g(?:raph)?ql)$/i
const COMPILED_LANGUAGE = /\.(?:vue|svelte|astro|mdx|svx|marko|riot|g[jt]s|coffee|civet|imba)$/

/** vanilla-extract runs these files while it builds, and serves only the class names that they come to. */
const isStyleSheet = (path: string): boolean =>
  /\.css\.[cm]?[jt]sx?$/.test(path) &&
  foldersAbove(path).some(folder => fs.existsSync(`${folder}/node_modules/@vanilla-extract`))

export class Sources {
  #byPath = new Map<string, Source>()
  #notices: Notices
  #options: OutlineOptions
  #compile: Host['compile']
  #files: Host['files']

  constructor(notices: Notices, options: OutlineOptions, { compile, files }: Omit<Host, 'root'>) {
    this.#notices = notices
    this.#options = options
    this.#compile = compile
    this.#files = files
  }

  /** The file as it is now, or nothing if it is gone or is certainly not code. `ids` are the modules that it runs as. */
  current(path: string, ids: string[] = []): Source | undefined {
    path = this.reportedAs(path)
    const known = this.#byPath.get(path)
    if (!known && NOT_CODE.test(path) && !isVueTemplate(path, ids)) return undefined
    try {
      const found = fs.statSync(path)
      // Reading a named pipe would wait for ever.
      if (!found.isFile()) return undefined
      const { mtimeMs, ctimeMs, birthtimeMs, size } = found
      const stats = { mtimeMs, ctimeMs, birthtimeMs, size }
      if (known?.stats.ctimeMs === ctimeMs && known.stats.mtimeMs === mtimeMs && known.stats.size === size) return known
      const raw = fs.readFileSync(path, 'utf8')
      const text = withoutBom(raw)
      const hadBom = raw !== text
      if (known?.text === text && known.hadBom === hadBom) return Object.assign(known, { stats })
      return this.#byPath.set(path, { path, text, hadBom, stats }).get(path)
    } catch (error) {
      this.#byPath.delete(path)
      if (
        !/^(?:ENOENT|ENOTDIR|ENAMETOOLONG|ERR_INVALID_ARG_VALUE)$/.test((error as NodeJS.ErrnoException).code ?? '')
      ) {
        this.#notices.gap(
          `${this.#notices.name(path)} cannot be read (${reasonOf(error)}), so it is not in the report.`,
          'Fix that, or add it to coverage.exclude.',
        )
      }
      return undefined
    }
  }

  /** A file has several paths if symbolic links lead to it. */
  reportedAs(path: string): string {
    return this.#files.reportedAs?.(path) ?? path
  }

  /** The text that was counted. */
  textOf(path: string): string {
    return this.#byPath.get(path)?.text ?? withoutBom(fs.readFileSync(path, 'utf8'))
  }

  async outline(source: Source): Promise<Outline | undefined> {
    await (source.outlined ??= this.#outline(source))
    if (source.warning) this.#notices.warning(...source.warning)
    return source.outline
  }

  async #outline(source: Source): Promise<void> {
    const { path, text } = source
    const lang = languageOf(path, text)
    let fault: Unreadable | undefined
    try {
      if (text.startsWith('\ufffd\ufffd') && text.includes('\0'))
        throw new Unreadable('is saved as UTF-16 rather than UTF-8')
      const component = lang ? undefined : readComponent(text, path)
      if (lang) source.outline = outlineScript(isStyleSheet(path) ? '' : text, lineStarts(text), lang, this.#options)
      else if (component) source.outline = outlineComponent(text, lineStarts(text), component, this.#options)
      source.warning = this.#warningOf(source, component)
      if (lang || component) return
    } catch (error) {
      fault = asUnreadable(error)
    }
    // Syntax that the parser does not know, such as Flow's, may still be known to a plugin.
    if (!fault || fault.offset !== undefined) {
      source.isCompiled = true
      try {
        source.outline = await this.#outlineCompiled(source, fault !== undefined || COMPILED_LANGUAGE.test(path))
        return
      } catch (error) {
        if (COMPILED_LANGUAGE.test(path)) fault ??= new Unreadable(`cannot be compiled (${reasonOf(error)})`)
      }
    }
    if (!fault) return
    const what = `${this.#notices.name(path, text, fault.offset)} ${fault.message}, so the file is not in the report.`
    source.notice = { message: new Problem(what, 'Fix it, or add it to coverage.exclude.').message, incomplete: true }
  }

  #warningOf({ path, text, outline }: Source, component?: Component): Source['warning'] {
    if (component?.refusal) {
      const what = `${this.#notices.name(path)} has nothing to count, and its compiler refuses it (${component.refusal}).`
      return [what, 'Fill it in or delete it, or add it to coverage.exclude.']
    }
    // At the top of a file, it is a common way to ignore the whole of it.
    const unstopped = outline?.size ? outline.uncounted.find(({ end }) => end === UNSTOPPED) : undefined
    return (
      unstopped && [
        `${this.#notices.name(path, text, unstopped.start)} has an "ignore start" with no "ignore stop", so the rest of the file is not counted.`,
        'Add the stop, at the end of the file if that is meant.',
      ]
    )
  }

  async #outlineCompiled({ path, text }: Source, isCode: boolean): Promise<Outline | undefined> {
    if (
      /(?:istanbul|[cv]8|node:coverage)\s+ignore\s+file\b/.test(/^\s*(?:<!--|\{?\/\*|\/\/|#).*/.exec(text)?.[0] ?? '')
    )
      return undefined
    if (!this.#compile) throw new Error('only a Vitest run has the plugin for its language')
    const { code, map } = await this.#compile(path)
    const mapped = map
      ? sourcesOf({ map, folder: folderOf(path) }).find(each => this.reportedAs(each.path) === path)
      : undefined
    // A one-word text file is valid JavaScript too. What a plugin has made into a module has exports.
    if (!isCode && (!mapped || withoutBom(mapped.content ?? text) !== text || !code.includes('__vite_ssr_export')))
      return undefined
    if (!mapped) throw new Error('its plugin gives no source map')
    const { program } = parse(code, 'js')
    const { outlineCompiled } = await import('../outline/compiled.ts')
    return (await outlineCompiled(code, program, flowOf(code, program), mapped, text, this.#options))?.outline
  }
}

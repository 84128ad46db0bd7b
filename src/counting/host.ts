// All that counting asks of its caller: which files belong in the report, and which texts a URL may have run as.
import type { SourceMap } from '../syntax/source-map.ts'

export interface Host {
  /** Messages name files from here. */
  root: string
  files: FileFilter
  /** Compiles a file in a language that truecov cannot parse. Without it, such a file cannot be outlined. */
  compile?(path: string): Promise<Transformed>
}

export interface FileFilter {
  /** Whether files that no test loaded are reported. */
  readonly tracksUntested: boolean
  includes(path: string): boolean
  /** Whether a file is ruled out. One that is merely not included may still be built from sources that are. */
  excludes(path: string): boolean
  /** Every included file on disk. */
  list(): Promise<string[]>
  /** The name in the report of a file that symbolic links give several. */
  reportedAs?(path: string): string
  /** Set while the report is limited to changed files: the filter without that limit. */
  readonly unlimited?: FileFilter
}

/** What gave a batch of scripts their text. Scripts that ran as they are on disk have none. */
export interface Loader {
  /** Loaders with one key give the same text for a module. */
  key: string
  /** Set for a browser's server: the module ids that one of its URLs may stand for. */
  idsOfPageUrl?(url: string): string[]
  /** The texts that the module `id` of the file `path` may have run as, likeliest first. */
  textsOf(id: string, path: string): Promise<Transformed[]>
}

export interface Transformed {
  id: string
  code: string
  map?: SourceMap | null
}

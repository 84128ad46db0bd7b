// What truecov uses of Istanbul's reporting classes. The published typings leave out or misname much of it.

import { createRequire } from 'node:module'
import type { CoverageSummary, FileCoverage } from 'istanbul-lib-coverage'
import type { Watermarks } from 'istanbul-lib-report'

export type Options = Record<string, unknown>

export interface ContentWriter {
  write(text: string): void
  println(line: string): void
  colorize(text: string, level?: string): string
  close(): void
}

export interface FolderWriter {
  /** `null` and `-` stand for the terminal. */
  writeFile(name: string | null): ContentWriter
  copyFile(source: string, name: string, header?: string): void
  writerForDir(name: string): FolderWriter
}

export interface TreeNode {
  isSummary(): boolean
  getParent(): TreeNode | null | undefined
  getChildren(): TreeNode[]
  getQualifiedName(): string
  getRelativeName(): string
  getFileCoverage(): FileCoverage
  getCoverageSummary(): CoverageSummary
}

export const VISITS = ['onStart', 'onSummary', 'onDetail', 'onSummaryEnd', 'onEnd'] as const

type Visitor = Partial<Record<(typeof VISITS)[number], (node: TreeNode, context: Context) => void>>

export interface Context {
  writer: FolderWriter
  getSource(path: string): string
  getTree(name?: string): { visit(visitor: Visitor): void }
  getXMLWriter(output: ContentWriter): unknown
}

export interface Reporter {
  execute(context: Context): unknown
}

export interface TreeReporter extends Reporter {
  onStart(root: TreeNode, context: Context): void
  onSummary(node: TreeNode, context: Context): void
  onDetail(node: TreeNode, context: Context): void
  onEnd(root: TreeNode, context: Context): void
}

/** For each line of a file, the names of the test files that ran it. */
export type TestsOf = (path: string) => ReadonlyMap<number, readonly string[]> | undefined

interface ContextOptions {
  dir: string
  coverageMap: { files(): string[]; fileCoverageFor(path: string): FileCoverage }
  watermarks: Partial<Watermarks>
  sourceFinder(path: string): string
}

const require = createRequire(import.meta.url)

export function createContext(options: ContextOptions): Context {
  return require('istanbul-lib-report').createContext(options)
}

export function istanbulReporter<Members = unknown>(name: string): new (options: Options) => TreeReporter & Members {
  return require(`istanbul-reports/lib/${name}/index.js`)
}

/** An object that acts as `base` but for `changes`. Unlike an assignment, this also covers a getter. */
export function overlay<Base extends object>(base: Base, changes: Partial<Base>): Base {
  return Object.create(base, Object.getOwnPropertyDescriptors(changes))
}

import { statSync } from 'node:fs'
import { createRequire, Module } from 'node:module'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { Problem, reasonOf } from '../problem.ts'
import type { Options, Reporter } from './istanbul.ts'

type ReporterClass = new (options: Options) => Reporter

/** Node has no public way to resolve by the rules of `import` from another folder, which an ESM-only package needs. */
function importFrom(importer: string, name: string): Promise<unknown> {
  const module = new Module(importer) as Module & { _compile(code: string, file: string): void }
  module._compile('module.exports = name => import(name)', importer)
  return module.exports(name)
}

function fileOf(name: string, root: string, importer: string): string | undefined {
  try {
    return createRequire(importer).resolve(name)
  } catch {
    const path = resolve(root, name)
    return statSync(path, { throwIfNoEntry: false })?.isFile() ? path : undefined
  }
}

function defaultOf(exported: unknown): unknown {
  return typeof exported === 'object' && exported !== null && 'default' in exported ? exported.default : exported
}

export async function loadCustomReporter(name: string, root: string, builtIn: string[]): Promise<ReporterClass> {
  const importer = join(root, 'vitest.config.cjs')
  let exported: unknown
  try {
    const file = fileOf(name, root, importer)
    exported = await importFrom(importer, file ? pathToFileURL(file).href : name)
  } catch (error) {
    throw new Problem(
      `the reporter "${name}" cannot be loaded from ${root}, so its report is missing: ${reasonOf(error)}`,
      `Install or fix it, or correct its name in coverage.reporter. The built-in reporters are ${builtIn.join(', ')}.`,
    )
  }
  // CommonJS that was compiled from ESM has its class one level further down.
  const found = defaultOf(defaultOf(exported))
  if (typeof found === 'function') return found as ReporterClass
  throw new Problem(
    `the reporter "${name}" exports no class, so its report is missing.`,
    'Make the class its default export, or assign it to module.exports.',
  )
}

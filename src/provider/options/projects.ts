// Coverage is set up once, from the root config. Vitest drops what a project sets, and from 5 keeps no trace of it.
import fs from 'node:fs'
import type { Vitest } from 'vitest/node'
import { COMPUTED, writtenCoverage } from '../../gate/config/written-options.ts'
import { normalizePath, relativePath, resolvePath } from '../../paths.ts'
import { languageOf, parse } from '../../syntax/parse.ts'
import type { Options } from './index.ts'
import { isSettings } from './names.ts'

export interface IgnoredOptions {
  /** A config file, or an inline project. */
  place: string
  names: string[]
}

type Setting = [place: string, coverage: unknown]

/** These say how coverage starts, which it has. */
const HARMLESS = new Set(['enabled', 'provider', 'customProviderModule'])

function inlineSettings({ config }: Vitest): Setting[] {
  const definitions: unknown = config.projects ?? Reflect.get(config, 'workspace')
  return (Array.isArray(definitions) ? definitions : []).map((definition, index) => {
    const { name, coverage } = definition?.test ?? {}
    const label = name?.label ?? name
    return [label ? `the project "${label}"` : `test.projects[${index}]`, coverage]
  })
}

function fileSettings(vitest: Vitest): Setting[] {
  const filesOf = ({ vite: { config } }: Pick<Vitest, 'vite'>): string[] =>
    [config.configFile ?? [], config.configFileDependencies].flat().map(file => normalizePath(file))
  const ofRoot = new Set(filesOf(vitest))
  const files = [...new Set(vitest.projects.flatMap(filesOf))].filter(file => !ofRoot.has(file))
  const root = normalizePath(vitest.config.root)
  return files.flatMap(file => writtenIn(file).map((coverage): Setting => [relativePath(root, file), coverage]))
}

function writtenIn(file: string): unknown[] {
  try {
    const source = fs.readFileSync(file, 'utf8')
    return source.includes('coverage') ? writtenCoverage(parse(source, languageOf(file) ?? 'ts').program) : []
  } catch {
    // A config may import JSON, or be gone by now. This check is only advice.
    return []
  }
}

/** Whether the root's resolved value has all that `value` asks for. Vitest adds to lists and objects, and wraps reporters. */
function isInEffect(value: unknown, actual: unknown): boolean {
  if (value === undefined || value === actual) return true
  if (value === COMPUTED || typeof value === 'function') return actual !== undefined
  if (Array.isArray(value)) return value.every(item => isInEffect(item, actual))
  if (Array.isArray(actual)) return actual.some(item => isInEffect(value, item))
  if (!isSettings(value)) return actual === `${String(value).replace(/\/$/, '')}/**`
  return isSettings(actual) && Object.keys(value).every(key => isInEffect(value[key], actual[key]))
}

/** The options that projects set and the root does not. A package's config often repeats the root's, to run alone too. */
export function ignoredOptions(vitest: Vitest, options: Options): IgnoredOptions[] {
  const isFolder = (value: unknown): boolean =>
    typeof value === 'string' && resolvePath(normalizePath(vitest.config.root), value) === options.reportsDirectory
  return [...inlineSettings(vitest), ...fileSettings(vitest)].flatMap(([place, coverage]) => {
    const names = Object.entries(isSettings(coverage) ? coverage : {})
      .filter(([name, value]) => !HARMLESS.has(name) && !isInEffect(value, Reflect.get(options, name)))
      .filter(([name, value]) => name !== 'reportsDirectory' || !isFolder(value))
      .map(([name]) => name)
    return names.length > 0 ? [{ place, names }] : []
  })
}

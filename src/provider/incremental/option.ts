import { flag, listOf, text, wrongValue } from '../options/values.ts'

export interface IncrementalOptions {
  /** Where results are kept. The default is `node_modules/.cache/truecov`. */
  directory?: string
  /** Globs of the test files that always run. */
  always?: string[]
}

/** Vitest does not know that the flag is a switch, so it takes a file filter that comes next for the flag's value. */
export function swallowedFilter(argv: string[] = process.argv): string | undefined {
  return argv.find((word, at) => argv[at - 1] === '--coverage.incremental' && !/^(?:-|true$|false$)/.test(word))
}

/** Gives `false`, or the options in full. A string names the folder. */
export function readIncremental(value: unknown, name: string): false | IncrementalOptions {
  if (String(value) === swallowedFilter()) return {}
  const isFlag = [value].flat().every(each => /^(?:true|false)$/.test(String(each)))
  if (isFlag) return flag(value, name) ? {} : false
  if (typeof value === 'string' && value !== '') return { directory: value }
  const isObject = typeof value === 'object' && value !== null && !Array.isArray(value)
  const { directory, always, ...others } = (isObject ? value : {}) as Record<string, unknown>
  if (!isObject || Object.keys(others).length > 0)
    throw wrongValue(value, name, 'Set it to true, to a folder, or to an object with `directory` or `always`.')
  return {
    directory: directory === undefined ? undefined : text('a folder')(directory, `${name}.directory`),
    always: always === undefined ? undefined : listOf('globs')(always, `${name}.always`),
  }
}

/** Vitest copies `--changed` to `coverage.changed`, where an incremental run ignores it. The user's own setting wins. */
export function isIncremental(options: { incremental?: unknown; changed?: unknown }, changed: unknown): boolean {
  return Boolean(options.incremental) && (!options.changed || options.changed === changed)
}

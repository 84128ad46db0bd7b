// What the commands of `truecov` share.
import { parseArgs, type ParseArgsConfig } from 'node:util'
import { Problem, reasonOf } from '../problem.ts'
import type { Logger } from '../report/publish.ts'

export interface Command {
  /** One line, for the list of commands. */
  summary: string
  usage: string
  /** Resolves to the exit code. A `Problem` that it throws is printed, and exits with `BAD_USAGE`. */
  run(args: string[]): Promise<number>
}

export const PASSED = 0
export const MISSED = 1
export const BAD_USAGE = 2

function inFlags(message: string): string {
  // A message from an input's own run is about that run's config.
  return message.startsWith('truecov: in ')
    ? message
    : message.replace(/\bcoverage\.(include|exclude|patch\.base)\b/g, '--$1')
}

/** Messages are worded for Vitest's options, which are flags here. */
export const logger: Logger = {
  log: text => console.log(text),
  warn: text => console.warn(inFlags(text)),
  error: text => console.error(inFlags(text)),
}

type Flags = NonNullable<ParseArgsConfig['options']>
export type Parsed<T extends Flags> = ReturnType<typeof parseArgs<{ options: T; allowPositionals: true }>>

export function readArguments<T extends Flags>(name: string, args: string[], options: T): Parsed<T> {
  // Node takes a negative number after a flag for another flag.
  const joined = args.flatMap((arg, index) => {
    const takesNext = (at: number): boolean =>
      options[args[at]?.slice(2)]?.type === 'string' && /^-\d/.test(args[at + 1] ?? '')
    return takesNext(index) ? `${arg}=${args[index + 1]}` : takesNext(index - 1) ? [] : arg
  })
  try {
    return parseArgs({ args: joined, options, allowPositionals: true })
  } catch (error) {
    throw new Problem(`${reasonOf(error).replace(/\.(?: .*)?$/, '')}.`, `\`truecov ${name} --help\` lists the flags.`)
  }
}

// The command line gives options that Vitest does not know as text or numbers, and one that is repeated as a list.
import { inspect } from 'node:util'
import { printable } from '../../gate/text.ts'
import { Problem } from '../../problem.ts'

/** Checks what the user gave for the option `name`, and returns it in its declared type. */
export type Reader<Value> = (value: unknown, name: string) => Value

export function wrongValue(value: unknown, name: string, wayOut: string): Problem {
  const shown = typeof value === 'string' ? JSON.stringify(value) : inspect(value, { breakLength: Infinity })
  return new Problem(`${name} is ${printable(shown)}.`, wayOut)
}

/** As with Vitest's own flags, the last wins, so that `npm test -- --flag=false` overrides the script. */
const lastOf = (value: unknown): unknown => (Array.isArray(value) ? value.at(-1) : value)

export function flag(given: unknown, name: string, argv: string[] = process.argv): boolean {
  for (const value of [given].flat()) {
    if (typeof value === 'boolean' || value === 'true' || value === 'false') continue
    const word = argv.find(
      (each, at) => argv[at - 1] === `--${name}` && value === (typeof value === 'number' ? Number(each) : each),
    )
    if (word === undefined) throw wrongValue(value, name, 'Set it to true or false.')
    const typed = printable(/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`)
    throw new Problem(
      `--${name} took ${typed} as its value, because Vitest does not know that it is a switch.`,
      `Type this instead: --${name}=true ${typed}`,
    )
  }
  return String(lastOf(given)) === 'true'
}

/** `what` completes "Give it …". */
export function text(what: string): Reader<string> {
  return (given, name) => {
    const value = lastOf(given)
    if ((typeof value === 'string' && value !== '') || typeof value === 'number') return String(value)
    throw wrongValue(value, name, `Give it ${what}.`)
  }
}

/** `what` completes "Give it a list of …". */
export function listOf(what: string): Reader<string[]> {
  return (given, name) => {
    const values = [given].flat()
    if (values.every((value): value is string => typeof value === 'string' && value !== '')) return values
    throw wrongValue(values, name, `Give it a list of ${what}.`)
  }
}

import v8 from 'node:v8'
import { type Comment, type ParserOptions, type Program, parseSync, rawTransferSupported } from 'oxc-parser'
import { reasonOf } from '../problem.ts'
import { estimate } from './nesting.ts'
import { survivesParsing } from './parse-trial.ts'

export type Language = 'js' | 'jsx' | 'ts' | 'tsx'

export interface Parsed {
  program: Program
  comments: Comment[]
}

/** Why a text cannot be read. `message` continues a sentence that starts with the file's name. */
export class Unreadable extends Error {
  readonly offset?: number

  constructor(message: string, offset?: number) {
    super(message)
    this.offset = offset
  }
}

/** Whatever goes wrong with one file, such as a throw from the user's `ignoreNode`, costs only that file. */
export function asUnreadable(error: unknown): Unreadable {
  if (isStackOverflow(error)) return tooDeep()
  return error instanceof Unreadable ? error : new Unreadable(`raised an error while it was read (${reasonOf(error)})`)
}

const MAX_LENGTH = 64 * 2 ** 20
/** The heap that a token takes as a node, a counter and an item, with room to spare. */
const BYTES_PER_TOKEN = 400
const NESTING_LIMITS = '400 levels of brackets, 1,000 chained conditions, or 10,000 terms in one expression'
const tooDeep = (): Unreadable => new Unreadable(`nests more deeply than truecov can read (${NESTING_LIMITS})`)

/** With its `text`, a file that has no extension of a script is known by its `#!` line. */
export function languageOf(path: string, text: string = ''): Language | undefined {
  const extension = /\.(?:[cm]?([jt])s(x?)|es6?)$/i.exec(path)
  if (!extension) return /^#!.*\bnode\b/.test(text) ? 'js' : undefined
  return extension[1]?.toLowerCase() === 't' ? (extension[2] ? 'tsx' : 'ts') : 'jsx'
}

let rawTransfer: boolean | undefined

function parseOnce(text: string, options: ParserOptions): ReturnType<typeof parseSync> {
  rawTransfer ??= rawTransferSupported()
  if (rawTransfer) {
    try {
      return parseSync('', text, { ...options, rawTransfer })
    } catch (error) {
      // A deep tree overflows the raw reader's stack but not JSON's. Any other error means that the gigabytes of
      // address space that raw transfer reserves are not to be had here.
      if (!isStackOverflow(error)) rawTransfer = false
    }
  }
  return parseSync('', text, options)
}

function isStackOverflow(error: unknown): boolean {
  return error instanceof RangeError && error.message.includes('call stack')
}

/** Parses a module, or else a CommonJS file, which may use sloppy-mode syntax and return at its top level. */
export function parse(text: string, lang: Language): Parsed {
  if (text.length > MAX_LENGTH) throw new Unreadable('is larger than the 64 MB that truecov can read')
  const { tokens, mayBeTooDeep } = estimate(text, lang.endsWith('x'))
  if (tokens > 1e5 && tokens * BYTES_PER_TOKEN > v8.getHeapStatistics().heap_size_limit)
    throw new Unreadable("has more code than fits into Node's heap, which --max-old-space-size would enlarge")
  if (mayBeTooDeep && !survivesParsing(text, lang)) throw tooDeep()
  let furthest: Unreadable | undefined
  for (const sourceType of ['module', 'commonjs'] as const) {
    const result = parseOnce(text, { lang, sourceType, preserveParens: false })
    const error = result.errors.find(({ severity }) => severity === 'Error')
    if (!error) return { program: result.program, comments: result.comments }
    const offset = error.labels[0]?.start ?? 0
    if (!furthest || offset > furthest.offset!)
      furthest = new Unreadable(`has a syntax error (${error.message})`, offset)
  }
  throw furthest
}

/** Runs a recursive walk over a tree. */
export function withinStack<T>(walk: () => T): T {
  try {
    return walk()
  } catch (error) {
    throw isStackOverflow(error) ? tooDeep() : error
  }
}

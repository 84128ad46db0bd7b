import { readFileSync } from 'node:fs'
import { parseSync, type Program } from 'oxc-parser'
import { Problem, reasonOf } from '../problem.ts'
import { findNumber, type NumberLiteral } from './config/find-number.ts'
import { replaceFile } from './config/replace-file.ts'

export interface ThresholdUpdate {
  /** Absent for a global threshold. */
  glob?: string
  key: 'lines' | 'statements' | 'functions' | 'branches'
  /** The value in force. */
  from: number
  to: number
}

/** Offsets are in the decoded text, and the range holds only ASCII. */
interface Edit {
  start: number
  end: number
  text: string
}

/** Makes all the updates or none. Throws a Problem that lists the values to set when it cannot edit the file. */
export function updateConfigFile(configFile: string | undefined, updates: ThresholdUpdate[]): void {
  if (updates.length === 0) return
  try {
    if (!configFile) throw new Error('there is no config file')
    const bytes = readFileSync(configFile)
    const text = bytes.toString()
    const { program, errors } = parseSync(configFile, text)
    if (errors.length > 0) throw new Error(`it cannot be parsed (${errors[0].message})`)
    const distinct = new Map(updates.map(update => [nameOf(update), update]))
    const edits = [...distinct.values()].flatMap(update => editsFor(literalOf(program, update), update.to))
    replaceFile(configFile, applyEdits(bytes, text, edits))
  } catch (error) {
    throw new Problem(
      `the thresholds${configFile ? ` in ${configFile}` : ''} were not updated: ${reasonOf(error)}.`,
      `Set them yourself:\n${updates.map(update => `  ${nameOf(update)}: ${update.to}`).join('\n')}`,
    )
  }
}

function nameOf({ glob, key }: ThresholdUpdate): string {
  return `coverage.thresholds${glob === undefined ? '' : `[${JSON.stringify(glob)}]`}.${key}`
}

function literalOf(program: Program, update: ThresholdUpdate): NumberLiteral {
  const { glob, key, from } = update
  try {
    const literal = findNumber(program, ['test', 'coverage', 'thresholds', ...(glob === undefined ? [] : [glob]), key])
    if (literal.value !== from) throw new Error(`is ${literal.value} in the file but was ${from} in this run`)
    return literal
  } catch (error) {
    throw new Error(`${nameOf(update)} ${reasonOf(error)}`, { cause: error })
  }
}

function editsFor({ digits: { start, end }, sign }: NumberLiteral, to: number): Edit[] {
  if (sign === undefined) return [{ start, end, text: String(to) }]
  return [
    { start: sign, end: sign + 1, text: to < 0 ? '-' : '' },
    { start, end, text: String(Math.abs(to)) },
  ]
}

/** Decoding loses bytes that are not UTF-8 but never an ASCII one, so the nth ASCII character is the nth ASCII byte. */
function applyEdits(bytes: Buffer, text: string, edits: Edit[]): Buffer {
  const parts: Buffer[] = []
  let copied = 0
  let character = 0
  let byte = -1
  for (const edit of edits.toSorted((one, other) => one.start - other.start)) {
    for (; character <= edit.start; character++) {
      if (text.charCodeAt(character) < 0x80) {
        do byte++
        while (bytes[byte] >= 0x80)
      }
    }
    parts.push(bytes.subarray(copied, byte), Buffer.from(edit.text))
    copied = byte + edit.end - edit.start
  }
  return Buffer.concat([...parts, bytes.subarray(copied)])
}

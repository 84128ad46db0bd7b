import { createHash } from 'node:crypto'
import { EDITOR_BREAKS, withoutBom } from './lines.ts'

/** Tells versions of a file apart, whatever line ends it was checked out with. */
export function fingerprint(text: string): string {
  return createHash('sha256').update(withoutBom(text).replace(EDITOR_BREAKS, '\n')).digest('base64url').slice(0, 16)
}

const LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_'
export const LETTERS_PER_LINE = 4

/** Tells which lines of a file were edited, without its text. Each line gets 24 bits of FNV-1a, white space left out. */
export function lineFingerprints(text: string): string {
  let all = ''
  for (const line of withoutBom(text).split(EDITOR_BREAKS)) {
    let hash = 0x811c9dc5
    for (let at = 0; at < line.length; at++) {
      const code = line.charCodeAt(at)
      if (code > 32) hash = Math.imul(hash ^ code, 0x01000193)
    }
    hash ^= hash >>> 24
    for (let letter = 0; letter < LETTERS_PER_LINE; letter++) all += LETTERS[(hash >>> (6 * letter)) & 63]
  }
  return all
}

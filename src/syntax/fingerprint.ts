import { createHash } from 'node:crypto'
import { EDITOR_BREAKS, withoutBom } from './lines.ts'

/** Tells versions of a file apart, whatever line ends it was checked out with. */
export function fingerprint(text: string): string {
  return createHash('sha256').update(withoutBom(text).replace(EDITOR_BREAKS, '\n')).digest('base64url').slice(0, 16)
}

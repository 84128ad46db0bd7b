import { randomUUID } from 'node:crypto'
import fs from 'node:fs'

/** Replaces the content of a file in one step. Its mode, its owner and the symbolic links to it stay. */
export function replaceFile(path: string, content: Uint8Array): void {
  const target = fs.realpathSync(path)
  // A rename would replace a read-only file too.
  fs.accessSync(target, fs.constants.W_OK)
  const { mode, uid, gid } = fs.statSync(target)
  const temporary = `${target}.${randomUUID()}.tmp`
  try {
    fs.writeFileSync(temporary, content, { flag: 'wx', mode, flush: true })
    // Only root can give a file away, and root in a container is who would otherwise take it from its owner.
    if (process.getuid?.() === 0) fs.chownSync(temporary, uid, gid)
    fs.chmodSync(temporary, mode)
    fs.renameSync(temporary, target)
  } finally {
    fs.rmSync(temporary, { force: true })
  }
}

// The provider's side of `autoAttachSubprocess`. Dumps go to the system's temporary folder, where deleting or sharing
// the reports folder cannot touch them.
import fs from 'node:fs'
import os from 'node:os'
import type { Vitest } from 'vitest/node'
import { normalizePath } from '../paths.ts'

export function openDumpFolder(vitest: Vitest): string {
  const folder = normalizePath(fs.mkdtempSync(`${os.tmpdir()}/truecov-`))
  const before = process.env.NODE_V8_COVERAGE
  // A thread heeds its own NODE_V8_COVERAGE only if the process has one too: https://github.com/nodejs/node/issues/46378
  if (vitest.projects.some(({ config }) => /threads/i.test(config.pool)))
    process.env.NODE_V8_COVERAGE ??= `${folder}/unused`
  const remove = (): void => fs.rmSync(folder, { recursive: true, force: true })
  process.once('exit', remove)
  vitest.onClose(() => {
    if (before === undefined) delete process.env.NODE_V8_COVERAGE
    remove()
  })
  return folder
}

/** Dumps that came after their test file had ended. */
export function lateDumps(folder: string): string[] {
  const names = fs.existsSync(folder) ? fs.readdirSync(folder, { recursive: true, encoding: 'utf8' }) : []
  return names.filter(name => name.endsWith('.json') && !name.startsWith('unused')).map(name => `${folder}/${name}`)
}

// The provider's side of `autoAttachSubprocess`. Dumps go to the system's temporary folder, where deleting or sharing
// the reports folder cannot touch them.
import fs from 'node:fs'
import os from 'node:os'
import { fileURLToPath } from 'node:url'
import type { Vitest } from 'vitest/node'
import { normalizePath } from '../../paths.ts'
import type { SubprocessSettings } from '../../payload.ts'

/** In a variable, so that the bundler leaves it alone. */
const PRELOAD = './preload.cjs'

export function openDumpFolder(vitest: Vitest): SubprocessSettings {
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
  const preload = fileURLToPath(new URL(PRELOAD, import.meta.url))
  if (!/\.zip[\\/]/.test(preload)) return { folder, preload }
  // A child with an env of its own cannot read inside Yarn's archives.
  fs.writeFileSync(`${folder}/preload.cjs`, fs.readFileSync(preload))
  return { folder, preload: `${folder}/preload.cjs` }
}

// The tests run in a copy of the project, so that nothing they or Vitest write can reach the project itself.
import fs from 'node:fs'
import path from 'node:path'

/** Tools write into these folders of node_modules. */
const CACHES = new Set([
  '.cache',
  '.vite',
  '.vite-temp',
  '.vitest',
  '.vitest-cache',
  '.experimental-vitest-cache',
  '.tmp',
])

function linkOrCopy(from, to) {
  try {
    fs.linkSync(from, to)
  } catch {
    fs.copyFileSync(from, to)
  }
}

/** Installed packages are hard links where the file system allows it, since they are most of the bytes. */
export function copyTree(root, copy) {
  function copyFolder(from, to, isInstalled) {
    fs.mkdirSync(to, { recursive: true })
    for (const entry of fs.readdirSync(from, { withFileTypes: true })) {
      const [source, target] = [path.join(from, entry.name), path.join(to, entry.name)]
      if (entry.isSymbolicLink()) {
        const link = fs.readlinkSync(source)
        fs.symlinkSync(link.startsWith(root + path.sep) ? copy + link.slice(root.length) : link, target, 'junction')
      } else if (entry.isDirectory()) {
        if (path.basename(from) === 'node_modules' && CACHES.has(entry.name)) continue
        copyFolder(source, target, isInstalled || entry.name === 'node_modules')
      } else if (entry.isFile()) (isInstalled ? linkOrCopy : fs.copyFileSync)(source, target)
    }
  }
  copyFolder(root, copy, path.basename(root) === 'node_modules')
}

/** The nearest folder, from `folder` up, that holds `name`. */
export function findUp(folder, name) {
  if (fs.existsSync(path.join(folder, name))) return folder
  return path.dirname(folder) === folder ? undefined : findUp(path.dirname(folder), name)
}

const LOCKFILES = ['package-lock.json', 'pnpm-lock.yaml', 'yarn.lock', 'bun.lock', 'bun.lockb']

/** What must be copied for the tests in `folder` to run: in a workspace, all of it. */
export function workspaceOf(folder) {
  const byDepth = (a, b) => b.length - a.length
  const [locked = folder] = LOCKFILES.flatMap(name => findUp(folder, name) ?? []).sort(byDepth)
  return [locked, findUp(folder, 'node_modules/vitest')].sort(byDepth).at(-1)
}

// The one place where URLs become paths. Every path in truecov is absolute, with forward slashes and an upper-case
// drive letter, as Vite and Vitest write them. The collectors load this file in browsers, so it imports nothing.

const DRIVE = /^\/?([a-z]):(?=\/|$)/i
/** An empty name, `.` or `..`. */
const NEEDS_SETTLING = /(?:^|[/:])\.\.?(?:\/|$)|\/(?:\/|$)/

const onWindows = (): boolean => globalThis.process?.platform === 'win32'

/** Settles slashes, the drive letter, `.` and `..`. A backslash is a legal letter of a name everywhere but Windows. */
export function normalizePath(path: string, windows: boolean = onWindows()): string {
  if (windows) {
    path = path
      .replaceAll('\\', '/')
      .replace(/^\/\/\?\/(UNC\/)?/, (_, unc) => (unc ? '//' : ''))
      .replace(DRIVE, (_, letter: string) => `${letter.toUpperCase()}:`)
  }
  if (!NEEDS_SETTLING.test(path)) return path
  const root = (windows ? /^(?:[A-Z]:\/?|\/\/(?=[^/])|\/)?/ : /^\/?/).exec(path)![0]
  const names: string[] = []
  for (const name of path.slice(root.length).split('/')) {
    if (name === '..' && names.length > 0 && names.at(-1) !== '..') names.pop()
    else if (name !== '' && name !== '.' && !(name === '..' && root)) names.push(name)
  }
  return root + names.join('/')
}

export function isAbsolutePath(path: string, windows: boolean = onWindows()): boolean {
  return windows ? /^(?:[a-z]:)?[\\/]/i.test(path) : path.startsWith('/')
}

export function resolvePath(folder: string, path: string, windows: boolean = onWindows()): string {
  return normalizePath(isAbsolutePath(path, windows) ? path : `${folder}/${path}`, windows)
}

export function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf('/')) || '/'
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1)
}

/** The folders that hold `path`, nearest first. */
export function foldersAbove(path: string): string[] {
  const folders = [folderOf(path)]
  while (folders.at(-1)!.includes('/', 1)) folders.push(folderOf(folders.at(-1)!))
  return folders
}

export function isInside(folder: string, path: string): boolean {
  return path.startsWith(folder.endsWith('/') ? folder : `${folder}/`)
}

/** The way from `folder` to `path`, or `path` itself when they are on different drives or hosts. */
export function relativePath(folder: string, path: string): string {
  if (folder.length > 1 && !path.endsWith('/') && path.startsWith(`${folder}/`)) return path.slice(folder.length + 1)
  const [from, to] = [folder, path].map(each => each.replace(/\/$/, '').split('/'))
  const volume = (each: string): string => /^(?:[A-Z]:|\/\/[^/]+)?/.exec(each)![0]
  if (volume(folder) !== volume(path)) return path
  let shared = 0
  while (shared < from.length && from[shared] === to[shared]) shared++
  return [...from.slice(shared).map(() => '..'), ...to.slice(shared)].join('/')
}

/** Decodes the escapes that are valid and keeps the rest: some tools leave the `%` of a file name as it is. */
export function decodeEscapes(text: string): string {
  if (!text.includes('%')) return text
  return text.replace(/(?:%[\da-f]{2})+/gi, escapes => {
    try {
      return decodeURIComponent(escapes)
    } catch {
      return escapes
    }
  })
}

/** The path of a `file:` URL or of a bare absolute path, with its query if it has one. Other URLs have none. */
export function pathOfUrl(url: string, windows: boolean = onWindows()): string | undefined {
  const parts = /^file:\/\/([^/]*)(\/.*)$/s.exec(url)
  if (!parts) return isAbsolutePath(url, windows) ? withQuery(url, path => normalizePath(path, windows)) : undefined
  const host = parts[1] === '' || parts[1] === 'localhost' ? '' : `//${parts[1]}`
  return withQuery(decodeEscapes(parts[2]), path => normalizePath(host + path, windows))
}

function withQuery(id: string, change: (path: string) => string): string {
  const path = withoutQuery(id)
  return change(path) + id.slice(path.length)
}

export function withoutQuery(id: string): string {
  return id.includes('?') ? id.replace(/(?<!^[\\/]{2})\?.*$/s, '') : id
}

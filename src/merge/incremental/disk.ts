// The values of the facts that are about files. One `Disk` stands for one moment, and reads each thing once.
import { createHash } from 'node:crypto'
import fs from 'node:fs'
import { globSync } from 'tinyglobby'
import { folderOf, isInside, relativePath, resolvePath } from '../../paths.ts'

export function digest(content: string | Buffer): string {
  return createHash('sha1').update(content).digest('base64url').slice(0, 20)
}

export const ABSENT = ''

const LOCKFILE = /^(?:package-lock\.json|npm-shrinkwrap\.json|pnpm-lock\.yaml|yarn\.lock|bun\.lockb?|deno\.lock)$/
const SETTINGS =
  /^(?:package\.json|pnpm-workspace\.yaml|[jt]sconfig.*\.json|\.env(?:\..*)?|\.(?:babel|swc|postcss|browserslist)rc.*|(?:babel|postcss|svelte|tailwind)\.config\..*|vitest\.(?:workspace|projects)\..*)$/
/** What package managers write on each install, which may be ahead of the lockfile or behind it. */
const INSTALLED = ['node_modules/.package-lock.json', 'node_modules/.pnpm/lock.yaml']

const stemOf = (name: string): string => name.replace(/(?<=.)\.[^.]*$/, '').toLowerCase()
const baseOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1)
const parentOf = (folder: string): string | undefined =>
  folder.includes('/') && folder !== '/' ? folderOf(folder) : undefined

export class Disk {
  /** The latest time of change among the files and folders whose content was asked for. The caller resets it. */
  newest = 0
  #root: string
  #outputs: string[]
  #files = new Map<string, { value: string; changedAt: number }>()
  #entries = new Map<string, string[]>()
  #stems = new Map<string, Map<string, string[]>>()
  #links = new Map<string, string[]>()
  #settings = new Map<string, string[]>()

  /** `outputs` are the folders that a run itself writes, which no listing shows. */
  constructor(root: string, outputs: string[]) {
    this.#root = root
    this.#outputs = outputs
  }

  exists(path: string): string {
    const stats = statOf(path)
    return !stats ? ABSENT : stats.isDirectory() ? 'folder' : 'file'
  }

  size(path: string): string {
    const stats = statOf(path)
    return stats?.isFile() ? String(stats.size) : this.exists(path)
  }

  file(path: string): string {
    let known = this.#files.get(path)
    if (!known) {
      const stats = statOf(path)
      const value = stats?.isFile() ? digest(attempt(() => fs.readFileSync(path)) ?? 'unreadable') : this.exists(path)
      this.#files.set(path, (known = { value, changedAt: stats?.isFile() ? stats.ctimeMs : 0 }))
    }
    this.newest = Math.max(this.newest, known.changedAt)
    return known.value
  }

  folder(path: string): string {
    const stats = statOf(path)
    this.newest = Math.max(this.newest, stats?.ctimeMs ?? 0)
    return stats ? digest(this.#entriesOf(path).join('/')) : ABSENT
  }

  tree(path: string): string {
    return this.exists(path) === 'folder' ? this.glob('**', path) : this.file(path)
  }

  names(pattern: string): string {
    return digest(this.#find(pattern, this.#root, false).join('\0'))
  }

  glob(pattern: string, folder: string = this.#root): string {
    const found = this.#find(pattern, folder, true)
    return digest(found.map(name => `${name}\0${this.file(resolvePath(folder, name))}`).join('\0'))
  }

  /** `./a` may be a.ts, a.js or a/index.js, and a mock of it may be in `__mocks__`. */
  rivals(path: string): string {
    const folder = folderOf(path)
    const stem = stemOf(baseOf(path))
    const named = (where: string, wanted: string): string => this.#byStem(where).get(wanted)?.join('/') ?? ''
    const mocks = this.#byStem(folder).has('__mocks__') ? named(`${folder}/__mocks__`, stem) : ''
    const beside =
      stem === 'index' && folder !== this.#root ? named(folderOf(folder), baseOf(folder).toLowerCase()) : ''
    return `${named(folder, stem)}|${mocks}|${beside}`
  }

  /** A line for each file, so that a difference can be named. The search ends at the folder with a lockfile. */
  settings(folder: string): string {
    const lines: string[] = []
    for (let at: string | undefined = folder; at; at = parentOf(at)) {
      for (const path of this.#settingsIn(at)) lines.push(`${baseOf(path)} ${this.file(path)}`)
      if (isInside(this.#root, `${at}/`)) lines.push(...this.#linksIn(at))
      if (this.#entriesOf(at).some(name => LOCKFILE.test(name))) break
    }
    return lines.join('\n')
  }

  /** `name` begins with `node_modules/`, and is looked for as Node would. */
  package(name: string): string {
    const path = findUp(this.#root, name)
    return path ? this.file(path) : ABSENT
  }

  /** A module is known by its real path, so a link that now leads elsewhere would not show in it. */
  #linksIn(folder: string): string[] {
    if (!this.#links.has(folder)) {
      const entries = attempt(() => fs.readdirSync(folder, { withFileTypes: true })) ?? []
      const names = entries.filter(each => each.isSymbolicLink() && each.name !== 'node_modules').map(each => each.name)
      const targetOf = (name: string): string => attempt(() => fs.readlinkSync(`${folder}/${name}`)) ?? ''
      this.#links.set(
        folder,
        names.sort().map(name => `${name} ${digest(targetOf(name).replace(this.#root, ''))}`),
      )
    }
    return this.#links.get(folder)!
  }

  #settingsIn(folder: string): string[] {
    if (this.#settings.has(folder)) return this.#settings.get(folder)!
    const names = this.#entriesOf(folder)
    const paths = new Set(
      [
        ...names.filter(name => SETTINGS.test(name) || LOCKFILE.test(name)),
        ...(names.includes('node_modules') ? INSTALLED : []),
      ]
        .map(name => resolvePath(folder, name))
        .filter(path => this.exists(path) === 'file'),
    )
    for (const path of paths) for (const base of basesOf(path)) paths.add(base)
    return this.#settings.set(folder, [...paths]).get(folder)!
  }

  #entriesOf(folder: string): string[] {
    if (!this.#entries.has(folder)) {
      const names = attempt(() => fs.readdirSync(folder)) ?? []
      this.#entries.set(folder, names.filter(name => !this.#outputs.includes(`${folder}/${name}`)).sort())
    }
    return this.#entries.get(folder)!
  }

  #byStem(folder: string): Map<string, string[]> {
    if (!this.#stems.has(folder)) {
      const stems = new Map<string, string[]>()
      for (const name of this.#entriesOf(folder)) stems.set(stemOf(name), [...(stems.get(stemOf(name)) ?? []), name])
      this.#stems.set(folder, stems)
    }
    return this.#stems.get(folder)!
  }

  #find(pattern: string, cwd: string, dot: boolean): string[] {
    const found = globSync(pattern, { cwd, dot, ignore: ['**/node_modules', '**/.git'] })
    return found.filter(name => !this.#outputs.some(output => isInside(output, resolvePath(cwd, name)))).sort()
  }
}

/** The name of a package's file for `Disk.package`, if Node would find it by that name from `root`. */
export function nameOfPackageFile(root: string, path: string): string | undefined {
  const holder = path.slice(0, path.indexOf('/node_modules/'))
  const name = relativePath(holder, path)
  return findUp(root, name) === path ? name : undefined
}

function findUp(folder: string, name: string): string | undefined {
  for (let at: string | undefined = folder; at; at = parentOf(at)) {
    if (fs.existsSync(resolvePath(at, name))) return resolvePath(at, name)
  }
  return undefined
}

/** The files that a tsconfig extends or refers to. Compilers read them in native code, where no read is seen. */
function basesOf(path: string): string[] {
  if (!path.endsWith('.json') || /package(?:-lock)?\.json$/.test(path)) return []
  const text = attempt(() => fs.readFileSync(path, 'utf8')) ?? ''
  const named = [...text.matchAll(/"(?:extends|path)"\s*:\s*(\[[^\]]*\]|"[^"]*")/g)]
  return named
    .flatMap(([, value]) => value.match(/"[^"]+"/g) ?? [])
    .flatMap(quoted => ['', '.json', '/tsconfig.json'].map(ending => quoted.slice(1, -1) + ending))
    .map(name =>
      name.startsWith('.') ? resolvePath(folderOf(path), name) : findUp(folderOf(path), `node_modules/${name}`),
    )
    .filter((base): base is string => base !== undefined && statOf(base)?.isFile() === true)
}

function statOf(path: string): fs.Stats | undefined {
  return attempt(() => fs.statSync(path, { throwIfNoEntry: false }))
}

export function attempt<T>(read: () => T): T | undefined {
  try {
    return read()
  } catch {
    return undefined
  }
}

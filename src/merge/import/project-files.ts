// Finds the files behind a script whose address does not say where they are.
import fs from 'node:fs'
import { globSync } from 'tinyglobby'
import { append } from '../../arrays/search.ts'
import { nameOf, normalizePath } from '../../paths.ts'
import { holdsText } from '../../syntax/source-map-names.ts'

const SCRIPT = /\.[cm]?js$/i

export class ProjectFiles {
  #root: string
  #byName?: Map<string, string[]>
  #bySize?: Map<number, string[]>

  constructor(root: string) {
    this.#root = root
  }

  /** The files with the name that ends `address`. Those that share the most of its path come first. */
  named(address: string): string[] {
    const wanted = address.normalize()
    return byLikeness(this.#names().get(nameOf(wanted)) ?? [], wanted)
  }

  /** A script file that holds `text`, whatever its name. */
  holding(text: string, address: string): string | undefined {
    if (!this.#bySize) {
      this.#bySize = new Map()
      for (const path of [...this.#names().values()].flat().filter(each => SCRIPT.test(each)))
        append(this.#bySize, fs.statSync(path, { throwIfNoEntry: false })?.size ?? -1, path)
    }
    // A browser drops the three bytes of a byte-order mark.
    const alike = [0, 3].flatMap(mark => this.#bySize!.get(Buffer.byteLength(text) + mark) ?? [])
    return byLikeness(alike, address).find(path => holdsText(path, text))
  }

  #names(): Map<string, string[]> {
    if (this.#byName) return this.#byName
    this.#byName = new Map()
    const ignore = ['**/node_modules/**', '**/.git/**']
    for (const path of globSync('**', { cwd: this.#root, absolute: true, dot: true, ignore }))
      append(this.#byName, nameOf(path).normalize(), normalizePath(path))
    return this.#byName
  }
}

function byLikeness(paths: string[], address: string): string[] {
  const wanted = address.split('/').reverse()
  const shared = (path: string): number =>
    path
      .normalize()
      .split('/')
      .reverse()
      .findIndex((name, index) => name !== wanted[index])
  return paths.toSorted((a, b) => shared(b) - shared(a) || a.length - b.length)
}

// Which test files ran each line. docs/formats.md describes the stored form.

export const ATTRIBUTION_FILE = 'attribution.json'
export const ATTRIBUTION_VERSION = 1

export interface Test {
  /** Relative to the root. */
  file: string
  project: string
}

export interface StoredAttribution {
  version: number
  /** The project's root, relative to the folder that holds this file. */
  root?: string
  tests: Test[]
  /** Each distinct list of indexes into `tests`. */
  sets: number[][]
  /** `lines` holds three numbers for each stretch: its first line, its last line, and an index into `sets`. */
  files: Record<string, { fingerprint: string; lines: number[] }>
}

export function nameOfTest({ file, project }: Test): string {
  return project ? `${file} (${project})` : file
}

export class AttributionTable {
  #tests: Test[] = []
  #testIds = new Map<string, number>()
  #sets: number[][] = []
  #setIds = new Map<string, number>()
  #files = new Map<string, { fingerprint: string; lines: Map<number, number> }>()

  /** The id of a set of tests. */
  setOf(tests: Test[]): number {
    const ids = tests.map(test => {
      const key = `${test.project}\0${test.file}`
      if (!this.#testIds.has(key)) this.#testIds.set(key, this.#tests.push(test) - 1)
      return this.#testIds.get(key)!
    })
    return this.#intern(ids)
  }

  union(a: number | undefined, b: number): number {
    return a === undefined || a === b ? b : this.#intern([...this.#sets[a], ...this.#sets[b]])
  }

  addFile(name: string, fingerprint: string, added: Iterable<[line: number, set: number]>): void {
    if (!this.#files.has(name)) this.#files.set(name, { fingerprint, lines: new Map() })
    const { lines } = this.#files.get(name)!
    for (const [line, set] of added) lines.set(line, this.union(lines.get(line), set))
  }

  merge({ tests, sets, files }: StoredAttribution): this {
    const ids = sets.map(set => this.setOf(set.map(index => tests[index])))
    for (const [name, { fingerprint, lines }] of Object.entries(files)) {
      const added: [number, number][] = []
      for (let at = 0; at < lines.length; at += 3) {
        for (let line = lines[at]; line <= lines[at + 1]; line++) added.push([line, ids[lines[at + 2]]])
      }
      this.addFile(name, fingerprint, added)
    }
    return this
  }

  /** For each line of the file that has code, the names of its tests. */
  namesIn(name: string): Map<number, string[]> | undefined {
    const lines = this.#files.get(name)?.lines
    const names: string[][] = []
    const namesOf = (set: number): string[] =>
      (names[set] ??= this.#sets[set].map(id => nameOfTest(this.#tests[id])).sort())
    return lines && new Map([...lines].map(([line, set]) => [line, namesOf(set)]))
  }

  /** Sorted, so that it does not depend on the order in which the tests ended. */
  store(root?: string): StoredAttribution {
    const tests = this.#tests.toSorted((a, b) => (nameOfTest(a) < nameOfTest(b) ? -1 : 1))
    const indexOf = new Map(tests.map((test, index) => [test, index]))
    const used = new Map<number, number>()
    const files = [...this.#files.keys()].sort().map(name => {
      const { fingerprint, lines } = this.#files.get(name)!
      const stretches: number[] = []
      for (const [line, set] of [...lines].sort(([a], [b]) => a - b)) {
        if (!used.has(set)) used.set(set, used.size)
        if (stretches.at(-1) === used.get(set) && stretches.at(-2) === line - 1) stretches[stretches.length - 2] = line
        else stretches.push(line, line, used.get(set)!)
      }
      return [name, { fingerprint, lines: stretches }]
    })
    const sets = [...used.keys()].map(set =>
      this.#sets[set].map(id => indexOf.get(this.#tests[id])!).sort((a, b) => a - b),
    )
    return { version: ATTRIBUTION_VERSION, root, tests, sets, files: Object.fromEntries(files) }
  }

  #intern(ids: number[]): number {
    const set = [...new Set(ids)].sort((a, b) => a - b)
    const key = set.join()
    if (!this.#setIds.has(key)) this.#setIds.set(key, this.#sets.push(set) - 1)
    return this.#setIds.get(key)!
  }
}

// Seeded projects, and random edits to them. A model of the project says what each test should expect.

function randomFrom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1)
  return below => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0
    return Math.floor((state / 2 ** 32) * below)
  }
}

const BODIES = [
  ({ k, next }) => [`return ${next} + ${k}`, (n, got) => got + k],
  ({ k, next }) => [`if (n > 2) {\n    return ${next} * ${k}\n  }\n  return ${k}`, (n, got) => (n > 2 ? got * k : k)],
  ({ k, next }) => [`return n % 2 ? ${k} : BASE + ${next}`, (n, got, base) => (n % 2 ? k : base + got)],
  ({ k, next }) => [
    `return [n, 9].filter(each => each < 3 || !n).map(() => ${next}).at(0) ?? ${k}`,
    (n, got) => (n < 3 ? got : k),
  ],
  ({ k, next }) => [
    `let sum = 0\n  for (let i = 0; i < n; i++) sum += ${next}\n  return sum - ${k}`,
    (n, got) => n * got - k,
  ],
]

const FORMS = [
  (name, body) => `export function ${name}(n: number): number {\n  ${body}\n}`,
  (name, body) => `export const ${name} = (n: number, _unused = () => 0): number => {\n  ${body}\n}`,
  (name, body) =>
    `class Of_${name} {\n  static run(n: number): number {\n  ${body}\n  }\n}\nexport const ${name} = Of_${name}.run`,
  (name, body) =>
    `function* of_${name}(n: number): Generator<never, number> {\n  ${body}\n}\nexport const ${name} = (n: number): number => of_${name}(n).next().value`,
]

const [MODULES, FUNCTIONS, TESTS] = [4, 4, 5]

export class History {
  #random
  #modules
  #tests = new Map()
  #data = 1
  #spare = new Set()
  #written = {}

  constructor(seed) {
    this.#random = randomFrom(seed)
    this.#modules = Array.from({ length: MODULES }, (_, module) => ({
      base: 1,
      functions: Array.from({ length: FUNCTIONS }, () => ({ form: this.#random(FORMS.length), ...this.#body(module) })),
    }))
    for (let test = 0; test < TESTS; test++) this.#newTest(test)
  }

  /** The files that differ since the last call: their text, or null for one that is gone. */
  changes() {
    const files = this.#files()
    const changed = Object.keys({ ...this.#written, ...files }).filter(name => files[name] !== this.#written[name])
    this.#written = files
    return Object.fromEntries(changed.map(name => [name, files[name] ?? null]))
  }

  /** Makes one edit, and says which. */
  edit() {
    const module = this.#random(MODULES)
    const target = this.#modules[module].functions[this.#random(FUNCTIONS)]
    const test = this.#random(TESTS + 1)
    const toggle = (set, member) => set.delete(member) || set.add(member)
    const edits = [
      ...Array(4).fill(['body', () => Object.assign(target, this.#body(module))]),
      ...Array(2).fill(['lines', () => (target.padding = '// moved\n  '.repeat(1 + this.#random(3)))]),
      ['form', () => (target.form = (target.form + 1) % FORMS.length)],
      ['constant', () => this.#modules[module].base++],
      ['data', () => this.#data++],
      ['spare file', () => toggle(this.#spare, this.#random(2))],
      ['test', () => this.#newTest(test)],
      ['no test', () => this.#tests.size > 2 && this.#tests.delete(test)],
      ...Array(2).fill(['expectations', () => this.#tests.forEach(each => (each.expected = this.#outcome(each)))]),
    ]
    const [name, make] = edits[this.#random(edits.length)]
    make()
    return name
  }

  /** The test files that should fail. */
  failing() {
    return [...this.#tests]
      .flatMap(([id, test]) => (test.expected === this.#outcome(test) ? [] : `t${id}.test.ts`))
      .sort()
  }

  #body(module) {
    const callee =
      module + 1 < MODULES && this.#random(2)
        ? [module + 1 + this.#random(MODULES - module - 1), this.#random(FUNCTIONS)]
        : undefined
    return { kind: this.#random(BODIES.length), k: 1 + this.#random(9), callee }
  }

  #newTest(id) {
    const test = {
      module: this.#random(MODULES),
      index: this.#random(FUNCTIONS),
      n: this.#random(5),
      extra: this.#random(4),
    }
    this.#tests.set(id, { ...test, expected: this.#outcome(test) })
  }

  #value(module, index, n) {
    const { base, functions } = this.#modules[module]
    const { kind, k, callee } = functions[index]
    return BODIES[kind]({ k })[1](n, callee ? this.#value(...callee, n) : n, base)
  }

  #outcome({ module, index, n, extra }) {
    return this.#value(module, index, n) + [this.#data, this.#spare.size, 0, 0][extra] + 0
  }

  #files() {
    const files = { 'data.txt': String(this.#data), 'tsconfig.json': '{}' }
    for (const [at, { base, functions }] of this.#modules.entries()) {
      // TypeScript drops the imports that no body uses.
      const imports = this.#modules.flatMap((_, other) =>
        other > at ? `import * as m${other} from './m${other}'` : [],
      )
      const code = functions.map(({ form, kind, k, callee, padding = '' }, index) =>
        FORMS[form](
          `f${index}`,
          padding + BODIES[kind]({ k, next: callee ? `m${callee[0]}.f${callee[1]}(n)` : 'n' })[0],
        ),
      )
      files[`src/m${at}.ts`] = [...imports, `const BASE = ${base}`, ...code, ''].join('\n')
    }
    for (const id of this.#spare) files[`src/spare/s${id}.ts`] = `export const spare = () => ${id}\n`
    for (const [id, { module, index, n, extra, expected }] of this.#tests) {
      const more = [
        `Number(fs.readFileSync('data.txt', 'utf8'))`,
        `Object.keys(import.meta.glob('./src/spare/*.ts')).length`,
        '0',
        '0',
      ][extra]
      files[`t${id}.test.ts`] = [
        `import fs from 'node:fs'`,
        `import { expect, test } from 'vitest'`,
        `import { f${index} } from './src/m${module}'`,
        `test('gives', () => expect(f${index}(${n}) + ${more}).toBe(${expected}))`,
      ].join('\n')
    }
    return files
  }
}

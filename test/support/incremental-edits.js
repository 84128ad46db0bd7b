// Ways in which an edit can reach a test file, or fail to. Each is a folder of one project: its files, what its test
// file imports and does, the edit, and the reason why the test file then runs, if it does.
import { testFile } from './project.js'

const LIB = `
  export const LIMIT = 3
  export function used(n) {
    return n > 0 ? 'up' : 'down'
  }
  export function unused(n) {
    return n * 2
  }
  export function last(n = 1) {
    return [n].map(each => each || 0)
  }
`
const USES_LIB = [`import * as lib from './lib.js'`, `expect(lib.used(1)).toBe('up'); lib.last()`]
const lib = (edit, reason, text = LIB, test = USES_LIB) => ({
  files: { 'lib.js': text },
  test,
  edit: { 'lib.js': edit },
  reason,
})
const FS = `import fs, { readFileSync } from 'node:fs'\nconst at = name => new URL(name, import.meta.url)`
const reads = (body, edit, reason) => ({ files: { 'data/a.txt': 'a' }, test: [FS, body], edit, reason })
const always = (imports, body, reason) => ({ test: [imports, body], isAlways: true, reason })

/** These hold in a browser too. */
export const ANYWHERE = {
  ran: lib([`'up'`, `'UP'`], /lib\.js changed in used$/),
  'never-ran': lib(['return n * 2', 'if (n) {\n  return [1].map(() => n ?? 2)\n}']),
  'top-level': lib(['LIMIT = 3', 'LIMIT = 4'], /changed outside its functions$/),
  'twice-declared': lib(['return n * 2', 'let a = 1; let a = 2'], /lib\.js (?:does not compile|changed)$/),
  json: {
    files: { 'a.json': '{ "n": 1 }' },
    test: [`import { n } from './a.json'`, 'expect(n).toBe(1)'],
    edit: { 'a.json': ['1', '2'] },
    reason: /a\.json changed$/,
  },
  glob: {
    files: { 'parts/a.js': 'export default 1', 'all.js': `export default import.meta.glob('./parts/*.js')` },
    test: [`import all from './all.js'`, 'expect(Object.keys(all)).toHaveLength(1)'],
    edit: { 'parts/b.js': 'export default 2' },
    reason: /all\.js compiles differently$/,
  },
  'import-dropped': {
    files: {
      'a.ts': `import { b } from './b.ts'\nexport function f() {\n  return b\n}`,
      'b.ts': 'export const b = 1',
      'tsconfig.json': '{}',
    },
    test: [`import './a.ts'`],
    edit: { 'a.ts': ['return b', 'return 1'] },
    reason: /a\.ts imports other modules$/,
  },
  helper: {
    files: { 'helper.skip.js': 'export const one = () => 1' },
    test: [`import { one } from './helper.skip.js'`, 'expect(one()).toBe(1)'],
    edit: { 'helper.skip.js': ['1', '2'] },
    reason: /helper\.skip\.js changed$/,
  },
  snapshot: {
    files: {
      '__snapshots__/a.test.js.snap':
        '// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html\n\nexports[`runs 1`] = `1`;\n',
    },
    test: ['', 'expect(1).toMatchSnapshot()'],
    edit: { '__snapshots__/a.test.js.snap': ['`1`', '`2`'] },
    reason: /\.snap changed$/,
  },
  'text-of-function': lib(['n * 2', 'n * 3'], /lib\.js changed$/, LIB, [
    USES_LIB[0],
    `expect(String(lib.unused)).toMatch(/\\* 2/)`,
  ]),
}

export const IN_NODE = {
  signature: lib(['unused(n)', 'unused(n, m)'], /changed outside its functions$/),
  ignored: lib(['n * 2', 'n * 3'], /changed outside/, LIB.replace('export function unused', '/* v8 ignore next */ $&')),
  'hint-reaches-out': lib(['return n * 2', '/* v8 ignore start */'], /changed outside/),
  raw: lib(['n * 2', 'n * 3'], /lib\.js changed$/, LIB, [
    `${USES_LIB[0]}\nimport text from './lib.js?raw'`,
    `expect(text).toContain('* 2')`,
  ]),
  'mocked-away': lib(['LIMIT = 3', 'LIMIT = 4'], undefined, LIB, [
    `${USES_LIB[0]}\nvi.mock('./lib.js', () => ({ a: 1 }))`,
    'expect(lib.a).toBe(1)',
  ]),
  'new-mock': {
    files: { 'lib.js': LIB },
    test: [`${USES_LIB[0]}\nvi.mock('./lib.js')`, 'expect(lib.used(1)).toBe(undefined)'],
    edit: { '__mocks__/lib.js': 'export const used = () => 1' },
    reason: /a mock of it|__mocks__\/lib\.js was added$/,
  },
  shadowed: {
    files: { 'lib/index.js': LIB },
    test: [`import { LIMIT } from './lib'`, 'expect(LIMIT).toBe(3)'],
    edit: { 'lib.js': 'export const LIMIT = 4' },
    reason: /a file of the same name was added/,
  },
  removed: lib(null, /lib\.js/),
  'found-at-last': {
    test: ['', `const name = './late.js'; await expect(import(name)).rejects.toThrow()`],
    edit: { 'late.js': 'export default 1' },
    reason: /the files that match/,
  },
  mended: {
    files: { 'a.skip.js': 'export const = 1' },
    test: ['', `await expect(import('./a.skip.js')).rejects.toThrow()`],
    edit: { 'a.skip.js': ['const', 'const a'] },
    reason: /a\.skip\.js changed$/,
  },
  required: {
    files: { 'old.skip.cjs': 'module.exports = () => 1' },
    test: [
      `import { createRequire } from 'node:module'`,
      `expect(createRequire(import.meta.url)('./old.skip.cjs')()).toBe(1)`,
    ],
    edit: { 'old.skip.cjs': ['1', '22'] },
    reason: /old\.skip\.cjs changed$/,
  },
  tsconfig: {
    files: {
      'tsconfig.json': '{ "extends": "./base/one.json" }',
      'base/one.json': '{}',
      'a.ts': 'export class A { a?: number }',
    },
    test: [`import { A } from './a.ts'`, 'new A()'],
    edit: { 'base/one.json': '{ "compilerOptions": { "useDefineForClassFields": false } }' },
    reason: /^one\.json changed$/,
  },
  data: reads(`expect(readFileSync(at('data/a.txt'), 'utf8')).toBe('a')`, { 'data/a.txt': 'b' }, /a\.txt changed$/),
  'other-data': reads(`await fs.promises.readFile(at('data/a.txt'))`, { 'data/b.txt': 'b' }),
  listing: reads(
    `expect(await fs.promises.readdir(at('data'))).toHaveLength(1)`,
    { 'data/b.txt': 'b' },
    /data changed$/,
  ),
  absent: reads(`expect(fs.existsSync(at('data/b.txt'))).toBe(false)`, { 'data/b.txt': 'b' }, /b\.txt was added$/),
  'own-output': reads(
    `const folder = fs.mkdtempSync((await import('node:os')).tmpdir() + '/own-')
    fs.writeFileSync(folder + '/a', 'a')
    expect(readFileSync(folder + '/a', 'utf8')).toBe('a')
    fs.rmSync(folder, { recursive: true })
    expect(structuredClone(process.env).VITEST).toBe('true')`,
    {},
  ),
  variable: {
    test: ['', 'expect(process.env.FLAVOUR).toBe(undefined)'],
    edit: {},
    reason: /variable FLAVOUR changed$/,
  },
  failing: always('', 'expect(1).toBe(2)', /^it failed$/),
  process: always(
    `import { execFileSync } from 'node:child_process'`,
    `execFileSync(process.execPath, ['-v'])`,
    /starts a process$/,
  ),
  socket: always(
    `import net from 'node:net'`,
    `const server = net.createServer(); await new Promise(done => server.listen(0, '127.0.0.1', done)); server.close()`,
    /opens a socket$/,
  ),
  listed: always('', '', /listed in coverage\.incremental\.always$/),
}

export const IN_BROWSER = {
  fetched: {
    files: { 'a.txt': 'a' },
    test: ['', `expect(await (await fetch('/src/fetched/a.txt')).text()).toBe('a')`],
    edit: { 'a.txt': 'b' },
    reason: /a\.txt changed$/,
  },
  'style-import': {
    files: { 'a.css': `@import './b.css';`, 'b.css': 'body { order: 1 }' },
    test: [`import './a.css'`, `expect(getComputedStyle(document.body).order).toBe('1')`],
    edit: { 'b.css': ['1', '2'] },
    reason: /\.css/,
  },
}

/** The files of a project that has `edits`, and the changes that make them all. */
export function projectOf(edits) {
  const inFolders = pick =>
    Object.fromEntries(
      Object.entries(edits).flatMap(([folder, each]) =>
        Object.entries(pick(each) ?? {}).map(([name, value]) => [`src/${folder}/${name}`, value]),
      ),
    )
  return {
    files: inFolders(({ files, test }) => ({ ...files, 'a.test.js': testFile(...test) })),
    changes: inFolders(({ edit }) => edit),
  }
}

import { execFileSync } from 'node:child_process'
import * as fs from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import libCoverage from 'istanbul-lib-coverage'
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import { Engine } from '../../../src/counting/engine.ts'
import { expectedItems as itemsFrom } from '../../../src/gate/patch/absent.ts'
import { review } from '../../../src/report/review/index.ts'

let home, top
let clock = 1_700_000_000

const git = (...args) => execFileSync('git', args, { cwd: top, encoding: 'utf8', stdio: 'pipe' }).trim()
const OLD = Array.from({ length: 10 }, (_, index) => `miss(${index})\n`).join('')

function write(files) {
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(top, name)), { recursive: true })
    fs.writeFileSync(join(top, name), text)
  }
}

function commit(files = {}) {
  // Real commits are not all made in one second.
  vi.stubEnv('GIT_COMMITTER_DATE', `${++clock} +0000`)
  write(files)
  git('add', '.')
  git('commit', '--allow-empty', '-m', 'change')
}

function startFrom(files) {
  commit(files)
  git('checkout', '-b', 'work')
}

function clone(...flags) {
  git('clone', ...flags, pathToFileURL(top).href, join(home, 'clone'))
  top = join(home, 'clone')
}

/** Each line that calls `hit` is a statement that ran, and each that calls `miss` is one that did not. */
function coverageOf(path) {
  const file = { path, statementMap: {}, s: {}, fnMap: {}, f: {}, branchMap: {}, b: {} }
  for (const [index, text] of fs.readFileSync(path, 'utf8').split(/\r?\n/).entries()) {
    if (!/^(hit|miss)\(/.test(text)) continue
    file.statementMap[index] = { start: { line: index + 1, column: 0 }, end: { line: index + 1, column: text.length } }
    file.s[index] = Number(text.startsWith('hit'))
  }
  return file
}

async function gate(names, { root = top, ...rest } = {}) {
  const map = libCoverage.createCoverageMap()
  for (const name of names) map.addFileCoverage(coverageOf(join(root, name)))
  const [logs, errors] = [[], []]
  const passed = await review({
    map,
    root,
    directory: join(home, 'coverage'),
    patch: { base: 'main', lines: 100 },
    reporters: [],
    thresholds: [],
    incomplete: [],
    tracksUntested: true,
    expectedItems: async () => undefined,
    sourceOf: path => fs.readFileSync(path, 'utf8'),
    log: text => logs.push(text),
    error: text => errors.push(text),
    ...rest,
  })
  const log = logs.join('\n')
  const spots = [...log.matchAll(/^ {2}(.*) {2}not run$/gm)].map(match => match[1])
  return { passed, log, error: errors.join('\n'), spots }
}

beforeEach(() => {
  home = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'truecov-git-')))
  top = join(home, 'repository')
  for (const name of Object.keys(process.env)) if (name.startsWith('GIT')) vi.stubEnv(name, undefined)
  for (const name of ['HOME', 'XDG_CONFIG_HOME', 'GIT_CEILING_DIRECTORIES']) vi.stubEnv(name, home)
  vi.stubEnv('GIT_CONFIG_NOSYSTEM', '1')
  fs.writeFileSync(join(home, '.gitconfig'), '[user]\nname = Test\nemail = test@example.com\n')
  fs.mkdirSync(top)
  git('init', '-b', 'main')
})

afterEach(() => {
  vi.unstubAllEnvs()
  fs.rmSync(home, { recursive: true, force: true })
})

describe('what counts as changed', () => {
  test('committed, staged, unstaged and untracked work, but not what the base did since', async () => {
    startFrom({ 'a.js': OLD, 'gone.js': 'miss("gone")\n' })
    git('checkout', 'main')
    commit({ 'a.js': 'hit()\n' })
    git('checkout', 'work')
    git('rm', 'gone.js')
    commit({ 'a.js': `${OLD}miss(10)\n` })
    write({ 'a.js': `${OLD}miss(10)\nhit()\nmiss(12)\n` })
    git('add', 'a.js')
    write({ 'a.js': `${OLD}miss(10)\nhit()\nmiss(12)\nmiss(13)\n`, 'new/b.js': 'miss()' })
    const { passed, spots, log, error } = await gate(['a.js', 'new/b.js'])
    expect(spots).toEqual(['a.js:11', 'a.js:13-14', 'new/b.js:1'])
    expect(log).toMatch(/lines +20% \(1\/5\)/)
    expect(error).toBe('ERROR: Coverage for changed lines (20%) does not meet patch threshold (100%)')
    expect(passed).toBe(false)
  })

  test.each([
    ['committed', () => commit()],
    ['staged', () => git('add', '.')],
    ['not added', () => {}],
  ])('only the edits of a renamed file: %s', async (_, record) => {
    startFrom({ 'old.js': OLD })
    fs.rmSync(join(top, 'old.js'))
    write({ 'lib/new.ts': `${OLD}miss(10)\n` })
    record()
    expect((await gate(['lib/new.ts'])).spots).toEqual(['lib/new.ts:11'])
  })

  test('the repository is left as it was', async () => {
    git('config', 'core.splitIndex', 'true')
    startFrom({ 'a.js': OLD })
    write({ 'b.js': 'miss()\n', '.git/hooks/post-index-change': '#!/bin/sh\ntouch .git/hooked\n' })
    fs.chmodSync(join(top, '.git/hooks/post-index-change'), 0o755)
    const state = () => [
      fs.readdirSync(join(top, '.git'), { recursive: true }),
      fs.readFileSync(join(top, '.git/index')),
    ]
    const before = state()
    expect((await gate(['a.js', 'b.js'])).spots).toEqual(['b.js:1'])
    expect(state()).toEqual(before)
  })

  test.each(['--assume-unchanged', '--skip-worktree'])('an edit to a file marked %s', async flag => {
    startFrom({ 'a.js': OLD })
    git('update-index', flag, 'a.js')
    write({ 'a.js': `${OLD}miss()\n` })
    expect((await gate(['a.js'])).spots).toEqual(['a.js:11'])
  })

  test('a project in a subfolder, reached through a symlink, from a git hook', async () => {
    startFrom({ 'packages/app/a.js': OLD })
    write({ 'packages/app/a.js': `${OLD}miss()\n`, 'packages/app/b.js': 'miss()\n' })
    const root = join(home, 'link')
    fs.symlinkSync(join(top, 'packages/app'), root)
    vi.stubEnv('GIT_DIR', '.git')
    vi.stubEnv('GIT_INDEX_FILE', '.git/index')
    const expectedItems = async path => (path === join(root, 'b.js') ? coverageOf(path) : undefined)
    const result = await gate(['a.js'], { root, reporters: [['github', {}]], tracksUntested: false, expectedItems })
    expect(result.spots).toEqual(['a.js:11'])
    expect(result.log).toContain('::warning file=packages/app/a.js,line=11,endLine=11,')
    expect(result.error).toContain('no test loaded: b.js.')
  })

  test('a linked work tree', async () => {
    commit({ 'a.js': OLD })
    git('worktree', 'add', join(home, 'linked'))
    top = join(home, 'linked')
    write({ 'a.js': `miss()\n${OLD}` })
    expect((await gate(['a.js'])).spots).toEqual(['a.js:1'])
  })

  test.each([
    ['with space.js', 'with space.js'],
    ['größe 😀.js', 'größe 😀.js'],
    ['"quoted" \\ [x]*.js', '"quoted" \\ [x]*.js'],
    ['b/tab\t.js', 'b/tab\\t.js'],
    ['two\n::error::lines.js', 'two\\n::error::lines.js'],
    ['::error::##[error].js', '\\u003a:error::\\u0023#[error].js'],
  ])('a file named %j', async (name, shown) => {
    startFrom({ [name]: OLD })
    write({ [name]: `${OLD}miss()\n`, [`z/${name}`]: 'hit()\n' })
    const { spots, log } = await gate([name, `z/${name}`])
    expect(spots).toEqual([`${shown}:11`])
    expect(log).toContain('50% (1/2)')
  })

  test('added lines that look like diff headers', async () => {
    startFrom({ 'a.js': OLD, 'b.js': OLD })
    write({ 'a.js': `/*\n++ b/b.js\ndiff --git a/b.js b/b.js\n@@ -1 +1,9 @@\n*/\n${OLD}miss()\n` })
    expect((await gate(['a.js', 'b.js'])).spots).toEqual(['a.js:16'])
  })

  test("the user's settings make no difference", async () => {
    startFrom({ 'app/ä.js': OLD, 'app/old.js': OLD.replaceAll(')', ', 0)') })
    git('mv', 'app/old.js', 'app/new.js')
    write({
      'app/ä.js': OLD.replace('(1)', '(-1)').replace('(4)', '(-4)').replaceAll('\n', '\r\n'),
      '.gitattributes': 'ä.js binary\nnew.js diff=upper\n',
    })
    const settings = `diff.noprefix=true diff.mnemonicPrefix=true diff.relative=true diff.external=false color.ui=always
      diff.upper.textconv=false core.quotePath=false diff.renames=false diff.context=9 diff.interHunkContext=9
      diff.algorithm=patience core.autocrlf=input core.safecrlf=true diff.renameLimit=1`
    for (const setting of settings.split(/\s+/)) git('config', ...setting.split('='))
    vi.stubEnv('GIT_EXTERNAL_DIFF', 'false')
    vi.stubEnv('GIT_DIFF_OPTS', '--unified=9')
    vi.stubEnv('GIT_LITERAL_PATHSPECS', '1')
    expect((await gate(['ä.js', 'new.js'], { root: join(top, 'app') })).spots).toEqual(['ä.js:2', 'ä.js:5'])
  })

  test('a diff of many megabytes', async () => {
    startFrom({})
    write({ 'a.js': `${`hit("${'x'.repeat(40)}")\n`.repeat(150_000)}miss()\n` })
    const { spots, log, passed } = await gate(['a.js'])
    expect(spots).toEqual(['a.js:150001'])
    expect(log).toContain('99.99% (150000/150001)')
    expect(passed).toBe(false)
  })

  test('ignored files and files of a submodule are named and not judged', async () => {
    startFrom({ '.gitignore': 'built.js\n' })
    write({ 'built.js': 'miss()\n', 'vendor/a.js': 'miss()\n' })
    for (const args of ['init', 'add .', 'commit -m first']) git('-C', 'vendor', ...args.split(' '))
    commit()
    const { passed, log } = await gate(['built.js', 'vendor/a.js'])
    expect(log).toContain('in a submodule or not in the repository: built.js, vendor/a.js.')
    expect(passed).toBe(true)
  })
})

describe('a file with a filter', () => {
  function useFilter(clean, smudge) {
    write({ '.gitattributes': 'secret/** filter=vault\n' })
    git('config', 'filter.vault.clean', clean)
    git('config', 'filter.vault.smudge', smudge)
  }

  test.each([
    ['encodes it', 'base64', 'base64 -d'],
    ['adds a line', "sed '1i\\\nheader'", 'sed 1d'],
  ])('is judged by its real lines when the filter %s', async (_, clean, smudge) => {
    useFilter(clean, smudge)
    const text = name => OLD.replaceAll(')', `, '${name}')`)
    const names = ['secret/a b.js', 'secret/touched.js', 'secret/old.js', 'open.js', 'plain.js']
    startFrom(Object.fromEntries(names.map(name => [name, text(name.repeat(3))])))
    git('mv', 'secret/old.js', 'secret/new.js')
    git('mv', 'open.js', 'secret/moved.js')
    const edited = ['plain.js', 'secret/a b.js', 'secret/moved.js', 'secret/new.js']
    for (const name of edited) fs.appendFileSync(join(top, name), 'miss()\n')
    commit()
    fs.utimesSync(join(top, 'secret/touched.js'), 1, 1)
    write({ 'secret/z.js': 'hit()\nmiss()\n' })
    const { spots } = await gate([...edited, 'secret/touched.js', 'secret/z.js'])
    expect(spots).toEqual([...edited.map(name => `${name}:11`), 'secret/z.js:2'])
  })

  test('is named when only its LFS pointer is at hand', async () => {
    useFilter('echo version https://git-lfs.github.com/spec/v1; cksum', 'cat')
    startFrom({ 'secret/a.js': OLD })
    write({ 'secret/a.js': `${OLD}hit()\n` })
    const { passed, error } = await gate(['secret/a.js'])
    expect(error).toContain('secret/a.js is stored with Git LFS')
    expect(passed).toBe(false)
  })
})

describe('with core.ignoreCase', () => {
  test.each([
    ['a file', 'lib/Fee.js', false],
    ['a folder', 'Lib/fee.js', false],
    ['a file whose old name still opens it, as on macOS', 'lib/Fee.js', true],
  ])('a rename that changes only the case of %s', async (_, old, stillOpens) => {
    startFrom({ [old]: OLD })
    git('config', 'core.ignoreCase', 'true')
    fs.rmSync(join(top, old))
    write({ 'lib/fee.js': `${OLD}miss()\n` })
    if (stillOpens) fs.linkSync(join(top, 'lib/fee.js'), join(top, old))
    const { spots, log } = await gate(['lib/fee.js'])
    expect(spots).toEqual(['lib/fee.js:11'])
    expect(log).not.toContain('Not judged')
  })
})

describe("the base's own lines are not the branch's", () => {
  test('during a merge of the base, with a conflict', async () => {
    startFrom({ 'a.js': OLD })
    commit({ 'a.js': `${OLD}miss('ours')\n` })
    git('checkout', 'main')
    commit({ 'a.js': `${OLD}miss('theirs')\n`, 'b.js': OLD })
    git('checkout', 'work')
    expect(() => git('merge', 'main')).toThrow('git merge')
    write({ 'a.js': `${OLD}miss('theirs')\nmiss('ours')\n` })
    expect((await gate(['a.js', 'b.js'])).spots).toEqual(['a.js:12'])
  })

  test('after the two branches have merged each other', async () => {
    startFrom({})
    commit({ 'a.js': OLD })
    git('checkout', 'main')
    commit({ 'b.js': OLD.replaceAll(')', ', 0)') })
    git('merge', '--no-edit', 'work')
    git('checkout', 'work')
    git('merge', '--no-edit', 'main~1')
    write({ 'a.js': `${OLD}miss()\n` })
    expect((await gate(['a.js', 'b.js'])).spots).toEqual(['a.js:11'])
  })

  test.each([
    ['main', 'refs/heads/main', ['tag', 'main']],
    ['main~0', 'refs/heads/main', ['tag', 'main']],
    ['origin/main', 'refs/remotes/origin/main', ['branch', 'origin/main']],
  ])('when %s is ambiguous, it is %s', async (base, taken, command) => {
    startFrom({})
    git('update-ref', 'refs/remotes/origin/main', 'main')
    commit({ 'a.js': 'miss()\n' })
    git(...command)
    const { spots, log } = await gate(['a.js'], { patch: { base } })
    expect(spots).toEqual(['a.js:1'])
    expect(log).toContain(`is taken as ${taken}. If you mean refs/`)
  })

  test('in a shallow clone, which is refused until it shows the newest common commit', async () => {
    commit()
    git('branch', 'side')
    commit({ 'base.js': OLD })
    git('checkout', '-b', 'work')
    commit({ 'a.js': 'miss()\n' })
    git('checkout', 'side')
    commit()
    git('checkout', 'main')
    for (let count = 0; count < 3; count++) commit()
    git('merge', '--no-edit', 'side')
    git('checkout', 'work')
    clone('--depth=3', '--no-single-branch')
    // The side branch leads to the first commit by a shorter way than main leads to the second.
    git('fetch', '--depth=4', 'origin', 'side', 'work')
    expect(git('merge-base', 'origin/main', 'HEAD')).toBe(git('rev-parse', 'HEAD~2'))
    const request = { patch: { base: 'origin/main' } }
    expect((await gate(['a.js', 'base.js'], request)).error).toContain('too shallow')
    git('fetch', '--depth=5', 'origin', 'main')
    expect((await gate(['a.js', 'base.js'], request)).spots).toEqual(['a.js:1'])
  })

  test('in the merge commit of a pull request, fetched with a depth of 2', async () => {
    commit()
    startFrom({})
    commit({ 'a.js': 'miss()\n' })
    git('checkout', 'main')
    commit({ 'base.js': OLD })
    git('checkout', '-b', 'merged')
    git('merge', '--no-edit', 'work')
    clone('--depth=2')
    expect((await gate(['a.js', 'base.js'], { patch: { base: 'HEAD^' } })).spots).toEqual(['a.js:1'])
  })
})

describe('the verdict', () => {
  test('a change with no coverable code passes and says so', async () => {
    startFrom({ 'a.js': OLD })
    write({ 'a.js': `// why\n${OLD.replace('miss(3)\n', '')}`, 'README.md': 'text\n' })
    const { passed, log } = await gate(['a.js'])
    expect(log).toContain('The change has no coverable code.')
    expect(passed).toBe(true)
  })

  test.each([
    [undefined, true],
    [50, true],
    [50.01, false],
    [-2, true],
    [-1, false],
  ])('two of four lines against the threshold %s', async (lines, expected) => {
    startFrom({})
    write({ 'a.js': 'hit()\nhit()\nmiss()\nmiss()\n' })
    expect((await gate(['a.js'], { patch: { base: 'main', lines } })).passed).toBe(expected)
  })

  /** The real reading of files that are not in the map. */
  function absent({ tracksUntested }) {
    const includes = path => !path.endsWith('.test.js')
    const list = async () =>
      fs
        .readdirSync(top)
        .map(name => join(top, name))
        .filter(includes)
    const engine = new Engine({ root: top, files: { tracksUntested, includes, excludes: () => false, list } })
    return { tracksUntested, expectedItems: itemsFrom(engine) }
  }

  test('a changed file that the report lacks is named, and fails thresholds, if its change has code to cover', async () => {
    startFrom({ 'commented.js': OLD })
    write({
      'a.js': 'miss()\n',
      'a.test.js': 'miss()\n',
      'a.d.ts': 'type A = 1\n',
      'types.ts': 'export type A = 1\n',
      'commented.js': `// why\n${OLD}/* v8 ignore next */\nmiss()\n`,
      'ignored.js': '/* v8 ignore file */\nmiss()\n',
    })
    fs.symlinkSync('nowhere', join(top, 'link.js'))
    const request = absent({ tracksUntested: false })
    const { passed, log, error } = await gate([], request)
    expect(error).toContain('1 changed file that no test loaded: a.js.\nSet coverage.include')
    expect(log).not.toContain('no coverable code')
    expect(passed).toBe(false)
    expect((await gate([], { ...request, patch: { base: 'main' } })).passed).toBe(true)

    const partial = await gate([], absent({ tracksUntested: true }))
    expect(partial.error).toContain('1 changed file that this partial report does not have: a.js.\nRun all tests')
    expect(partial.passed).toBe(false)
  })

  test('a changed file that no test loaded and that cannot be parsed fails thresholds', async () => {
    startFrom({})
    write({ 'a.js': 'miss(\n' })
    const { passed, error } = await gate([], absent({ tracksUntested: false }))
    expect(error).toMatch(/a\.js cannot be read \(a\.js:\d+:\d+ has a syntax error/)
    expect(passed).toBe(false)
  })

  test('incomplete data fails thresholds that the figures meet', async () => {
    startFrom({})
    write({ 'a.js': 'hit()\n' })
    const { passed, error } = await gate(['a.js'], { incomplete: ['Shard 2/3 is missing.'] })
    expect(error).toContain('the coverage data is incomplete')
    expect(passed).toBe(false)
  })

  test('a source that cannot be read fails thresholds', async () => {
    startFrom({})
    write({ 'a.js': 'hit()\n' })
    const { passed, error } = await gate(['a.js'], { sourceOf: () => fs.readFileSync(join(home, 'absent')) })
    expect(error).toContain('a.js cannot be read')
    expect(passed).toBe(false)
  })
})

describe('when git cannot tell', () => {
  async function failure(base = 'main') {
    const { passed, error } = await gate([], { patch: { base }, reporters: [['markdown', {}]] })
    expect(passed).toBe(false)
    expect(fs.readFileSync(join(home, 'coverage/coverage.md'), 'utf8')).toContain(error)
    return error
  }

  test('git is missing', async () => {
    vi.stubEnv('PATH', home)
    expect(await failure()).toContain('Install git')
  })

  test('no repository', async () => {
    fs.rmSync(join(top, '.git'), { recursive: true })
    expect(await failure()).toMatch(/"main".*no usable repository/)
  })

  test('no commit', async () => {
    expect(await failure()).toContain('has no commit')
  })

  test('an unknown ref', async () => {
    startFrom({})
    expect(await failure('origin/mian')).toMatch(/"origin\/mian".*knows no commit.*\n.*git fetch/)
  })

  test('a shallow clone', async () => {
    startFrom({})
    commit({ 'a.js': OLD })
    clone('--depth=1', '--no-single-branch')
    expect(await failure('origin/main')).toMatch(/"origin\/main".*too shallow.*\n.*fetch-depth: 0/)
  })

  test('a partial clone is not made to fetch', async () => {
    git('config', 'uploadpack.allowFilter', 'true')
    startFrom({ 'a.js': OLD })
    commit({ 'a.js': `${OLD}hit()\n` })
    clone('--filter=blob:none')
    expect(await failure('origin/main')).toContain('clone without --filter')
  })

  test('unrelated histories', async () => {
    commit()
    git('checkout', '--orphan', 'other')
    commit({ 'a.js': OLD })
    expect(await failure()).toContain('shares no history')
  })
})

// Other people's programs read truecov's LCOV, Cobertura and Clover files, and must find what the JSON report has.
import { beforeAll, expect, test } from 'vitest'
import { callSign, config, Project, SIGN, testFile } from '../support/project.js'
import { runReader } from '../support/readers.js'

const ODD = "src/deep/a & b, 'c' <d>.js"
let project, files

beforeAll(async () => {
  project = new Project({
    'vitest.config.mjs': config({
      coverage: { reporter: ['json', 'json-summary', 'lcovonly', 'cobertura', 'clover'] },
    }),
  })
  project.commit()
  project.write({
    'src/sign.js': SIGN,
    'src/untested.ts': SIGN,
    [ODD]: String.raw`
      export const keys = {
        'ctrl, a'() { return 1 },
        'ctrl, z'() { return 2 },
        '3,ctrl'() { return 3 },
        'up'() { return 4 },
        'up '() { return 5 },
        ' '() { return 6 },
        ''() { return 7 },
        'a\nDA:1,0'() { return 8 },
        '<b c="&">\0'() { return 9 },
        get size() { return 10 },
        set size(value) { return value ?? 11 },
      }
    `,
    'a.test.js': callSign(1),
    'b.test.js': testFile(`import { keys } from "./${ODD}"`, "keys['ctrl, a'](), keys.up(), keys.size"),
  })
  files = await project.cover()
  project.git('add', '-A')
})

test('lcov finds every line, function and branch, and genhtml draws them', () => {
  const { total } = JSON.parse(project.read('coverage/coverage-summary.json'))
  expect(total.functions).toMatchObject({ covered: 4, total: 15 })
  const read = (name, ...args) => runReader(name, [...args, 'coverage/lcov.info'], project.root)
  const { stdout, stderr } = read('lcov', '--rc', 'lcov_branch_coverage=1', '--summary')
  for (const key of ['lines', 'functions', 'branches']) {
    expect(stdout + stderr).toContain(`(${total[key].covered} of ${total[key].total} ${key})`)
  }
  expect(read('genhtml', '--branch-coverage', '--output-directory=drawn')).toMatchObject({ status: 0 })
})

test.each(['cobertura-coverage.xml', 'clover.xml'])('diff-cover finds every line of %s', name => {
  const args = [`coverage/${name}`, '--compare-branch=main', '--json-report=read.json']
  expect(runReader('diff-cover', args, project.root)).toMatchObject({ status: 0 })
  const read = JSON.parse(project.read('read.json'))
  const missed = ({ lines }) => Object.keys(lines).flatMap(line => (lines[line] === 0 ? Number(line) : []))
  const mapped = (object, change) =>
    Object.entries(object)
      .map(([key, value]) => [key, change(value)])
      .sort()
  expect(mapped(read.src_stats, file => file.violation_lines)).toEqual(mapped(files, missed))
  expect(read.total_num_lines).toBe(Object.values(files).flatMap(file => Object.keys(file.lines)).length)
})

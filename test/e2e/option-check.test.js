import { expect, test } from 'vitest'
import { signCounts, signProject } from '../support/project.js'

test('a mistyped gate is named, and fails the run', async () => {
  const { status, output, files } = await signProject().run(['--coverage.pach.base=main'])
  expect(output).toMatch(
    /truecov: coverage\.pach is not an option, so the change was not judged.*\n.*coverage\.patch\?/,
  )
  expect(files['src/sign.js']).toMatchObject(signCounts(1, 1))
  expect(status).toBe(1)
})

test('an exclude with "!" that empties the report is named, and no threshold passes', async () => {
  const project = signProject({ exclude: ['src/**', '!src/sign.js'], thresholds: { lines: 90 } })
  const { status, output } = await project.run()
  expect(output).toMatch(/truecov: coverage\.exclude has "!src\/sign\.js".*the report is empty/)
  expect(status).toBe(1)
})

test('a report that no file is in is named, and the run still passes', async () => {
  const { status, output } = await signProject({ include: ['src/**/'] }).run()
  expect(output).toContain('truecov: the report is empty. coverage.include has "src/**/".')
  expect(status).toBe(0)
})

test('a switch that takes the test filter as its value says what to type', async () => {
  const { status, output } = await signProject().run(['--coverage.exact', 'a.test'])
  expect(output).toContain('Type this instead: --coverage.exact=true a.test')
  expect(status).toBe(1)
})

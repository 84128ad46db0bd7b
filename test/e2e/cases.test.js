// Each folder in fixtures/cases is a project, with its right counts in case.json. The values are model-labelled.
import fs from 'node:fs'
import path from 'node:path'
import { describe, expect, test } from 'vitest'
import { Project } from '../support/project.js'

const folder = path.resolve(import.meta.dirname, '../fixtures/cases')
const cases = fs
  .readdirSync(folder)
  .map(name => ({ name, ...JSON.parse(fs.readFileSync(path.join(folder, name, 'case.json'), 'utf8')) }))
const plain = cases.filter(spec => !spec.exact)

describe.each([
  ['vitest5', 'default', plain],
  ['vitest5', 'exact', cases],
  ['vitest4', 'default', plain.filter(spec => !spec.needs)],
  ['vitest3', 'default', plain.filter(spec => !spec.needs)],
])('%s in %s mode', (host, mode, specs) => {
  test.for(specs)('$name', async spec => {
    const project = new Project({}, host)
    fs.cpSync(path.join(folder, spec.name), project.root, { recursive: true })
    const { status, output, files } = await project.run([
      '--coverage.reporter=json',
      `--coverage.exact=${mode === 'exact'}`,
      ...(spec.args ?? []),
    ])

    expect(output).not.toContain('truecov:')
    expect(status, output).toBe(spec.exit ?? 0)
    expect(output).toMatch(new RegExp(spec.output ?? 'passed'))
    expect(files).toMatchObject(spec.expect)
    for (const name of spec.absent ?? []) expect(Object.keys(files)).not.toContain(name)
  })
})

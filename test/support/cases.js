// Each folder in fixtures/cases is a project, with its right counts in case.json. The values are model-labelled.
import fs from 'node:fs'
import path from 'node:path'
import { describe, expect, test } from 'vitest'
import { Project } from './project.js'

const folder = path.resolve(import.meta.dirname, '../fixtures/cases')

/**
 * Beside `expect`, a case may have `exact` if it holds only in that mode, `host` to name its folder in test/hosts,
 * `once` if neither the mode nor the version bears on it, and `message` if truecov must have something to say.
 */
export const cases = fs
  .readdirSync(folder)
  .map(name => ({ name, ...JSON.parse(fs.readFileSync(path.join(folder, name, 'case.json'), 'utf8')) }))

export function describeCases(host, mode, specs) {
  describe(`${host} in ${mode} mode`, () => {
    test.for(specs)('$name', async spec => {
      const project = new Project({}, host)
      fs.cpSync(path.join(folder, spec.name), project.root, { recursive: true })
      const { status, output, files } = await project.run([
        '--coverage.reporter=json',
        `--coverage.exact=${mode === 'exact'}`,
        ...(spec.args ?? []),
      ])

      expect(output.includes('truecov:'), output).toBe(spec.message ?? false)
      expect(status, output).toBe(spec.exit ?? 0)
      expect(output).toMatch(new RegExp(spec.output ?? 'passed'))
      expect(files).toMatchObject(spec.expect)
      for (const name of spec.absent ?? []) expect(Object.keys(files)).not.toContain(name)
    })
  })
}

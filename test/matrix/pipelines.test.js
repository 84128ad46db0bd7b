// Generated programs go through a compiler, Vite and Vitest, and every count must equal Istanbul's for the source.
import { describe, expect, test } from 'vitest'
import { disagreements } from '../support/compare.js'
import { generate, PRELUDE } from '../support/programs.js'
import { code, config, cover, Project, testFile } from '../support/project.js'

const PROGRAMS = 200

const KEEPING_NAMES = {
  oxc: false,
  plugins: [
    code(`{ name: 'esbuild', async transform(source, id) {
      if (id.endsWith('.ts')) return (await import('esbuild')).transform(source, { loader: 'ts', keepNames: true, sourcemap: true, sourcefile: id })
    } }`),
  ],
}

describe.each([false, true])('with exact: %s', exact => {
  test.each([
    ['Oxc', {}, {}],
    ['Oxc, which moves fields into constructors', {}, { target: 'ES2020' }],
    ['Oxc for ES2019', { oxc: { target: 'es2019' } }, {}],
    ['SWC', { plugins: [code("(await import('unplugin-swc')).default.vite({ jsc: { target: 'es2020' } })")] }, {}],
  ])('%s', async (_, vite, compilerOptions) => {
    const texts = Array.from(
      { length: PROGRAMS },
      (_, index) => `'use strict';${generate(index + 1, { limits: exact })}`,
    )
    const project = new Project({
      ...Object.fromEntries(texts.map((text, index) => [`src/${index}.ts`, `${text}\nexport {}`])),
      'tsconfig.json': JSON.stringify({ compilerOptions }),
      'a.test.js': testFile(
        `${PRELUDE};Object.assign(globalThis, { t, fuel, boom, object, list, drain })`,
        texts
          .map((_, index) => `reset(); await import('./src/${index}.ts'); await new Promise(setImmediate)`)
          .join('\n'),
      ),
      'vitest.config.mjs': config({ vite, coverage: { exact }, testTimeout: 200_000 }),
    })
    await project.cover()
    const report = JSON.parse(project.read('coverage/coverage-final.json'))
    const found = []
    for (const [index, text] of texts.entries()) {
      const differing = await disagreements(text, report[project.path(`src/${index}.ts`)])
      found.push(...differing.map(each => `seed ${index + 1}: ${each}`))
    }
    expect(found).toEqual([])
  })

  test('esbuild, which folds constants and wraps functions to keep their names', async () => {
    const files = await cover({
      'src/a.ts': `
        export class Box {
          unused = (size: number) => size
          pick(on: boolean) {
            const first = true && true && on
            const second = false && on || on
            return [first, second]
          }
        }
      `,
      'a.test.js': testFile("import { Box } from './src/a.ts'", 'new Box().pick(true)\nnew Box().pick(false)'),
      'vitest.config.mjs': config({ vite: KEEPING_NAMES, coverage: { exact } }),
    })
    expect(files['src/a.ts']).toMatchObject({
      functions: { 2: [0], 3: [2] },
      branches: { 4: [[2, 2, 2]], 5: [[2, 0, 2]] },
    })
  })
})

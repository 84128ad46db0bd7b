import picomatch from 'picomatch'
import { expect, test } from 'vitest'
import { matcherOf } from '../../../src/payload.ts'
import { certainExclusions } from '../../../src/provider/files.ts'

const PATHS = ['src/a.ts', 'src/a.test.ts', 'test/b.js', 'tests/b.js', 'vite.config.ts', '.cache/x/é.js', 'lib/gen1.js']

test.each([
  '**/*.test.ts',
  './src/**',
  'test?(s)/**',
  '{src,library}/**',
  '**/{vite,something}.config.*',
  'src/!(unheard).ts',
  'lib/gen[0123456789].js',
  '**/é.js',
  '@(src|elsewhere)/*',
  '**',
])('a worker excludes what %s matches', glob => {
  const expected = PATHS.filter(path => picomatch.makeRe(glob, { dot: true }).test(path))
  expect(expected).not.toEqual([])
  expect(PATHS.filter(matcherOf(certainExclusions({ exclude: [glob] })))).toEqual(expected)
})

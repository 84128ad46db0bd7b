import { expect, test } from 'vitest'
import { addResult } from '../../../src/counting/results.ts'
import { outlineScript } from '../../../src/outline/script.ts'

test('an item stays unknown in a sum until some text has seen it run', () => {
  const items = outlineScript('a(); b(); c()', [0], 'js', {})
  const results = new Map()
  addResult(results, '/a.js', { items, counts: [0, 0, 0], unknown: [0, 1] })
  addResult(results, '/a.js', { items, counts: [2, 0, 0], unknown: [2] })
  expect(results.get('/a.js')).toMatchObject({ counts: [2, 0, 0], unknown: [1, 2] })
})

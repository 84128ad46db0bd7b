import { expect, test } from 'vitest'
import { Progress } from '../../../src/report/progress.ts'

function shown(isTTY, times) {
  const written = []
  const progress = new Progress({ isTTY, write: text => written.push(text) })
  const start = performance.now()
  for (const time of times) progress.show(`at ${time}`, start + time)
  progress.clear()
  return written.map(text => text.replace('\r\x1b[2K', ''))
}

test('progress appears after a second, at a steady rate, and is wiped', () => {
  expect(shown(true, [0, 1001, 1050, 1200])).toEqual([' % at 1001', ' % at 1200', ''])
})

test('quick work and logs show none', () => {
  expect([shown(true, [0]), shown(false, [5000])]).toEqual([[], []])
})

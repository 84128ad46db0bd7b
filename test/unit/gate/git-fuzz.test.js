// TRUECOV_SEEDS=500 runs more of each.
import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { findMergeBase } from '../../../src/gate/git/base.ts'
import { readChanges } from '../../../src/gate/git/changes.ts'
import { addedLines, commonLines, PATCH_FLAGS } from '../../../src/gate/git/diff.ts'
import { Problem } from '../../../src/problem.ts'

const SEEDS = Array.from({ length: Number(process.env.TRUECOV_SEEDS ?? 3) }, (_, index) => index + 1)

const IN_NAMES = [...' \t\n\r"\'\\*?[:-#é😀\x01\x7f\u2028', 'a', 'b/', ' b/', '\\303', '+++ ', '@@ ', '=> ']
const IN_LINES = ['', '++ b/a.js', '-- a/a.js', '@@ -1 +1,9 @@', 'diff --git a/a b/a', '\\ No newline', '\0', '\r', 'é']

function randomOf(seed) {
  let state = Math.imul(seed, 0x9e3779b1)
  const below = limit => ((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) >>> 8) % limit
  return {
    below,
    pick: list => list[below(list.length)],
    some: (most, make) => Array.from({ length: below(most + 1) }, make),
  }
}

const numbersIn = ranges =>
  ranges.flatMap(([first, last]) => Array.from({ length: last - first + 1 }, (_, at) => first + at))

/** A repository with odd names and lines, edited at random. No line occurs twice, so the added ones are known. */
function editedRepository(seed) {
  const { below, pick, some } = randomOf(seed)
  const top = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'truecov-fuzz-')))
  onTestFinished(() => fs.rmSync(top, { recursive: true }))
  const env = { PATH: process.env.PATH, GIT_CONFIG_NOSYSTEM: '1' }
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=a', '-c', 'user.email=a@example.com', ...args], { cwd: top, env })
  let serial = 0
  const newName = () => `${pick(['', 'coded/'])}${some(4, () => pick(IN_NAMES)).join('')}${serial++}.js`
  const newLine = () => `${pick(IN_LINES)} ${String(serial++).padEnd(40, '.')}`
  function write(name, lines) {
    const ending = pick(['\n', '\r\n'])
    fs.mkdirSync(path.dirname(path.join(top, name)), { recursive: true })
    fs.writeFileSync(path.join(top, name), lines.join(ending) + (lines.length > 0 ? pick([ending, '']) : ''))
  }

  git('init', '-qb', 'main')
  if (seed % 3 === 0) {
    fs.writeFileSync(path.join(top, '.gitattributes'), 'coded/** filter=code\n')
    git('config', 'filter.code.clean', 'base64')
    git('config', 'filter.code.smudge', 'base64 -d')
  }
  const files = Array.from({ length: 30 }, () => [newName(), some(12, newLine)])
  for (const file of files) write(...file)
  git('add', '.')
  git('commit', '-qm', 'Start')

  const expected = new Map()
  for (const [old, before] of [...files, [newName(), []], [newName(), []]]) {
    const after = [...before]
    // Git sees a rename only while the texts are alike, which it measures with their line ends.
    const isRenamed = below(6) === 0 && before.length > 5
    const name = isRenamed ? newName() : old
    if (isRenamed) {
      fs.mkdirSync(path.dirname(path.join(top, name)), { recursive: true })
      fs.renameSync(path.join(top, old), path.join(top, name))
      continue
    }
    some(3, () => after.splice(below(after.length + 1), below(3), ...some(3, newLine)))
    write(name, after)
    const added = after.flatMap((line, index) => (before.includes(line) ? [] : index + 1))
    if (added.length > 0) expected.set(name, added)
  }
  if (below(2) === 0) git('add', '.')
  return { top, git, expected }
}

test.each(SEEDS)('the added lines of random edits to oddly named files, seed %i', async seed => {
  const { top, expected } = editedRepository(seed)
  const { added } = await readChanges(await findMergeBase(top, 'main'), ['.js'])
  expect(expected.size).toBeGreaterThan(5)
  expect(new Map([...added].map(([name, ranges]) => [name, numbersIn(ranges)]))).toEqual(expected)
})

test.each(SEEDS)('a damaged patch gives ranges or a message, seed %i', seed => {
  const patch = editedRepository(seed).git('diff', ...PATCH_FLAGS, 'HEAD')
  const { below, pick } = randomOf(seed)
  const faults = []
  for (let round = 0; round < 200; round++) {
    const damaged = Buffer.from(patch.subarray(0, below(patch.length + 1)))
    for (let count = 0; count < 20; count++) damaged[below(patch.length)] = pick([...Buffer.from('\n"\\@+, 09\0'), 255])
    try {
      const ranges = [...addedLines(damaged).values()].flat()
      faults.push(...ranges.filter(([first, last]) => !(Number.isInteger(first) && first <= last)))
    } catch (error) {
      if (!(error instanceof Problem)) faults.push(error)
    }
  }
  expect(faults).toEqual([])
})

test.each(SEEDS)('the lines that two lists of ranges share, seed %i', seed => {
  const { below, some } = randomOf(seed)
  const ranges = (line = 0) => some(6, () => [(line += 1 + below(4)), (line += below(5))])
  for (let round = 0; round < 200; round++) {
    const [one, other] = [ranges(), ranges()]
    expect(numbersIn(commonLines(one, other))).toEqual(numbersIn(one).filter(line => numbersIn(other).includes(line)))
  }
})

import fs from 'node:fs'
import os from 'node:os'
import { afterAll, expect, test } from 'vitest'
import { readCommand } from '../../../src/node/subprocesses/command.ts'

const folder = fs.mkdtempSync(`${os.tmpdir()}/command-`)
afterAll(() => fs.rmSync(folder, { recursive: true }))
fs.writeFileSync(`${folder}/locked`, '#!/usr/bin/env -S node --permission\n')
fs.writeFileSync(`${folder}/cli`, '#!/usr/bin/env node\nconsole.log("env -i node --permission ")\n')
fs.writeFileSync(`${folder}/clean.sh`, '# node --permission would not do\nexec env -i node a.js\n')

test.each([
  ['node a.js', 'runsNode'],
  ['git status', ''],
  ['node --no-warnings -r ./hook.js --permission a.js', 'runsNode isRestricted'],
  ['node --experimental-permission a.js', 'runsNode isRestricted'],
  ['node --no-warnings a.js --permission read', 'runsNode'],
  ['node --permission-audit a.js', 'runsNode'],
  ['sh -c NODE_OPTIONS="--no-warnings --permission" npm start', 'runsNode isRestricted'],
  ['env -i node a.js', 'runsNode dropsVariable'],
  ['env -u NODE_V8_COVERAGE node a.js', 'runsNode dropsVariable'],
  ['sh -c env -i NODE_V8_COVERAGE=$NODE_V8_COVERAGE node a.js', 'runsNode'],
  ['node -e process.env.NODE_V8_COVERAGE=1; kill ()', 'runsNode'],
  ['./locked', 'runsNode isRestricted'],
  ['./cli', 'runsNode'],
  ['sh -e clean.sh', 'runsNode dropsVariable'],
  ['sh -c kill -TERM 123', 'stopsProcess'],
  ['kill -9 123', ''],
  ['kill -0 123', ''],
])('%s: %s', (line, expected) => {
  const command = readCommand(line.split(' '), folder, '')
  expect(
    Object.keys(command)
      .filter(key => command[key])
      .join(' '),
  ).toBe(expected)
})

// Usage: node scripts/screenshot.js. Writes docs/images/explorer.png, from a run of some of zod's tests.
import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { pathToFileURL } from 'node:url'
import { chromium } from 'playwright-core'
import { setUp } from '../bench/explorer-project.js'
import { WORKLOADS } from '../bench/workloads.js'
import { chromiumOptions } from '../test/support/chromium.js'

const IMAGE = path.join(import.meta.dirname, '../docs/images/explorer.png')
const TESTS =
  'array,catch,default,discriminated-unions,error,error-utils,from-json-schema,intersection,map,number,object,record,refine,set,string,template-literal,tuple,union'
/** The package has no history, so the base is its source without these functions, and the baseline has fewer tests. */
const NEW_FUNCTIONS = { 'src/v4/core/util.ts': ['isPlainObject'], 'src/v4/core/errors.ts': ['toDotPath'] }
const NEW_TEST = 'number'

const project = setUp(WORKLOADS.zod())
const identity = ['-c', 'user.name=truecov', '-c', 'user.email=truecov@example.invalid', '-c', 'commit.gpgsign=false']
const git = (...args) => execFileSync('git', [...identity, ...args], { cwd: project.root, stdio: 'pipe' })

function run(tests, coverage) {
  const { output } = project.run({
    include: [`src/v4/classic/tests/{${tests}}.test.ts`],
    isolate: false,
    coverage: { include: ['src/v4/{classic,core}/*.ts'], ...coverage },
  })
  if (!/Test Files +\d+ passed/.test(output)) throw new Error(output)
}

const originals = Object.entries(NEW_FUNCTIONS).map(([name, functions]) => {
  const text = fs.readFileSync(path.join(project.root, name), 'utf8')
  project.write(name, text.replace(new RegExp(`^export function (?:${functions.join('|')})\\b[^]*?^}\n`, 'gm'), ''))
  return [name, text]
})
git('init', '-q', '-b', 'main')
git('add', 'src')
git('commit', '-q', '-m', 'Base')
for (const [name, text] of originals) project.write(name, text)

run(TESTS.replace(`${NEW_TEST},`, ''), { reporter: 'truecov', reportsDirectory: 'baseline' })
run(TESTS, {
  reporter: ['explorer', 'truecov'],
  attribution: true,
  baseline: 'baseline',
  thresholds: { lines: 60, functions: 60 },
  patch: { base: 'main', lines: 80, branches: 90 },
})

const browser = await chromium.launch(chromiumOptions())
try {
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 } })
  await page.goto(pathToFileURL(path.join(project.root, 'coverage/explorer.html')).href)
  await page.locator('.excerpts .row').first().waitFor()
  await page.screenshot({ path: IMAGE })
} finally {
  await browser.close()
}
console.log(`Wrote ${IMAGE}`)

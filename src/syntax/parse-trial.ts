// A text that may overflow the native parser's stack is parsed first in another process, whose death costs nothing.
import { spawnSync } from 'node:child_process'
import { createRequire } from 'node:module'
import { pathToFileURL } from 'node:url'
import { isMainThread, resourceLimits } from 'node:worker_threads'
import { fingerprint } from './fingerprint.ts'

/** The trial has a thread with a stack of known size: this thread's, less what JavaScript may have taken of it. */
const STACK_MB = isMainThread ? 6.5 : (resourceLimits.stackSizeMb ?? 4) * 0.75
const TIMEOUT_MS = 120_000

const PARSE = `
  const { parser, lang, text } = require('node:worker_threads').workerData
  import(parser).then(({ parseSync }) => {
    for (const sourceType of ['module', 'commonjs'])
      if (parseSync('', text, { lang, sourceType, preserveParens: false }).errors.length === 0) break
  })
`
const TRIAL = `
  const [parser, lang] = process.argv.slice(1)
  const workerData = { parser, lang, text: require('node:fs').readFileSync(0, 'utf8') }
  const options = { eval: true, workerData, resourceLimits: { stackSizeMb: ${STACK_MB} } }
  new (require('node:worker_threads').Worker)(${JSON.stringify(PARSE)}, options)
`

const verdicts = new Map<string, boolean>()

export function survivesParsing(text: string, lang: string): boolean {
  const key = `${lang} ${fingerprint(text)}`
  if (!verdicts.has(key)) {
    const parser = pathToFileURL(createRequire(import.meta.url).resolve('oxc-parser')).href
    // The user's options could start a debugger or write coverage. Only a loader is needed, to find packages under Yarn.
    const env = {
      ...process.env,
      NODE_V8_COVERAGE: '',
      NODE_OPTIONS: process.versions.pnp ? process.env.NODE_OPTIONS : '',
    }
    const { status } = spawnSync(process.execPath, ['-e', TRIAL, parser, lang], {
      input: text,
      env,
      stdio: ['pipe', 'ignore', 'ignore'],
      timeout: TIMEOUT_MS,
    })
    verdicts.set(key, status === 0)
  }
  return verdicts.get(key)!
}

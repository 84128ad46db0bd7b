// Runs programs under real V8, in a thread of their own: counting would slow the compilers down, and V8 keeps every
// script that it has counted.
import { once } from 'node:events'
import fs from 'node:fs'
import { Session } from 'node:inspector/promises'
import { createRequire } from 'node:module'
import vm from 'node:vm'
import { parentPort, Worker, workerData } from 'node:worker_threads'
import { REGISTRY } from '../../../src/browser/counters.ts'
import { PRELUDE } from '../../support/programs.js'
import { load } from './compilers.js'

/** Like Vitest's, less the `'use strict'` that some programs cannot have. */
export const WRAPPER = ['(async (require)=>{{', '\n}})']

/** Ends a loop that a compiler has made endless. */
const TIME_LIMIT_MS = 10_000

/** For each text: what it logged, Istanbul's or truecov's counters if it has any, and with `counted` V8's ranges. */
export async function runAll(codes, { counted = false } = {}) {
  if (codes.length === 0) return []
  const worker = new Worker(new URL(import.meta.url), { workerData: { programs: codes, counted } })
  const [runs] = await once(worker, 'message')
  await worker.terminate()
  return runs
}

/** Oxc's helpers are modules. They are loaded in the context, so that their promises settle with the program's. */
function requireIn(context, from, cache = new Map()) {
  return name => {
    const path = from.resolve(name)
    if (!cache.has(path)) {
      const module = { exports: {} }
      cache.set(path, module)
      const options = { parsingContext: context }
      const body = vm.compileFunction(fs.readFileSync(path, 'utf8'), ['module', 'exports', 'require'], options)
      body(module, module.exports, requireIn(context, createRequire(path), cache))
    }
    return cache.get(path).exports
  }
}

function newContext() {
  const context = vm.createContext(vm.constants.DONT_CONTEXTIFY, { microtaskMode: 'afterEvaluate' })
  context.helpers = requireIn(context, load)
  vm.runInContext(PRELUDE, context)
  return context
}

async function serve({ programs, counted }) {
  process.on('unhandledRejection', () => {})
  let context = newContext()
  const start = new vm.Script("reset(); program(helpers).catch(error => log.push('threw ' + error.name))")
  const session = new Session()
  session.connect()
  await session.post('Profiler.enable')
  if (counted) await session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true })
  const runs = programs.map((code, index) => {
    context.__coverage__ = {}
    context.top = { __vitest_browser_runner__: true, Object, Float64Array }
    try {
      context.program = vm.runInContext(WRAPPER.join(code), context, { filename: `program-${index}` })
      start.runInContext(context, { timeout: TIME_LIMIT_MS })
    } catch (error) {
      // A program that was cut short leaves its jobs in the queue.
      context = newContext()
      return { log: `failed: ${error.message}` }
    }
    // Compilers are free to rename functions.
    const log = context.log.join('|').replace(/function [^,|]*/g, 'function')
    return { log, counters: Object.values(context.__coverage__)[0], ownCounters: context.top[REGISTRY]?.[0] }
  })
  if (counted) {
    const { result } = await session.post('Profiler.takePreciseCoverage')
    for (const script of result) if (script.url.startsWith('program-')) runs[script.url.slice(8)].coverage = script
  }
  parentPort.postMessage(runs)
}

if (workerData?.programs) await serve(workerData)

// Names what a collector saw run and could not count.
import fs from 'node:fs'
import type { Vitest } from 'vitest/node'
import type { Engine } from '../counting/engine.ts'
import type { Loader } from '../counting/host.ts'
import type { TestFile } from '../counting/sums.ts'
import { withoutQuery } from '../paths.ts'
import type { Loss } from '../payload.ts'
import { browserWorkersOf } from './vitest.ts'

const LOADS_MORE = /^\s*(?:import|export\s.*\bfrom)[\s{*'"]|\bimportScripts\(|\bawait import\(/m

export function nameLosses(losses: Loss[], test: TestFile, loader: Loader, engine: Engine, vitest: Vitest): void {
  const { notices, files } = engine
  const filesAt = (url: string): string[] =>
    (loader.idsOfPageUrl?.(url) ?? [])
      .map(withoutQuery)
      .filter(path => fs.existsSync(path))
      .slice(0, 1)
  for (const loss of losses) {
    if (loss.cause === 'profiler') {
      notices.gap(
        `V8 stopped counting in ${notices.name(test.path)}, because another session of its profiler ended there, as after a CPU profile. What that file ran is not counted.`,
        'Leave that session connected and its Profiler enabled, or profile in a child process.',
      )
    } else if (loss.cause === 'vanished') {
      for (const path of loss.urls.flatMap(filesAt).filter(each => files.includes(each))) {
        notices.gap(
          `${notices.name(path)} ran in a worker that went before its counts were taken, as when its frame is removed.`,
          'Call terminate() on the worker first, or leave it running.',
        )
      }
    } else {
      const entries = loss.url ? filesAt(loss.url) : browserWorkersOf(vitest)
      const kind = loss.cause === 'worker' ? 'Web Worker' : loss.cause.replace('_', ' ')
      for (const path of entries.filter(
        each => files.includes(each) || LOADS_MORE.test(fs.readFileSync(each, 'utf8')),
      )) {
        notices.warning(
          `${notices.name(path)} ran in a browser's ${kind} that truecov cannot hold at its start, so what ran there, its imports included, is not counted.`,
          'Test that code in the page too, or add it to coverage.exclude.',
        )
      }
    }
  }
}

// Adds counters to files on their way out of Vite's server. A transform could not: Chromium gets its files from the
// same server, and must get them unchanged.
import fs from 'node:fs'
import type { IncomingMessage, ServerResponse } from 'node:http'
import type { TestProject } from 'vitest/node'
import type { CountedPayload } from '../../browser/counters.ts'
import type { Engine } from '../../counting/engine.ts'
import type { Loader, Transformed } from '../../counting/host.ts'
import { functionsOf } from '../../flow/instrument.ts'
import { withoutQuery } from '../../paths.ts'
import type { PackedScript, Payload } from '../../payload.ts'
import { asUnreadable } from '../../syntax/parse.ts'
import { needsMarkers } from '../exact.ts'
import { loaderOf } from '../host.ts'
import { rewriteScript } from './response.ts'
import { type Counted, OUT_OF_REACH, withCounters } from './text.ts'

/** A request has only the path of its URL. */
const ORIGIN = 'http://server'

interface Served extends Counted {
  file: number
  /** What Vite gave. */
  original: string
}

export class CountingServer {
  /** The user agents of the pages that have asked for counters. */
  readonly agents: Set<string> = new Set()
  #vite: Loader
  #engine: Engine
  #isExact: boolean
  /** The module id behind each number. A module gets a new number when its text changes. */
  #ids: string[] = []
  #latest = new Map<string, Served>()

  constructor(project: TestProject, engine: Engine, isExact: boolean) {
    this.#vite = loaderOf({ project, environment: 'client', origin: ORIGIN })
    this.#engine = engine
    this.#isExact = isExact
    project.browser!.vite.middlewares.stack.unshift({ route: '', handle: this.#handle })
  }

  read({ counters }: CountedPayload, project: TestProject): { payload: Payload; loader: Loader } {
    const texts = new Map<string, Transformed>()
    const scripts: PackedScript[] = []
    for (const [file, counts] of counters) {
      const url = this.#ids[file]
      const served = this.#latest.get(url)
      if (served?.file !== file) {
        this.#engine.origins.reportEdit(withoutQuery(url))
        continue
      }
      texts.set(url, served.marked)
      scripts.push({
        url,
        length: served.marked.code.length,
        startOffset: 0,
        functions: functionsOf(served.layout, counts),
      })
    }
    const loader: Loader = {
      key: `${project.name}\0counters`,
      idsOfPageUrl: url => [url],
      textsOf: async id => [texts.get(id)!],
    }
    return { payload: { scripts }, loader }
  }

  #handle = (request: IncomingMessage, response: ServerResponse, next: () => void): void => {
    const { url = '' } = request
    if (url.startsWith(OUT_OF_REACH)) {
      this.#nameOutOfReach(this.#ids[Number(url.slice(OUT_OF_REACH.length))])
      return void response.writeHead(204, { 'cache-control': 'no-store' }).end()
    }
    const ids = this.#wantsCounters(request) ? this.#vite.idsOfPageUrl!(ORIGIN + url) : []
    const id = ids.find(each => fs.existsSync(withoutQuery(each)))
    if (id && needsMarkers(id, this.#engine)) rewriteScript(request, response, body => this.#serve(id, body))
    next()
  }

  /** A test may give a browser any user agent, but only Chromium sends client hints. */
  #wantsCounters({ headers }: IncomingMessage): boolean {
    const agent = headers['user-agent'] ?? ''
    const isAsText = headers['sec-fetch-dest'] === 'empty'
    return !isAsText && !headers['sec-ch-ua'] && (this.agents.has(agent) || /Firefox\/|Version\/.*Safari/.test(agent))
  }

  async #serve(id: string, body: string): Promise<string> {
    const path = withoutQuery(id)
    try {
      const texts = await this.#vite.textsOf(id, path)
      const module = texts.find(({ code }) => body.startsWith(code)) ?? { id, code: body }
      let served = this.#latest.get(id)
      if (served?.original !== module.code) {
        const file = this.#ids.push(id) - 1
        // Vite's output has a map if it has markers. A file of the public folder has neither.
        const hasMarkers = Boolean(module.map) && needsMarkers(id, this.#engine, this.#isExact)
        const counted = withCounters(module, file, hasMarkers)
        this.#latest.set(id, (served = { ...counted, file, original: module.code }))
      }
      // What follows the code is its source map, whose lines still hold.
      return served.code + body.slice(module.code.length)
    } catch (error) {
      const { notices } = this.#engine
      notices.gap(
        `${notices.name(path)}, as compiled, ${asUnreadable(error).message}, so it got no counters and what ran in it is not counted.`,
        'Fix it, or add it to coverage.exclude.',
      )
      return body
    }
  }

  #nameOutOfReach(id: string | undefined): void {
    if (id === undefined) return
    const { notices } = this.#engine
    notices.warning(
      `${notices.name(withoutQuery(id))} ran in a worker or another window of a browser without V8, so what ran there is not counted.`,
      'Test it in Chromium too, or add it to coverage.exclude.',
    )
  }
}

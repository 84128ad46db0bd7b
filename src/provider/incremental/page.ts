// What a test file in a browser depends on: all that its page asked the network for.
import fs from 'node:fs'
import type { CommandContext } from '../../browser/commands.ts'
import { decodeEscapes, normalizePath, withoutQuery } from '../../paths.ts'
import type { Inputs, Payload } from '../../payload.ts'
import { idOfBrowserUrl, type Place } from '../vitest.ts'
import { BROWSER, graphAt } from './graph.ts'

interface Session {
  send(method: string): Promise<unknown>
  on(event: string, listener: (event: never) => void): void
}

type Command<Rest extends unknown[]> = (
  context: CommandContext,
  step: never,
  ...rest: Rest
) => Promise<Payload | undefined>

/** Has the collector's command also give the URLs that the page asked for, as `inputs.modules`. */
export function withRequests<Rest extends unknown[]>(command: Command<Rest>): Command<Rest> {
  const pages = new Map<string, Set<string> | undefined>()
  return async (context, step, ...rest) => {
    const { sessionId } = context
    if (!pages.has(sessionId)) pages.set(sessionId, await watchRequests(context).catch(() => undefined))
    const urls = pages.get(sessionId)
    const payload = await command(context, step, ...rest)
    if (!urls) return payload
    if (!payload) return { scripts: [], inputs: { modules: [], reads: [], texts: [] } }
    const modules = [...new Set([...urls, ...payload.scripts.map(({ url }) => url)])]
    urls.clear()
    return { ...payload, inputs: { modules, reads: [], texts: [] } }
  }
}

async function watchRequests({ provider, sessionId }: CommandContext): Promise<Set<string>> {
  const urls = new Set<string>()
  const session = (await provider.getCDPSession!(sessionId)) as Session
  session.on('Network.requestWillBeSent', ({ request }: { request: { url: string } }) => urls.add(request.url))
  session.on('Network.webSocketCreated', ({ url }: { url: string }) => urls.add(url))
  await session.send('Network.enable')
  return urls
}

const VITESTS_OWN =
  /\/node_modules\/|\/__vitest|\/@id\/|\/@vite\/|\/@react-refresh|^[^?]*\/\?(?:sessionId|token)=|\/favicon\.(?:ico|svg)$/

/** Turns a page's URLs into modules and files. */
export function inputsOfPage({ modules: urls, texts }: Inputs, place: Place): Inputs {
  const inputs: Inputs = { modules: [], reads: [], texts }
  const { config } = place.project.browser!.vite
  const graph = graphAt({ project: place.project, environment: BROWSER })!
  for (const url of urls) {
    const isOwn = url.replace(/^ws/, 'http').startsWith(`${place.origin}/`)
    if (/^(?:data|blob|about):/.test(url) || (isOwn && VITESTS_OWN.test(url))) continue
    if (!isOwn || url.startsWith('ws')) return { ...inputs, unfit: 'it uses the network' }
    if (/[?&](?:shared)?worker(?:_file)?(?:&|$)/.test(url)) return { ...inputs, unfit: 'it starts a worker' }
    const ids = idOfBrowserUrl(url, place)
    const id = ids.find(each => graph.nodesOf(withoutQuery(each)).length > 0)
    if (id) {
      inputs.modules.push(id.replace(/[?&]mock=\w+/, ''))
      continue
    }
    const name = decodeEscapes(new URL(url).pathname.replace(config.base, '/'))
    const paths = [...(config.publicDir ? [normalizePath(config.publicDir + name)] : []), withoutQuery(ids[0])]
    if (!paths.some(path => fs.existsSync(path))) return { ...inputs, unfit: `it asks the server for ${name}` }
    for (const path of paths) inputs.reads.push(['file', path, fs.existsSync(path)])
  }
  return inputs
}

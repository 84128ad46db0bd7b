// From an address that the user listed to a session. Nothing here connects to any other host or port.
import http from 'node:http'
import https from 'node:https'
import { json } from 'node:stream/consumers'
import WebSocket from 'ws'
import { Session } from './session.ts'

const ANSWER_MS = 10_000
const LOOPBACK = /^(?:localhost|127\.0\.0\.1|0\.0\.0\.0|\[::1?\])$/

interface Listing {
  webSocketDebuggerUrl?: unknown
}

/** The WebSocket URLs behind an address: a browser's own, or else those that the runtime lists. */
export async function discover(address: string, signal: AbortSignal): Promise<string[]> {
  const listed = new URL(address)
  if (listed.protocol.startsWith('ws')) return [address]
  const version = await get(new URL('/json/version', listed), signal).catch(() => undefined)
  const listings = (version as Listing | undefined)?.webSocketDebuggerUrl
    ? [version]
    : [await get(new URL('/json/list', listed), signal)].flat()
  const urls = listings.map(each => (each as Listing | null)?.webSocketDebuggerUrl).filter(url => url !== undefined)
  if (urls.length === 0) throw new Error('it lists nothing to attach to')
  return urls.map(url => onListedHost(new URL(String(url)), listed))
}

function onListedHost(found: URL, listed: URL): string {
  const isSameHost = found.hostname === listed.hostname || [found, listed].every(url => LOOPBACK.test(url.hostname))
  if (!isSameHost || found.port !== listed.port) throw new Error(`it points to ${found.host}, which is not listed`)
  return `${listed.protocol.replace('http', 'ws')}//${listed.host}${found.pathname}${found.search}`
}

/** Not `fetch`, which refuses some ports and may go through a proxy. */
function get(url: URL, signal: AbortSignal): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const client = url.protocol === 'https:' ? https : http
    const request = client.get(url, { agent: false, signal, timeout: ANSWER_MS }, response => {
      if (response.statusCode !== 200) request.destroy(new Error(`${url.pathname} has status ${response.statusCode}`))
      else json(response).then(resolve, () => reject(new Error(`${url.pathname} is not JSON`)))
    })
    request.on('error', reject).on('timeout', () => request.destroy(new Error('it timed out')))
  })
}

/** Closing the session closes the socket, and the other way round. */
export function connect(url: string, signal: AbortSignal): Promise<Session> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted()
    const socket = new WebSocket(url, {
      perMessageDeflate: false,
      maxPayload: 0,
      handshakeTimeout: ANSWER_MS,
      // So that whoever awaits an answer hears it before the events that follow it.
      allowSynchronousEvents: false,
    })
    const session = new Session(message => socket.send(JSON.stringify(message)))
    const close = (): void => session.close()
    signal.addEventListener('abort', close)
    session.on('close', () => {
      signal.removeEventListener('abort', close)
      socket.terminate()
    })
    socket.on('message', data => session.receive(String(data)))
    socket.on('open', () => resolve(session))
    socket.on('error', reject).on('close', close)
  })
}

// Changes a script that some later middleware sends. Vite still decides whether a file may be served.
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http'

type Chunk = string | Uint8Array

/** Holds the response back until it is whole. Anything but a script goes on as it was. */
export function rewriteScript(
  request: IncomingMessage,
  response: ServerResponse,
  rewrite: (body: string) => Promise<string>,
): void {
  // A copy in the browser's cache may have no counters, or those of another run.
  delete request.headers['if-none-match']
  delete request.headers['if-modified-since']
  const { writeHead, write, end } = response
  const chunks: Uint8Array[] = []
  const keep = (chunk: unknown): void => {
    if (chunk && typeof chunk !== 'function') chunks.push(Buffer.from(chunk as Chunk as string))
  }

  async function finish(): Promise<void> {
    const body = Buffer.concat(chunks)
    const isScript = response.statusCode === 200 && String(response.getHeader('content-type')).includes('javascript')
    const sent = isScript ? await rewrite(body.toString()) : body
    if (isScript) for (const name of ['content-length', 'etag', 'last-modified']) response.removeHeader(name)
    Object.assign(response, { writeHead, write, end }).end(sent)
  }

  Object.assign(response, {
    writeHead(status: number, ...rest: (string | OutgoingHttpHeaders)[]) {
      response.statusCode = status
      const headers = rest.find(each => typeof each === 'object') ?? {}
      for (const [name, value] of Object.entries(headers)) if (value !== undefined) response.setHeader(name, value)
      return response
    },
    write(chunk: Chunk) {
      keep(chunk)
      return true
    },
    end(chunk?: Chunk) {
      keep(chunk)
      void finish()
      return response
    },
  })
}

// Starts programs that have an inspector, on ports that the system chooses, and ends them with the test.
import { once } from 'node:events'
import { onTestFinished, vi } from 'vitest'
import { chromiumOptions } from './chromium.js'
import { dedent } from './project.js'

export const until = check => vi.waitUntil(check, { timeout: 120_000, interval: 20 })

/** Gives the program with `ws`, the address that it prints, and `http`, the one for discovery. */
export async function startInspected(project, args, options) {
  const started = project.start(args, options)
  const exited = once(started.child, 'exit')
  onTestFinished(async () => {
    started.child.kill()
    await exited
  })
  const [ws] = await until(() => /ws:\/\/\S+(?=\s)/.exec(started.output()))
  return { ...started, ws, http: `http://${new URL(ws).host}` }
}

export function chromiumCommand(project) {
  const { executablePath, args } = chromiumOptions()
  const asRoot = process.getuid?.() === 0 ? ['--no-sandbox'] : []
  const own = ['--headless', '--remote-debugging-port=0', `--user-data-dir=${project.path('node_modules/.profile')}`]
  return [executablePath, [...args, ...asRoot, ...own, 'about:blank']]
}

export function startChromium(project) {
  const [executable, args] = chromiumCommand(project)
  return startInspected(project, args, { executable })
}

/** A server that calls sign(1) at its start and sign(0) for each request, and writes its port to NAME.port. */
export const signServer = (name, from = `./src/${name}.js`, more = '') =>
  dedent(`
    import fs from 'node:fs'
    import http from 'node:http'
    import { sign } from '${from}'
    sign(1)
    const server = http.createServer((request, reply) => {
      reply.end(sign(0))
      if (request.url === '/exit') reply.on('close', () => process.exit(3))
    })
    ${more}
    server.listen(0, '127.0.0.1', () => {
      fs.writeFileSync('${name}.new', String(server.address().port))
      fs.renameSync('${name}.new', '${name}.port')
    })
  `)

/** For the head of a test file: `ask(NAME)` makes one request of such a server. */
export const ASK = `
import fs from 'node:fs'
async function ask(name, path = '/') {
  await vi.waitUntil(() => fs.existsSync(name + '.port'), 100_000)
  const reply = await fetch('http://127.0.0.1:' + fs.readFileSync(name + '.port', 'utf8') + path)
  expect(await reply.text()).toBe('other')
}
`.trim()

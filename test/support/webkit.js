// A browser provider for WebKitGTK, which none of Vitest's own can drive. It needs Debian's webkit2gtk-driver and xvfb.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import net from 'node:net'
import { setTimeout } from 'node:timers/promises'

async function freePort() {
  const server = net.createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

class WebKitGtk {
  name = 'webkitgtk'
  supportsParallelism = false
  #children = []
  #session

  getCommandsContext = () => ({})

  async #start(command, args, options) {
    const child = spawn(command, args, { stdio: 'ignore', ...options })
    await once(child, 'spawn')
    this.#children.unshift(child)
    return child
  }

  async openPage(_, url) {
    const screen = await this.#start('Xvfb', ['-displayfd', '1', '-nolisten', 'tcp'], {
      stdio: ['ignore', 'pipe', 'ignore'],
    })
    const DISPLAY = `:${String(await once(screen.stdout, 'data')).trim()}`
    const port = await freePort()
    const driver = await this.#start('WebKitWebDriver', [`--port=${port}`], { env: { ...process.env, DISPLAY } })
    const address = `http://127.0.0.1:${port}`
    while (driver.exitCode === null && !(await fetch(`${address}/status`).catch(() => {}))) await setTimeout(50)
    const { sessionId } = await post(`${address}/session`, { capabilities: {} })
    this.#session = `${address}/session/${sessionId}`
    await post(`${this.#session}/url`, { url })
  }

  async close() {
    if (this.#session) await fetch(this.#session, { method: 'DELETE' }).catch(() => {})
    for (const child of this.#children.splice(0)) child.kill()
  }
}

async function post(url, body) {
  const { value } = await (await fetch(url, { method: 'POST', body: JSON.stringify(body) })).json()
  if (value?.error) throw new Error(`WebKitWebDriver: ${value.error}: ${value.message}`)
  return value
}

/** Takes `@vitest/browser`, as the project has it. */
export const webkitGtk = ({ defineBrowserProvider }) =>
  defineBrowserProvider({
    name: 'webkitgtk',
    providerFactory(project) {
      // Vitest asks every provider to size the page.
      project.browser.registerCommand('__vitest_viewport', () => {})
      return new WebKitGtk()
    },
  })

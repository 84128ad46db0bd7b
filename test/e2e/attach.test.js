// `coverage.attach` with Node. Each server runs its own copy of SIGN.
import { once } from 'node:events'
import http from 'node:http'
import { expect, onTestFinished, test } from 'vitest'
import { ASK, signServer, startInspected, until } from '../support/inspected.js'
import { code, config, Project, SIGN, signCounts, testFile } from '../support/project.js'

const servers = (...names) =>
  Object.fromEntries(
    names.flatMap(name => [
      [`src/${name}.js`, SIGN],
      [`${name}.js`, signServer(name)],
    ]),
  )

const configure = (project, attach, more) =>
  project.write({
    'vitest.config.mjs': config({ testTimeout: 120_000, coverage: { attach, thresholds: { lines: 1 } }, ...more }),
  })

const thread = (name, more) =>
  `import { parentPort, Worker } from 'node:worker_threads'\nimport { sign } from './src/${name}.js'\nsign(1)\nsign(0)\n${more}`

test('servers that wait, come late or exit first are counted, with their threads, and left running', async () => {
  const project = new Project({
    ...servers('waits', 'breaks', 'exits', 'late'),
    'src/typed.ts': SIGN.replace('(n)', '(n: number): string'),
    'typed.js': signServer('typed', './src/typed.ts', 'debugger'),
    'src/threads.js': SIGN,
    'src/outer.js': SIGN,
    'src/inner.js': SIGN,
    'src/ends.js': SIGN,
    'src/stays.js': SIGN,
    'inner.js': thread('inner', 'parentPort.postMessage(1)\nfor (;;);'),
    'outer.js': thread('outer', "new Worker('./inner.js').on('message', () => parentPort.postMessage(1))"),
    'ends.js': thread('ends', ''),
    'stays.js': thread('stays', 'parentPort.postMessage(1)\nsetInterval(() => {}, 1000)'),
    'threads.js': signServer(
      'threads',
      undefined,
      `const [{ Worker }, { once }] = await Promise.all([import('node:worker_threads'), import('node:events')])
      const outer = new Worker('./outer.js')
      await once(outer, 'message')
      await outer.terminate()
      await once(new Worker('./ends.js'), 'exit')
      await once(new Worker('./stays.js'), 'message')`,
    ),
    'setup.js': `
      import { spawn } from 'node:child_process'
      import { once } from 'node:events'
      import fs from 'node:fs'
      export default async () => {
        const child = spawn(process.execPath, ['--inspect-wait=127.0.0.1:0', 'late.js'])
        let printed = ''
        child.stderr.on('data', text => {
          const [url] = /ws:\\S+(?=\\s)/.exec((printed += text)) ?? []
          if (url) process.env.LATE = url
        })
        while (!fs.existsSync('late.port')) await new Promise(done => setTimeout(done, 20))
        return () => child.kill() && once(child, 'exit')
      }
    `,
    'a.test.js': testFile(
      ASK,
      "await ask('exits', '/exit')\nfor (const name of ['waits', 'breaks', 'late', 'typed', 'threads']) await ask(name)",
    ),
  })
  const start = (name, flag = 'wait') => startInspected(project, [`--inspect-${flag}=127.0.0.1:0`, `${name}.js`])
  const [waits, breaks, exits, typed, threads] = await Promise.all([
    start('waits'),
    start('breaks', 'brk'),
    start('exits'),
    start('typed'),
    start('threads'),
  ])
  const listed = JSON.stringify([waits.http, breaks.ws, exits.http, typed.ws, threads.ws])
  configure(project, code(`() => [...${listed}, process.env.LATE]`), { globalSetup: './setup.js' })

  const files = await project.cover()
  expect(Object.keys(files)).toHaveLength(10)
  for (const [name, file] of Object.entries(files)) expect(file, name).toMatchObject(signCounts(1, 1))
  expect((await exits.done).status).toBe(3)
  expect(await (await fetch(`http://127.0.0.1:${project.read('breaks.port')}`)).text()).toBe('other')
})

async function listen(handler) {
  const server = http.createServer(handler).listen(0, '127.0.0.1')
  onTestFinished(() => server.close())
  await once(server, 'listening')
  return [server, `http://127.0.0.1:${server.address().port}`]
}

test('each way to lose counts is named, and no gate passes', async () => {
  const project = new Project(servers('early', 'killed', 'profiled'))
  const early = await startInspected(project, ['--inspect=127.0.0.1:0', 'early.js'])
  await until(() => project.has('early.port'))
  const killed = await startInspected(project, ['--inspect-wait=127.0.0.1:0', 'killed.js'])
  const profile = `const session = new (await import('node:inspector')).Session()
    session.connect()
    session.post('Profiler.enable')
    session.disconnect()`
  project.write({
    'profiled.js': signServer('profiled', undefined, profile),
    'a.test.js': testFile(
      ASK,
      `for (const name of ['early', 'killed', 'profiled']) await ask(name)\nprocess.kill(${killed.child.pid}, 'SIGKILL')`,
    ),
  })
  const profiled = await startInspected(project, ['--inspect-wait=127.0.0.1:0', 'profiled.js'])
  const [unlisted, elsewhere] = await listen()
  let visits = 0
  unlisted.on('connection', socket => socket.destroy(void visits++))
  const [, pointing] = await listen((_, reply) =>
    reply.end(JSON.stringify({ webSocketDebuggerUrl: elsewhere.replace('http', 'ws') })),
  )
  const [, redirecting] = await listen((_, reply) => reply.writeHead(302, { location: elsewhere }).end())
  const [, silent] = await listen(request => request.socket.destroy())
  configure(project, [early.http, killed.http, profiled.http, pointing, redirecting, silent])

  const { status, output, files } = await project.run()
  expect(output.match(/(?<=truecov: ).*/g), output).toEqual([
    `${pointing} in coverage.attach did not answer (it points to ${new URL(elsewhere).host}, which is not listed), so what ran there is not counted.`,
    `${redirecting} in coverage.attach did not answer (/json/list has status 302), so what ran there is not counted.`,
    `${silent} in coverage.attach did not answer (ECONNRESET), so what ran there is not counted.`,
    `a process at ${early.http} loaded code before counting began, so counts are missing from src/early.js.`,
    `a process at ${killed.http} died or stopped answering before its counts were taken, so counts are missing from src/killed.js.`,
    `V8 stopped counting in a process at ${profiled.http}, so counts are missing from src/profiled.js.`,
    'the thresholds cannot pass, because the coverage data is incomplete.',
  ])
  expect(files['src/early.js'].functions).toEqual({ 1: [1], 7: [0] })
  expect([status, visits]).toEqual([1, 0])
})

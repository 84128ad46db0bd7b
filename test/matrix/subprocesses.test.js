// `autoAttachSubprocess` with children that do not end by themselves. Each child runs its own copy of SIGN.
import { describe, expect, test } from 'vitest'
import { config, dedent, Project, SIGN, signCounts } from '../support/project.js'

/** Calls sign(1) at its start, and sign(0) and answers for each line of input. */
const server = (name, more = '') =>
  dedent(`
    import { sign } from './src/${name}.js'
    sign(1)
    setInterval(() => {}, 1000)
    process.stdin.on('data', () => console.log(sign(0)))
    ${more}
  `)

const thread = (name, more = 'setInterval(() => {}, 1000)') =>
  dedent(`
    import { parentPort, Worker } from 'node:worker_threads'
    import { sign } from './src/${name}.js'
    sign(1)
    parentPort.postMessage(sign(0))
    ${more}
  `)

const HEAD = dedent(`
  import { execFileSync, execSync, spawn } from 'node:child_process'
  import { once } from 'node:events'
  import fs from 'node:fs'
  import { Worker } from 'node:worker_threads'
  import { expect, test, vi } from 'vitest'

  async function use(child) {
    child.stdin.write('\\n')
    await once(child.stdout, 'data')
    return child
  }
  const start = (name, options) => use(spawn(process.execPath, [name + '.js'], options))
  async function stop(child, how) {
    const ended = once(child, 'close')
    how(child)
    return ended
  }
  const startThread = async (name, options) => {
    const worker = new Worker('./' + name + '.js', { execArgv: [], ...options })
    await once(worker, 'message')
    return worker
  }
`)

function projectOf(programs, tests, options, host) {
  const files = Object.entries(programs).flatMap(([name, text]) => [
    [`src/${name}.js`, SIGN],
    [`${name}.js`, text],
  ])
  const coverage = { autoAttachSubprocess: true, thresholds: { lines: 1 } }
  return new Project(
    {
      ...Object.fromEntries(files),
      'a.test.js': HEAD + dedent(tests),
      'vitest.config.mjs': config({ ...options, testTimeout: 120_000, coverage }),
    },
    host,
  )
}

const servers = (...names) => Object.fromEntries(names.map(name => [name, server(name)]))

describe.each([
  ['vitest5', 'forks'],
  ['vitest4', 'threads'],
  ['vitest3', 'vmForks'],
])('on %s in the %s pool', (host, pool) => {
  test('a child that is stopped, or left running, keeps its counts and ends as it would have', async () => {
    const programs = {
      ...servers('term', 'int', 'group', 'command', 'ownEnv', 'left'),
      graceful: server('graceful', "process.on('SIGTERM', () => process.exit(sign(1) ? 7 : 8))"),
      // As signal-exit does it.
      raises: server(
        'raises',
        `process.on('SIGTERM', function handle() {
          if (process.listenerCount('SIGTERM') > 1) return
          sign(1)
          process.off('SIGTERM', handle).kill(process.pid, 'SIGTERM')
        })`,
      ),
      idle: thread('idle'),
      busy: thread('busy', 'for (;;);'),
      inner: thread('inner'),
      outer: thread('outer', "new Worker('./inner.js').on('message', text => parentPort.postMessage(text))"),
      ofChild: thread('ofChild'),
      withThread: `import { once } from 'node:events'
        import { register } from 'node:module'
        import { Worker } from 'node:worker_threads'
        register('data:text/javascript,')
        await once(new Worker('./ofChild.js'), 'message')
        ${server('withThread')}`,
    }
    const tests = `
      test('signals', async () => {
        vi.useFakeTimers()
        expect(await stop(await start('term'), child => child.kill())).toEqual([null, 'SIGTERM'])
        vi.useRealTimers()
        expect(await stop(await start('int'), ({ pid }) => process.kill(pid, 'SIGINT'))).toEqual([null, 'SIGINT'])
        expect(await stop(await start('command'), ({ pid }) => execSync('kill ' + pid))).toEqual([null, 'SIGTERM'])
        expect(await stop(await start('ownEnv', { env: {} }), child => child.kill())).toEqual([null, 'SIGTERM'])
        expect(await stop(await start('graceful'), child => child.kill())).toEqual([7, null])
        expect(await stop(await start('raises'), child => child.kill())).toEqual([null, 'SIGTERM'])
        expect(await stop(await start('withThread'), child => child.kill())).toEqual([null, 'SIGTERM'])
        const shell = await use(spawn('"' + process.execPath + '" group.js; true', { shell: true, detached: true }))
        expect(await stop(shell, ({ pid }) => process.kill(-pid))).toEqual([null, 'SIGTERM'])
      })
      test('a child sees the options that it was given', () => {
        const env = { NODE_OPTIONS: '--no-warnings' }
        expect(String(execFileSync(process.execPath, ['-p', 'process.env.NODE_OPTIONS'], { env }))).toBe('--no-warnings\\n')
      })
      test('left running', async () => {
        fs.writeFileSync('pid', String((await start('left')).pid))
        await startThread('idle')
        await startThread('busy')
        const outer = new Worker('./outer.js', { execArgv: [] })
        await new Promise(done => { let heard = 0; outer.on('message', () => ++heard === 2 && done()) })
      })
    `
    const project = projectOf(programs, tests, { pool }, host)
    try {
      const expected = Object.keys(programs).map(name => [
        `src/${name}.js`,
        signCounts(/graceful|raises/.test(name) ? 2 : 1, 1),
      ])
      expect(await project.cover()).toMatchObject(Object.fromEntries(expected))
    } finally {
      if (project.has('pid')) process.kill(Number(project.read('pid')))
    }
  })
})

test('a child that cannot be counted is named, still ends, and lets no gate pass', async () => {
  const once = name => `import { sign } from './src/${name}.js'\nsign(1)`
  const programs = {
    ...servers('killed', 'fromOutside'),
    spins: server('spins', "process.stdin.on('data', () => { for (;;); })"),
    ownEnv: once('ownEnv'),
    noEnv: once('noEnv'),
    restricted: once('restricted'),
    thread: thread('thread', ''),
  }
  const tests = `
    test('runs', async () => {
      expect(await stop(await start('killed'), child => child.kill('SIGKILL'))).toEqual([null, 'SIGKILL'])
      expect(await stop(await start('spins'), child => child.kill())).toEqual([null, 'SIGTERM'])
      await stop(await start('fromOutside'), ({ pid }) => execSync('stop=kill; $stop ' + pid))
      execFileSync(process.execPath, ['ownEnv.js'], { env: { NODE_V8_COVERAGE: '' } })
      execSync('env -i "' + process.execPath + '" noEnv.js')
      execFileSync(process.execPath, ['--permission', '--allow-fs-read=' + process.cwd(), 'restricted.js'])
      await (await startThread('thread', { env: {} })).terminate()
      execSync('true', { env: { NODE_V8_COVERAGE: '' } })
    })
  `
  const { status, output } = await projectOf(programs, tests).run()
  expect(output).toContain('1 passed')
  expect(output.match(/truecov: .*?,/g).sort()).toEqual([
    'truecov: a worker thread wrote no counts,',
    'truecov: the child process fromOutside.js was killed before it could write its counts,',
    'truecov: the child process killed.js was killed before it could write its counts,',
    'truecov: the child process noEnv.js was started with an env of its own,',
    'truecov: the child process ownEnv.js was started with an env of its own,',
    'truecov: the child process restricted.js ran under --permission,',
    'truecov: the child process spins.js was killed before it could write its counts,',
    'truecov: the thresholds cannot pass,',
  ])
  expect(status).toBe(1)
})

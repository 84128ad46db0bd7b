// Browser mode: code that runs beside the page. Each worker runs its own copy of SIGN.
import { expect, test } from 'vitest'
import { chromium, config, Project, SIGN, signCounts, testFile } from '../support/project.js'

const SCRIPT = SIGN.replaceAll('export ', '')
const HELPERS = `
  const heard = worker => new Promise((resolve, reject) => {
    worker.onmessage = event => resolve(event.data)
    worker.onerror = reject
  })
`
const start = name => `new Worker(new URL('./${name}.js', import.meta.url), { type: 'module' })`

const workersOf = programs =>
  Object.fromEntries(
    Object.entries(programs).flatMap(([name, body]) => [
      [`src/${name}.js`, SIGN],
      [`${name}.js`, `import { sign } from './src/${name}.js'\nsign(1)\n${body}\n`],
    ]),
  )

const ANSWER = 'postMessage(sign(0))'

test.each([
  ['vitest5', false],
  ['vitest4', true],
  ['vitest3', false],
])('workers and the public folder are counted on %s (exact: %s)', async (host, exact) => {
  const programs = {
    left: ANSWER,
    terminated: ANSWER,
    spins: `${ANSWER}\nfor (;;);`,
    closes: `close()\n${ANSWER}`,
    inner: ANSWER,
    outer: `const inner = ${start('inner')}\ninner.onmessage = () => {\ninner.terminate()\n${ANSWER}\n}`,
    below: ANSWER,
    above: `${start('below')}.onmessage = () => ${ANSWER}`,
    later: ANSWER,
    audio: 'sign(0)',
  }
  const files = await new Project(
    {
      ...workersOf(programs),
      'src/entry.js': 'if (self.document) {\n  postMessage(0)\n} else {\n  postMessage(1)\n}\n',
      'public/page.js': `\ufeff${SCRIPT}sign(1)\n`,
      'public/lib/worker.js': `${SCRIPT}postMessage(sign(0))\n`,
      'a.test.js': testFile(
        `import Entry from './src/entry.js?worker'\n${HELPERS}`,
        `
        ${start('left')}.terminate()
        await heard(${start('left')})
        for (const worker of [() => ${['terminated', 'spins', 'outer', 'above'].map(start).join(', () => ')}]) {
          const running = worker()
          expect(await heard(running)).toBe('other')
          running.terminate()
        }
        await heard(${start('closes')})
        await heard(new Entry())
        await heard(new Worker('/lib/worker.js'))
        await new Promise(onload => document.head.append(Object.assign(document.createElement('script'), { src: '/page.js', onload })))
        globalThis.audio = new OfflineAudioContext(1, 128, 44100)
        await audio.audioWorklet.addModule('/audio.js')
        debugger
        `,
      ),
      'b.test.js': testFile(HELPERS, `const worker = ${start('later')}\nawait heard(worker)\nworker.terminate()`),
      'vitest.config.mjs': config({
        browser: chromium(host),
        fileParallelism: false,
        testTimeout: 120_000,
        coverage: { include: ['src/**', 'public/**'], exact },
      }),
    },
    host,
  ).cover()
  expect(files).toMatchObject({
    ...Object.fromEntries(Object.keys(programs).map(name => [`src/${name}.js`, signCounts(1, 1)])),
    'src/entry.js': { lines: { 1: 1, 2: 0, 4: 1 }, branches: { 1: [[0, 1]] } },
    'public/page.js': signCounts(1, 0),
    'public/lib/worker.js': signCounts(0, 1),
  })
})

test('what cannot be counted in a browser is named', async () => {
  const { status, output } = await new Project({
    ...workersOf({ shared: 'onconnect = event => event.ports[0].postMessage(1)', framed: ANSWER }),
    'public/service.js': SCRIPT,
    'public/tool.js': SCRIPT,
    'a.test.js': testFile(
      `import { cdp } from 'vitest/browser'\n${HELPERS}`,
      `
      await heard(new SharedWorker(new URL('./shared.js', import.meta.url), { type: 'module' }).port)
      for (const name of ['service', 'tool']) await navigator.serviceWorker.register('/' + name + '.js', { scope: '/' + name })
      const frame = document.body.appendChild(document.createElement('iframe'))
      await heard(new frame.contentWindow.Worker(location.origin + '/framed.js', { type: 'module' }))
      frame.remove()
      const isGone = ({ targetInfos }) => !targetInfos.some(({ type }) => type === 'worker')
      await vi.waitUntil(async () => isGone(await cdp().send('Target.getTargets')), 60_000)
      `,
    ),
    'b.test.js': testFile(
      "import { cdp } from 'vitest/browser'",
      "for (const step of ['enable', 'start', 'stop', 'disable']) await cdp().send('Profiler.' + step)",
    ),
    'vitest.config.mjs': config({
      browser: chromium(),
      fileParallelism: false,
      testTimeout: 120_000,
      coverage: { include: ['src/**', 'public/service.js'] },
    }),
  }).run()
  expect(output.match(/truecov: .*?(?:,| that)/g)?.sort(), output).toEqual([
    'truecov: V8 stopped counting in b.test.js,',
    "truecov: public/service.js ran in a browser's service worker that",
    "truecov: shared.js ran in a browser's shared worker that",
    'truecov: src/framed.js ran in a worker that',
  ])
  expect(status).toBe(0)
})

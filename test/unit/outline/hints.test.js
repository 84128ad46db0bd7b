import { expect, test } from 'vitest'
import { Engine } from '../../../src/counting/engine.ts'
import { outlineScript } from '../../../src/outline/script.ts'
import { lineStarts } from '../../../src/syntax/lines.ts'
import { seeded } from '../../support/programs.js'
import { folderWith } from '../merge/import/support.js'

const linesCounted = text =>
  Object.values(outlineScript(text, lineStarts(text), 'js', {})?.statementMap ?? {}).map(({ start }) => start.line)

test('any mix of hints leaves the statements that a line-by-line reading leaves', () => {
  const random = seeded(1)
  const pick = options => options[Math.floor(random() * options.length)]
  for (let round = 0; round < 1000; round++) {
    const [lines, kept] = [[], []]
    let [isStopped, skipsNext, skipsTo] = [true, false, 0]
    for (let line = 1; line <= 12; line++) {
      const tool = pick(['v8', 'c8', 'istanbul', 'node:coverage'])
      const word = pick([
        'start',
        'stop',
        'end',
        'next',
        'next 1',
        'next 3',
        'next 0',
        `next ${'9'.repeat(400)}`,
        'nextly',
        'started',
        'if',
        '',
      ])
      const hint = `${tool}${pick([' ', '  ', '\t'])}ignore ${word}${pick(['', ' -- a reason', ' @preserve'])}`
      const form = pick(['call', 'call', 'string', 'comment', 'comment'])
      if (form === 'comment') {
        lines.push(pick([`// ${hint}`, `/* ${hint} */`, `/** ${hint} */`, `/*! ${hint}*/`]))
        if (word === 'start' || word === 'stop' || word === 'end') isStopped = word !== 'start'
        if (/^next\b|^if$/.test(word)) skipsNext = word !== 'if'
        if (word.startsWith('next ')) skipsTo = Math.max(skipsTo, line + Number(word.slice(5)))
      } else {
        lines.push(form === 'call' ? 'a();' : `a('/* ${hint} */');`)
        if (isStopped && !skipsNext && line > skipsTo) kept.push(line)
        skipsNext = false
      }
    }
    const text = lines.join(pick(['\n', '\r\n', '\r']))
    expect(linesCounted(text), text).toEqual(kept)
  }
})

test('a hint between any two tokens adds no item, and raises no error', () => {
  const tokens =
    `class A extends B { static a = b ? c : d ; m ( x = 1 , { y = 2 } ) { if ( x && y ) return ( ) => x ; else
    switch ( x ) { case 1 : for ( const z of y ) try { z ?. ( ) } catch { } } } } export default [ , function ( ) { } ]`.split(
      /\s+/,
    )
  const sizeOf = text => outlineScript(text, lineStarts(text), 'js', {}).size
  const whole = sizeOf(tokens.join(' '))
  const random = seeded(2)
  const words = ['next', 'if', 'else', 'next 2', 'start', 'stop']
  for (let round = 0; round < 500; round++) {
    const text = tokens
      .map(token =>
        random() < 0.05 ? `/* v8 ignore ${words[Math.floor(random() * words.length)]} */ ${token}` : token,
      )
      .join(' ')
    expect(sizeOf(text), text).toBeLessThanOrEqual(whole)
  }
})

test.each([
  ['a()\n/* v8 ignore start */\nb()\n', ['truecov: a.js:2:1 has an "ignore start" with no "ignore stop"']],
  ['a()\n/* v8 ignore start */\nb()\n/* v8 ignore stop */', []],
  ['a()\n/* v8 ignore next 9 */\nb()', []],
  ["import 'a'\n/* v8 ignore start */\nb()\n", []],
])('%j gives the warnings %j', async (text, warnings) => {
  const root = folderWith({ 'a.js': text })
  const { sources, notices } = new Engine({ root, files: {} })
  await sources.outline(sources.current(`${root}/a.js`))
  expect(notices.drain()).toEqual(warnings.map(each => ({ message: expect.stringContaining(each), incomplete: false })))
})

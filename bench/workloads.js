// Each workload gives a project's files, the package whose `src` it borrows, its settings, and an edit to one function.
import { inBrowsers } from '../test/support/firefox.js'
import { chromium, code } from '../test/support/project.js'

const times = (length, make) => Array.from({ length }, (_, index) => make(index))

const fee = index => `
export function fee${index}(amount: number, days = ${index + 3}): number {
  if (amount < 0) throw new RangeError('negative')
  let sum = 0
  for (let day = 0; day < days; day++) sum += day % 2 === 0 || amount > ${index} ? day : amount
  switch (amount % 3) {
    case 0: return sum
    case 1: return sum + 1
    default: return sum > 10 && amount > 5 ? sum - 1 : 0
  }
}
`

/** Packages of 50 modules behind a barrel, each with six test files. */
function monorepo(packages) {
  const files = {}
  for (let at = 0; at < packages; at++) {
    times(
      50,
      file => (files[`src/p${at}/m${file}.ts`] = `${times(12, fee).join('')}export const id = ${at * 50 + file}\n`),
    )
    files[`src/p${at}/index.ts`] = times(50, file => `export * as m${file} from './m${file}.ts'\n`).join('')
    times(6, seed => {
      files[`test/p${at}-${seed}.test.ts`] = `import { expect, test } from 'vitest'
        import * as modules from '../src/p${at}/index.ts'
        test('fees', () => {
          for (const each of Object.values(modules))
            for (let i = ${seed}; i < 12; i += 4) expect(each['fee' + i](${seed} + i)).toBeTypeOf('number')
        })`
    })
  }
  return files
}

function components() {
  const pairs = times(15, index => [
    [
      `src/Menu${index}.tsx`,
      `import { useState } from 'react'
      export function Menu({ size = 10 }: { size?: number }) {
        const [open, setOpen] = useState(-1)
        return <ul>{Array.from({ length: size }, (_, i) => <li key={i}><button onClick={() => setOpen(i)}>{open === i ? 'open' : 'item ' + i}</button></li>)}</ul>
      }`,
    ],
    [
      `test/menu${index}.test.tsx`,
      `import { fireEvent, render, screen } from '@testing-library/react'
      import { expect, test } from 'vitest'
      import { Menu } from '../src/Menu${index}.tsx'
      test('opens', () => {
        render(<Menu size={40} />)
        for (let i = 0; i < 5; i++) fireEvent.click(screen.getByRole('button', { name: 'item ' + i }))
        expect(screen.getAllByText('open')).toHaveLength(1)
      })`,
    ],
  ])
  return Object.fromEntries(pairs.flat())
}

const FEE_EDIT = ['src/p3/m7.ts', 'amount > 2 ?', 'amount > 2 || amount === -1 ?']

export const WORKLOADS = {
  wide: () => ({
    borrows: 'effect',
    edit: [
      'src/Option.ts',
      'isNone(self) ? none() : some(f(self.value))',
      '!isSome(self) ? none() : some(f(self.value))',
    ],
    files: {
      'test/option.test.ts': `import { expect, test } from 'vitest'
        import * as Option from '../src/Option.js'
        test('maps', () => expect(Option.getOrNull(Option.map(Option.some(1), n => n + 1))).toBe(2))`,
    },
  }),
  many: scale => ({ files: monorepo(10 * scale), edit: FEE_EDIT }),
  zod: () => ({
    borrows: 'zod',
    edit: [
      'src/v4/core/util.ts',
      'export function floatSafeRemainder(val: number, step: number): number {',
      '$& void step;',
    ],
    settings: {
      include: ['src/**/*.test.ts'],
      // These need other packages, or zod's build.
      exclude: ['**/{file,redos,to-json-schema,compile-global,polyfill-collision,treeshake}.test.ts'],
      vite: {
        resolve: {
          alias: [
            { find: code(String.raw`/^zod(\/.*)?$/`), replacement: code("import.meta.dirname + '/src$1/index.ts'") },
          ],
        },
      },
    },
  }),
  dom: () => ({
    files: components(),
    edit: ['src/Menu3.tsx', 'setOpen(i)', 'setOpen(i + 0)'],
    settings: { environment: 'jsdom' },
  }),
  browser: scale => ({ files: monorepo(4 * scale), edit: FEE_EDIT, settings: { browser: chromium() } }),
  // Only the arms none, istanbul and counters run there.
  firefox: scale => ({ files: monorepo(4 * scale), settings: inBrowsers() }),
}

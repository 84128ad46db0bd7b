// A source, what a tool made of it, and the truth. No script has a map, so the trees alone must tell.
import { beforeAll, describe, expect, test } from 'vitest'
import { countAs } from './support.js'

const CASES = [
  {
    name: "a first word that was put behind a plugin's own condition",
    source: `
      const settings = { mode: 'test' }
      if (settings.mode !== 'production' && settings.mode.length > 1) String('checked')
    `,
    script: `
      const settings = { mode: 'test' }
      if ((globalThis.Object ?? settings).mode !== 'production' && settings.mode.length > 1) String('checked')
    `,
    counts: {
      lines: { 2: 1 },
      branches: {
        2: [
          [1, 0],
          [1, 1],
        ],
      },
    },
  },
  {
    name: 'two functions of one shape that changed places',
    source: `
      function first() { return 'a' }
      function second() { return 'b' }
      first()
    `,
    script: `
      function second() { return 'b' }
      function first() { return 'a' }
      first()
    `,
    counts: { functions: { 1: [1], 2: [0] } },
  },
  {
    name: 'a statement that was removed between two that ran',
    source: `
      const parts = ['start']
      parts.unshift('debug', 'build')
      parts.push('end')
    `,
    script: `
      const parts = ['start']
      parts.push('end')
    `,
    counts: { lines: { 1: 1, 2: 0, 3: 1 } },
  },
  {
    name: 'a function whose body a server directive replaced',
    source: `
      'use server'
      function save(row) {
        return database.insert(row)
      }
      save(1)
    `,
    script: `
      function save(...values) { return String(values) }
      save(1)
    `,
    counts: { lines: { 3: 0, 5: 1 }, functions: { 2: [0] } },
  },
  {
    name: 'a function that was split off, in the module that has only it',
    source: `
      const route = Object({ path: '/user', component: user => String(user.name) })
    `,
    script: `
      const Split = user => String(user.name)
      Split({})
    `,
    counts: { statements: { 1: [0, 1] }, functions: { 1: [1] } },
  },
  {
    name: 'a function that was split off, in the module that has a stub for it',
    source: `
      const route = Object({ path: '/user', component: user => String(user.name) })
    `,
    script: `
      const route = Object({ path: '/user', component: () => Promise.resolve('split') })
      route.component()
    `,
    counts: { statements: { 1: [1, 0] }, functions: { 1: [0] } },
  },
  {
    name: 'a value that `define` replaced',
    source: `
      function version() {
        return __VERSION__
      }
      version()
    `,
    script: `
      function version() { return '1.0' }
      version()
    `,
    counts: { lines: { 2: 1 }, functions: { 1: [1] } },
  },
  {
    name: 'an `if` that became `||`, with its early return turned round',
    source: `
      function warn(level) {
        if (level.quiet) return
        String('loud')
      }
      for (const quiet of [true, true, false]) warn({ quiet })
    `,
    script: 'function warn(e){e.quiet||String("loud")}for(const e of[!0,!0,!1])warn({quiet:e})',
    counts: { statements: { 2: [3, 2], 3: [1] }, branches: { 2: [[2, 1]] } },
  },
  {
    name: 'two arms that share their call',
    source: `
      function label(item) {
        if (item.open) return String('open')
        return String('shut')
      }
      label({ open: false })
    `,
    script: 'function label(e){return String(e.open?"open":"shut")}label({open:!1})',
    counts: { statements: { 2: [1, 0], 3: [1] }, branches: { 2: [[0, 1]] } },
  },
  {
    name: 'two equal returns that were joined',
    source: `
      function check(user) {
        if (user.banned) return 'no'
        if (user.young) return 'no'
        return 'yes'
      }
      check({ young: true })
    `,
    script: 'function check(e){return e.banned||e.young?"no":"yes"}check({young:!0})',
    counts: { statements: { 2: [1, 0], 3: [1, 1], 4: [0] } },
  },
  {
    name: 'a constant that was put where it is used',
    source: `
      function price(order) {
        const surcharge = 17
        if (order.express) return surcharge
        return 0
      }
      price({ express: false })
    `,
    script: 'function price(e){return e.express?17:0}price({express:!1})',
    counts: { statements: { 2: [1], 3: [1, 0], 4: [1] } },
  },
  {
    name: 'a `break` that became the test of its loop',
    source: `
      const queue = ['a', 'b']
      for (;;) {
        if (!queue.pop()) break
      }
      String(true)
    `,
    script: 'const queue=["a","b"];for(;queue.pop(););String(!0)',
    counts: { statements: { 3: [3, 1] }, branches: { 3: [[1, 2]] } },
  },
  {
    name: 'an `if` with empty arms and a lowered test, in a static block that became a function',
    source: `
      class Box { static { if (globalThis.lid?.open) {} } }
    `,
    script: `
      class Box {}
      (() => { var _a; if ((_a = globalThis.lid) === null || _a === void 0 ? void 0 : _a.open) {} })()
    `,
    counts: { branches: { 1: [[0, 1]] } },
  },
  {
    name: 'an empty default of a method in a class that was wrapped',
    source: `
      class Box {
        static open(options = {}) { return options.lid }
      }
      Box.open()
    `,
    script: `
      let Box = class Box { static open(options = {}) { return options.lid } }
      Box = Object(Box)
      if (Box) Box.open()
    `,
    counts: { branches: { 2: [[1]] }, functions: { 2: [1] } },
  },
]

const EMPTY_ARMS = {
  source: `
    function poll(queue) {
      if (queue.pop()) {} else {}
    }
    function idle(queue) {
      if (queue.shift()) {} else {}
    }
    poll([true])
  `,
  script: 'function poll(e){e.pop()}function idle(e){e.shift()}poll([!0])',
}

const CONTRADICTION = {
  source: `
    function pick(options) {
      if (options.wide) String('wide')
      else String('narrow')
    }
    pick({})
  `,
  script: `
    function pick(options) {
      options.wide
      String('wide')
      String('narrow')
    }
    pick({})
  `,
}

describe.each([false, true])('exact: %s', exact => {
  const found = new Map()
  beforeAll(async () => {
    const all = [...CASES, EMPTY_ARMS, CONTRADICTION]
    for (const [index, file] of (await countAs(all, { exact })).entries()) found.set(all[index], file)
  })

  test.for(CASES)('$name', each => {
    expect(found.get(each)).toMatchObject({ ...each.counts, unknown: [], messages: [] })
  })

  test('arms of which nothing is left need a marker, or are unknown and named if their function ran', () => {
    expect(found.get(EMPTY_ARMS)).toMatchObject({
      lines: { 2: 1, 5: 0 },
      branches: { 2: [exact ? [1, 0] : [0, 0]], 5: [[0, 0]] },
      unknown: exact ? [] : [5, 6],
      messages: exact ? [] : [expect.stringMatching(/\.js:2 has 2 items whose count cannot be told/)],
    })
  })

  test('arms that ran more often than their choice are unknown', () => {
    const file = found.get(CONTRADICTION)
    expect(file).toMatchObject({ statements: { 2: [1, 0], 3: [0] }, branches: { 2: [[0, 0]] } })
    expect(file.messages).toEqual([expect.stringContaining('(lines 2, 3)')])
  })
})

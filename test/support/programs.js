// Generates random programs. Every call to `t` is logged, so two runs that behave alike leave the same log.

export function seeded(seed) {
  let state = Math.imul(seed, 0x85ebca6b) ^ 0x5bd1e995
  return () => {
    state = (state + 0x9e3779b9) | 0
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad)
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97)
    return ((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32
  }
}

/** What the programs call. `fuel` ends every loop, and `drain` runs a generator to its end. */
export const PRELUDE = `
var log, state, rounds
const reset = () => { log = []; state = 1; rounds = 0; globalThis.v = undefined }
const next = () => (state = (state * 1103515245 + 12345) % 2147483648) >> 8
const t = (...values) => {
  log.push(values.map(value => typeof value === 'function' ? 'function ' + value.name : typeof value === 'object' ? typeof value : String(value)).join())
  return [0, 1, 2, null, undefined, 1][next() % 6]
}
const fuel = () => ++rounds < 150 && next() % 3 > 0
const boom = () => { if (next() % 3 === 0) throw new Error('boom'); return t('safe') }
const object = () => next() % 2 ? { a: t('a'), m(...values) { return t(typeof this.m, ...values) } } : null
const list = () => [[], [{}], [{ a: 1 }, {}]][next() % 3]
const drain = async generator => { for await (const value of generator) t(value) }
`

/**
 * With `limits`, a program uses what default mode cannot know: throws out of calls, default values, logical
 * assignment, and generators that are dropped.
 */
export function generate(seed, { limits }) {
  const random = seeded(seed)
  const chance = odds => random() < odds
  const pick = options => options[Math.floor(random() * options.length)]
  const choose = makers => pick(makers.filter(Boolean))()
  const some = (most, make) => Array.from({ length: Math.floor(random() * (most + 1)) }, make)
  const tight = chance(0.3)
  const _ = tight ? '' : ' '
  const end = !tight && chance(0.3) ? '\n' : ';'
  let names = 0
  const name = prefix => `${prefix}${names++}`
  const deeper = (scope, changes) => ({ ...scope, depth: scope.depth + 1, ...changes })
  const inFunction = (scope, kind) => ({ depth: scope.depth + 1, labels: [], returns: true, ...kind })

  function operand(scope) {
    const text = expression(scope)
    return /^(?:await )?\w+(?:\(\d*\))?$/.test(text) ? text : `(${text})`
  }

  function expression(outer) {
    const leaves = [
      () => `t(${names++})`,
      () => `t(${names++})`,
      () => (chance(0.3) ? pick(['0', '1', 'true', 'false', 'null']) : `t(${names++})`),
      outer.async && (() => `await t(${names++})`),
      limits && (() => (chance(0.4) ? 'boom()' : 't()')),
    ]
    if (outer.depth > 5 || chance(0.55)) return choose(leaves)
    const scope = deeper(outer)
    const [e, o] = [() => expression(scope), () => operand(scope)]
    const chain = operators => [o(), o(), ...some(1, o)].reduce((a, b) => `${a}${_}${pick(operators)}${_}${b}`)
    return choose([
      () => `${o()}${_}?${_}${e()}${_}:${_}${e()}`,
      () => `${o()}${_}?${_}${e()}${_}:${_}${o()}${_}?${_}${e()}${_}:${_}${e()}`,
      () => chain(['&&', '||']),
      () => chain(['??']),
      () => `t(${e()},${_}${e()})`,
      () => `(${e()},${_}${e()})`,
      () => `!${o()}`,
      () => `\`\${${e()}}\``,
      () => `object()?.m(${e()})`,
      () => `object()?.m?.(${e()})?.[${e()}]`,
      () => `(${arrow(scope)})(${e()})`,
      () => `t(${o()}${_}?${_}${arrow(scope)}${_}:${_}function(){})`,
      () => `t(${o()}${_}||${_}(${arrow(scope)}))`,
      () => `({ get a() ${block(inFunction(scope))}, m() ${block(inFunction(scope))} }).${pick(['a', 'm()'])}`,
      scope.async && (() => `await ${o()}`),
      scope.generator && (() => `yield ${e()}`),
      scope.generator && (() => `yield* [${e()}]`),
      limits && (() => `(v ${pick(['||=', '&&=', '??='])} ${e()})`),
      limits && scope.async && (() => `await (async () => boom())()`),
    ])
  }

  function arrow(scope) {
    const inner = inFunction(scope)
    return `(${parameters(inner)})${_}=>${_}${chance(0.5) ? operand(inner) : block(inner)}`
  }

  function parameters(scope) {
    const plain = { depth: scope.depth + 1, labels: [] }
    const value = () => (chance(0.3) ? arrow(plain) : expression(plain))
    return choose([
      () => '',
      () => name('p'),
      limits && (() => `${name('p')} = ${value()}`),
      limits && (() => `{ a: ${name('p')} = ${value()} }`),
    ])
  }

  const block = scope => `{${_}${statements(scope)}${_}}`
  const statements = scope => some(scope.depth > 3 ? 2 : 3, () => statement(scope, true)).join(tight ? '' : '\n')
  const body = scope => (chance(0.7) ? block(scope) : statement(scope, false))

  function loop(scope) {
    const label = chance(0.3) && name('l')
    const inner = deeper(scope, {
      loop: true,
      breaks: true,
      labels: label ? [...scope.labels, [label, true]] : scope.labels,
    })
    const test = () =>
      choose([() => 'fuel()', () => `fuel()${_}&&${_}${operand(scope)}`, () => `(${expression(scope)}, fuel())`])
    const binding = () => (limits && chance(0.5) ? `{ a: ${name('x')} = ${expression(scope)} }` : name('x'))
    const text = choose([
      () => `while${_}(${test()})${_}${body(inner)}`,
      () => `do ${body(inner)}${_}while${_}(${test()});`,
      () => `for${_}(let ${name('i')} = ${operand(scope)};${_}${test()};${_}${expression(scope)})${_}${body(inner)}`,
      () => `for${_}(;;)${_}{ if (!fuel()) break; ${statements(inner)} }`,
      () => `for${_}(const ${binding()} of list(${expression(scope)}))${_}${body(inner)}`,
      () => `for${_}(const ${name('k')} in ${pick(['list()', 'object()'])})${_}${body(inner)}`,
      scope.async && (() => `for await${_}(const ${binding()} of list())${_}${body(inner)}`),
    ])
    return label ? `${label}:${_}${text}` : text
  }

  function classAndUse(scope) {
    const self = name('C')
    const field = { depth: scope.depth + 1, labels: [] }
    const member = () =>
      choose([
        () =>
          `${pick(['', 'static '])}${pick(['', '#'])}${name('f')} = ${chance(0.3) ? arrow(field) : expression(field)};`,
        () => `${pick(['', 'static '])}${name('f')};`,
        () => `static ${block(field)}`,
        () => `${pick(['', 'static '])}m(${parameters(field)}) ${block(inFunction(scope))}`,
      ])
    const uses = some(2, () => `t(...Object.values(new ${self}()), new ${self}().m?.(t()));`)
    return `class ${self} { ${some(5, member).join(' ')} } ${uses.join(' ')}`
  }

  function functionAndUse(scope) {
    const self = name('f')
    const kind = scope.async ? { async: chance(0.5), generator: chance(0.4) } : { generator: chance(0.3) }
    const inner = inFunction(scope, kind)
    const head = `${kind.async ? 'async ' : ''}function${kind.generator ? '*' : ''} ${self}(${parameters(inner)})`
    const use = () => {
      const call = `${self}(t())`
      if (!kind.generator) return `t(${kind.async ? 'await ' : ''}${call});`
      if (limits && chance(0.5)) return `${kind.async ? 'await ' : ''}${call}${pick(['', '.next()'])};`
      return kind.async ? `await drain(${call});` : `t(...${call});`
    }
    const parts = [`${head} ${block(inner)}`, some(3, use).join(' ')]
    return (chance(0.5) ? parts : parts.reverse()).join(' ')
  }

  function statement(outer, inList) {
    const scope = deeper(outer)
    const e = () => expression(scope)
    const [label, isLoop] = pick(scope.labels) ?? []
    const jumps = !scope.inFinally || limits
    const simple = [
      () => `t(${e()})${end}`,
      () => `v${_}=${_}${e()}${end}`,
      inList && (() => `const ${name('c')} = ${e()}${end}`),
      inList &&
        (() => {
          const fn = name('c')
          return `let ${name('c')} = ${e()}, ${name('c')} = ${e()}, ${fn} = ${arrow(scope)}; t(${fn});`
        }),
      inList &&
        limits &&
        (() => {
          const fn = name('c')
          return `const { a: ${fn} = ${arrow(scope)} } = object(); t(${fn});`
        }),
      jumps && scope.returns && (() => (chance(0.5) ? `return ${e()}${end}` : `t()${end}`)),
      limits && (() => `{ [v = ${e()}] = [${e()}] }`),
      jumps && scope.breaks && (() => `break${end}`),
      jumps && scope.loop && (() => `continue${end}`),
      jumps && label && (() => `${isLoop && chance(0.5) ? 'continue' : 'break'} ${label}${end}`),
      (limits || scope.caught) && (() => (chance(0.4) ? `throw new Error(${e()})${end}` : ';')),
    ]
    if (scope.depth > 4 || chance(0.35)) return choose(simple)
    const handler = () =>
      `catch${pick(['', ` (${name('e')})`, limits ? ` ({ a: ${name('e')} = ${e()} })` : ''])} ${block(scope)}`
    const finalizer = () => `finally ${block({ ...scope, inFinally: true, caught: false })}`
    const clause = () =>
      `case ${chance(0.7) ? pick([0, 1, 2]) : operand(scope)}:${_}${statements({ ...scope, breaks: true })}`
    return choose([
      () => `if${_}(${e()})${_}${body(scope)}`,
      () => `if${_}(${e()})${_}${block(scope)}${_}else ${body(scope)}`,
      () => `if${_}(${e()})${_}v = ${e()}${end}else ${body(scope)}`,
      () => loop(scope),
      () => block(scope),
      () => {
        const self = name('l')
        const inner = { ...scope, labels: [...scope.labels, [self, false]] }
        return `${self}: ${chance(0.7) ? block(inner) : `if (${e()}) ${body(inner)}`}`
      },
      () => {
        const clauses = some(3, clause)
        if (chance(0.5))
          clauses.splice(
            Math.floor(random() * (clauses.length + 1)),
            0,
            `default:${statements({ ...scope, breaks: true })}`,
          )
        return `switch${_}(${e()})${_}{${clauses.join(_)}}`
      },
      () => `try ${block({ ...scope, caught: true })}${_}${handler()}${chance(0.3) ? finalizer() : ''}`,
      () => `try ${block(scope)}${_}${finalizer()}`,
      inList && (() => classAndUse(scope)),
      inList && (() => functionAndUse(scope)),
    ])
  }

  const main = some(4, () => statement({ depth: 0, labels: [], async: true, returns: true }, true))
  return `var v;\nasync function main() {\nt();${main.join('\n')}\n}
async function all() { for (let i = 0; i < 4; i++) await main().then(t, error => t(error.name)) }\nall()`
}

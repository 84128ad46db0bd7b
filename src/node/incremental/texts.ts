// A function can matter without running: its text may be checked, hashed, or run elsewhere.

import { callersOf } from './hooks.ts'

/** The runner reads every test's and hook's parameters, to find the fixtures that they want. */
const VITEST = /\/node_modules\/(?:vitest|@vitest\/runner)\/|\/__vitest_browser__\//
const WATCHED = Symbol.for('truecov.toString')
const PREFIX = 200
/** With more texts than this, the empty one stands for them all, since every module holds it. */
const MAX_TEXTS = 200

/** Fills `texts` with the start of each function's text that is asked for in this context. */
export function watchFunctionTexts(texts: Set<string>): void {
  const original = Function.prototype.toString
  if (WATCHED in original) return
  function apply(target: typeof original, receiver: unknown): string {
    const text: string = Reflect.apply(target, receiver, [])
    const start = text.slice(0, PREFIX)
    if (!texts.has(start) && !text.endsWith('[native code] }') && !VITEST.test(callersOf(apply, 1)[0]))
      texts.add(texts.size < MAX_TEXTS ? start : '')
    return text
  }
  const has = (target: object, key: PropertyKey): boolean => key === WATCHED || key in target
  // A proxy, because some libraries check that this function is native.
  Reflect.set(Function.prototype, 'toString', new Proxy(original, { apply, has }))
}

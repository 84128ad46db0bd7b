// Ways to see calls without changing what they do.

export type Step = (...parameters: never[]) => void

/** Has `step` see the arguments of each call first. */
export function before(holder: object, name: PropertyKey, step: Step): void {
  const original: unknown = Reflect.get(holder, name)
  if (typeof original !== 'function') return
  const wrapper = function (this: unknown, ...parameters: never[]): unknown {
    step.apply(this, parameters)
    return Reflect.apply(original, this, parameters)
  }
  Reflect.set(holder, name, Object.defineProperty(wrapper, 'name', { value: original.name }))
}

/** The native functions behind one of Node's modules. */
export function bindingOf(name: string): object {
  const { noDeprecation } = process
  Reflect.set(process, 'noDeprecation', true)
  try {
    return (process as unknown as { binding(name: string): object }).binding(name)
  } finally {
    Reflect.set(process, 'noDeprecation', noDeprecation)
  }
}

/** The files of the latest `depth` callers of `callee`. Formatting a stack would have Vitest read source maps. */
export function callersOf(callee: Step, depth: number): string[] {
  const { prepareStackTrace, stackTraceLimit } = Error
  const holder: { stack?: unknown } = {}
  Reflect.set(Error, 'stackTraceLimit', depth)
  Reflect.set(Error, 'prepareStackTrace', (_: Error, sites: NodeJS.CallSite[]) =>
    sites.map(site => site.getFileName() ?? ''),
  )
  Error.captureStackTrace?.(holder, callee)
  const { stack } = holder
  Reflect.set(Error, 'prepareStackTrace', prepareStackTrace)
  Reflect.set(Error, 'stackTraceLimit', stackTraceLimit)
  return Array.isArray(stack) ? stack : []
}

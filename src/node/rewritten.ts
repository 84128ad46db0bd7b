// With `viteModuleRunner: false`, Vitest rewrites test files and mocked modules inside the worker, where the provider
// cannot see the text. A load hook that changes nothing keeps it.

/** Fills `texts` with each rewritten module's text, by URL. */
export function keepRewritten(texts: Map<string, string>): void {
  process.getBuiltinModule('node:module').registerHooks?.({
    load(url, context, next) {
      const loaded = next(url, context)
      if (/[?&](?:mock=auto|vitest=)/.test(url) && typeof loaded.source === 'string') texts.set(url, loaded.source)
      return loaded
    },
  })
}

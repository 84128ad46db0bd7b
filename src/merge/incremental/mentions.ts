// What a module's text says that it may depend on, where no watcher can see it. A false match costs only a rerun.

/** The bundler expands these from the files on disk. */
const GLOBBED = /import\s*\.\s*meta\s*\.\s*glob|\b(?:import|URL)\s*\(\s*`/
/** Vitest moves these out of the function that holds them. */
const HOISTED = /\bvi(?:test)?\s*\.\s*(?:mock|unmock|hoisted)\b/
/** Lookups whose failure leaves no trace: a computed import, and Node's own search for a relative name. */
const SEARCHES =
  /\bimport\s*\(\s*(?!\s|(['"])[^'"]*\1\s*[,)]|\))|\brequire(?:\.resolve)?\s*\(\s*(?!\s|['"][\w@]|\))|import\.meta\.resolve\b/
const UNWATCHED = /\bopenAsBlob\b|['"](?:node:(?:sqlite|wasi)|(?:node:)?dns(?:\/promises)?)['"]/
/** In a browser, these have the server read files or run code. */
const SERVER_CALLS = /\b(?:toMatchFileSnapshot|toMatchScreenshot|cdp(?=\()|upload(?=\())\b/
const COMMANDS = /\bcommands\b/
const BROWSER_API = /['"]@?vitest\/browser/

export interface Mentions {
  variables: string[]
  /** Whether its compiled text can depend on more than its own. */
  isGlobbed: boolean
  /** Whether a function's body can have an effect without a call. */
  isExpanded: boolean
  /** Whether a new file anywhere could change what it finds. */
  searches: boolean
  injects: boolean
  /** What it uses that reads files or the network unseen. */
  unwatched?: string
}

export function mentionsIn(text: string, inBrowser: boolean = false): Mentions {
  const onServer = inBrowser && (SERVER_CALLS.exec(text) ?? (BROWSER_API.test(text) && COMMANDS.exec(text)))
  const isGlobbed = GLOBBED.test(text)
  return {
    variables: variablesIn(text),
    isGlobbed,
    isExpanded: isGlobbed || HOISTED.test(text),
    searches: SEARCHES.test(text),
    injects: /\binject\b/.test(text),
    unwatched: (onServer || UNWATCHED.exec(text))?.[0],
  }
}

/** These differ between workers or shells, or are covered otherwise. */
const NOT_INPUTS = /^(?:VITEST_(?:POOL_ID|WORKER_ID)|NODE_V8_COVERAGE|OLDPWD|SHLVL)$/

/** Reads of `process.env` cannot be watched: a proxy in its place cannot be cloned. So names are taken from the text. */
function variablesIn(text: string): string[] {
  const patterns = /env\b/i.test(text)
    ? [/\b([A-Z][A-Z\d_]+)\b/g, /env\s*(?:\??\.|(?:\?\.)?\[\s*['"`])(\w+)/gi, /\{([^{}]*)\}\s*=\s*[\w.]*env\b/g]
    : [/['"`]([A-Z][A-Z\d_]+)['"`]/g]
  const names = patterns.flatMap(pattern =>
    [...text.matchAll(pattern)].flatMap(([, found]) => found.match(/\w+/g) ?? []),
  )
  return [...new Set(names)].filter(name => !NOT_INPUTS.test(name))
}

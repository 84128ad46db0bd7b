export function escapeHtml(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;').replaceAll('"', '&quot;')
}

/** Inside a script element, `</script` and `<!--` are markup even in a string. */
export function jsonForScript(value: unknown): string {
  return JSON.stringify(value).replaceAll('<', '\\u003c')
}

/** The relative URL of a relative path. `@`, `$` and the like stay, since some static servers do not decode them. */
export function urlOf(path: string): string {
  // The detour through bytes replaces lone surrogates, as the file system does. `encodeURI` throws on them.
  const url = encodeURI(Buffer.from(path).toString()).replace(/[#?]/g, encodeURIComponent)
  return /^[^/]*:/.test(url) ? `./${url}` : url
}

// What the address after `#` says: `src/a.ts:12` for a line, and `/files?…` or `/map?…` for the other views.
import { decodeEscapes } from '../../../../paths.ts'

export type Route =
  | { view: 'overview' | 'files' | 'map'; settings: Record<string, string> }
  | { view: 'source'; name: string; line?: number }

export function routeOf(hash: string): Route {
  const [, view = 'overview', query] = /^#?(?:\/(files|map)?(?:\?(.*))?)?$/.exec(hash) ?? [undefined, 'source']
  if (view !== 'source') return { view: view as 'map', settings: Object.fromEntries(new URLSearchParams(query)) }
  const [, name, line] = /^#?(.*?)(?::(\d+)(?::\d+)?)?$/s.exec(hash)!
  return { view, name: decodeEscapes(name), line: Number(line) || undefined }
}

export function sourceLink(name: string, line?: number): string {
  return `#${name.split('/').map(encodeURIComponent).join('/')}${line ? `:${line}` : ''}`
}

/** Settings that are empty are left out. */
export function viewLink(view: 'files' | 'map', settings: Record<string, string> = {}): string {
  const query = String(new URLSearchParams(Object.entries(settings).filter(([, value]) => value !== '')))
  return `#/${view}${query && `?${query.replaceAll('%2F', '/')}`}`
}

import { escapeHtml } from './escape.ts'

// Inline, since the page of `html-spa` does not load the theme.
const BOX =
  'margin: 10px 0; padding: 8px 12px; border-left: 4px solid var(--low, #c21f39); background: var(--low-tint, #fce1e5)'
const REASON = 'margin-top: 6px; white-space: pre-wrap; overflow-wrap: anywhere'

/** Other pages than the first link to it for the rest, or a fault in every file would make the report quadratic. */
const MOST_ON_A_PAGE = 3

function bannerOf(reasons: string[], more: string): string {
  if (reasons.length === 0) return ''
  const items = reasons.map(reason => `<li style="${REASON}">${escapeHtml(reason.replace(/^truecov: /, ''))}</li>`)
  return `<div class="incomplete" role="alert" style="${BOX}">
<strong>The coverage data is incomplete, so these figures may be wrong.</strong>
<ul style="margin: 0">${items.join('')}</ul>${more}
</div>
`
}

/** Every reason why the data is incomplete, or nothing if there is none. */
export function fullBanner(reasons: string[]): string {
  return bannerOf(reasons, '')
}

/** A few reasons, with those that mention `name` first. */
export function shortBanner(reasons: string[], name: string, firstPage: string): string {
  if (reasons.length <= MOST_ON_A_PAGE) return fullBanner(reasons)
  const own = reasons.filter(reason => reason.includes(name))
  const shown = [...new Set([...own, ...reasons.slice(0, MOST_ON_A_PAGE)])].slice(0, MOST_ON_A_PAGE)
  return bannerOf(shown, `<a href="${escapeHtml(firstPage)}">All ${reasons.length} reasons</a>`)
}

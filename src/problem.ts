/**
 * A fault in the user's files or set-up, as opposed to a bug in truecov. It is printed without a stack.
 * `what` names the file, the cause and the effect. `wayOut` says what to do next.
 */
export class Problem extends Error {
  constructor(what: string, wayOut: string) {
    super(`truecov: ${what}\n${wayOut}`)
    this.name = 'Problem'
    this.stack = this.message
  }
}

/** The first line of whatever was thrown. Compilers throw plain objects and lists as well as errors. */
export function reasonOf(error: unknown): string {
  return textOf(error).trimStart().split(/\r?\n/, 1)[0] || 'no reason was given'
}

function textOf(thrown: unknown, depth: number = 0): string {
  if (typeof thrown !== 'object' || thrown === null) return String(thrown ?? '')
  try {
    const { message, text, reason, errors, cause } = thrown as Record<string, unknown>
    const parts = depth > 3 ? [] : Array.isArray(thrown) ? thrown : [message, text, reason, errors, cause]
    const found = parts
      .map(part => textOf(part, depth + 1))
      .find(each => each.trim() && !each.includes('[object Object]'))
    return found ?? (thrown instanceof Error ? thrown.name : JSON.stringify(thrown).slice(0, 200))
  } catch {
    return ''
  }
}

/** The first `most` items, and how many more there are. */
export function someOf(items: (string | number)[], most: number): string {
  return items.slice(0, most).join(', ') + (items.length > most ? ` and ${items.length - most} more` : '')
}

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

/** The first line of whatever was thrown. */
export function reasonOf(error: unknown): string {
  return String(error instanceof Error ? error.message : error).split('\n', 1)[0]
}

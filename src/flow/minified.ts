/** How much of a text is looked at. */
const SAMPLE = 20_000

const SHORT_BOOLEAN = /(?:[=(,:?&|[]|return) ?![01](?![\w.])/
const SPACED = /\) \{|, /g
const TIGHT = /\)\{[^\n]|,[\w$]/g

/** Whether a text writes its booleans, or leaves out spaces, as a minifier would. */
export function looksMinified(code: string): boolean {
  const sample = code.slice(0, SAMPLE)
  return SHORT_BOOLEAN.test(sample) || (sample.match(TIGHT)?.length ?? 0) > (sample.match(SPACED)?.length ?? 0) * 2 + 1
}

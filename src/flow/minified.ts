/** How much of a text is looked at. */
const SAMPLE = 20_000

const SHORT_BOOLEAN = /(?:[=(,:?&|[]|return) ?![01](?![\w.])/
const LONG_LINE = /\)\{[^\n]{300}/
const SPACED = /\) \{|, /g
const TIGHT = /\)\{[^\n]|,[\w$]/g

/** Whether a text writes its booleans, or leaves out spaces, as a minifier would. */
export function looksMinified(code: string): boolean {
  const sample = code.slice(0, SAMPLE)
  return (
    SHORT_BOOLEAN.test(sample) ||
    LONG_LINE.test(sample) ||
    (sample.match(TIGHT)?.length ?? 0) > (sample.match(SPACED)?.length ?? 0) * 2 + 1
  )
}

export const TIGHT_HEAD: RegExp = /\bfunction [\w$]+\([\w$,]*\)\{\S/

export const STATE_MACHINE: RegExp =
  /\b_\w*generator\d*\(|regeneratorRuntime|\b_loop_?\d*\(|\.(?:label|next|n)\) ?\{\s*case 0|\.trys\b/

export function needsDenseMarkers(code: string): boolean {
  return looksMinified(code) || TIGHT_HEAD.test(code) || STATE_MACHINE.test(code)
}

const DECLARED = /\b(?:function|class|let|const|var) ([\w$]+)/g

/** Whether a built file is minified. A library's build may keep its spaces, and shorten only its names and syntax. */
export function isMinifiedBuild(code: string): boolean {
  const names = Array.from(code.slice(0, SAMPLE).matchAll(DECLARED), ([, name]) => name)
  return looksMinified(code) || names.filter(name => name.length <= 2).length > names.length * 0.8
}

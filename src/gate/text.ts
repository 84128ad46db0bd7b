const UNPRINTABLE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu
const SHORT_ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' }

export function escapeLetter(letter: string): string {
  return SHORT_ESCAPES[letter] ?? `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`
}

/** Spells out the characters that would break a line, drive a terminal or reverse the text. */
export function oneLine(text: string): string {
  return text.replace(UNPRINTABLE, escapeLetter)
}

/** GitHub's runner takes `::` at the start of a line, and `##[` anywhere in one, as a command. */
export function printable(text: string): string {
  return oneLine(text).replace(/(?<=^\s*):|#(?=#\[)/g, escapeLetter)
}

export function clip(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length).replace(/[\ud800-\udbff]$/, '')}…` : text
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`
}

export function isWordCode(code: number): boolean {
  return (
    (code >= 97 && code <= 122) ||
    (code >= 65 && code <= 90) ||
    (code >= 48 && code <= 57) ||
    code === 95 ||
    code === 36
  )
}

export function isInsideWord(text: string, offset: number): boolean {
  return isWordCode(text.charCodeAt(offset)) && isWordCode(text.charCodeAt(offset - 1))
}

export function wordAt(text: string, offset: number): string {
  let end = offset
  while (isWordCode(text.charCodeAt(end))) end++
  return text.slice(offset, end)
}

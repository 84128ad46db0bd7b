import jsTokens from 'js-tokens'
import type { Span } from './lines.ts'

export interface Token extends Span {
  /** The text of a word or a punctuator. Literals and markup have none, so they are never taken for syntax. */
  syntax: string
}

const SYNTAX = new Set(['IdentifierName', 'Punctuator', 'JSXPunctuator'])
const COMPONENT_PART = /<!--[^]*?-->|(<script\b(?:"[^"]*"|'[^']*'|[^"'>])*>)([^]*?)<\/script\s*>|[^<]+|</g

/** Everything but comments and white space. A token of several lines comes as one piece for each line with text. */
export function tokensOf(path: string, source: string): Token[] {
  const tokens: Token[] = []

  function addText(text: string, start: number): void {
    for (const { 0: piece, index } of text.matchAll(/\S[^\r\n]*/g)) {
      tokens.push({ start: start + index, end: start + index + piece.length, syntax: '' })
    }
  }

  function addScript(script: string, start: number, jsx: boolean): void {
    for (const { type, value } of jsx ? jsTokens(script, { jsx }) : jsTokens(script)) {
      if (SYNTAX.has(type)) tokens.push({ start, end: start + value.length, syntax: value })
      else if (!type.endsWith('Comment')) addText(value, start)
      start += value.length
    }
  }

  if (/\.(?:vue|svelte)$/i.test(path)) {
    for (const { 0: part, 1: tag, 2: script, index } of source.matchAll(COMPONENT_PART)) {
      if (tag) addScript(script, index + tag.length, /\blang=["']?[jt]sx/.test(tag))
      else if (!part.startsWith('<!--')) addText(part, index)
    }
  } else {
    addScript(source, 0, !/\.[cm]?ts$/i.test(path))
  }
  return tokens
}

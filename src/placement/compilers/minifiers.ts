// Minifiers and bundlers fold constants, join statements and drop what does nothing.
import { looksMinified } from '../../flow/minified.ts'
import type { Compiler } from '../rules.ts'

const linesIn = (text: string): number => text.split('\n').length

export const minifier: Compiler = {
  made: ({ code, text, isBuilt }) =>
    isBuilt || (looksMinified(code) && (!looksMinified(text) || linesIn(code) < linesIn(text) / 2)),
  folds: true,
}

// The native parser recurses, and when its stack runs out the whole process dies. So depth is estimated beforehand,
// in units of one term of `a + b + c`. The weights come from the depths at which oxc-parser crashes on an 8 MB stack.
import jsTokens from 'js-tokens'
import { isWordCode } from './words.ts'

const BUDGET = 24_000
const BRACKET = 16
const ELSE_IF = 8
const RIGHT_NESTING_OPERATOR = 4

export const NESTING_LIMITS = '400 levels of brackets, 1,000 chained conditions, or 10,000 terms in one expression'

function exceedsBudget(text: string): boolean {
  const outer: number[] = []
  let base = 0
  let expression = 0
  let chain = 0
  let afterElse = false
  let afterOperand = false
  let lineEndedOperand = false
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index)
    if (code <= 32) {
      if (code === 10) lineEndedOperand = afterOperand
      continue
    }
    if (isWordCode(code)) {
      const start = index
      while (isWordCode(text.charCodeAt(index + 1))) index++
      // Without semicolons, a word that opens a line after an operand begins a new statement.
      if (lineEndedOperand) expression = 0
      if (index - start === 1 && text.startsWith('if', start)) chain = afterElse ? chain + ELSE_IF : 0
      afterElse = index - start === 3 && text.startsWith('else', start)
      afterOperand = true
    } else {
      const letter = text[index]
      afterOperand = false
      if (letter === '(' || letter === '[' || letter === '{') {
        outer.push(base, expression, chain)
        base += expression + chain + BRACKET
        expression = chain = 0
      } else if (letter === ')' || letter === ']' || letter === '}') {
        chain = outer.pop() ?? 0
        expression = (outer.pop() ?? 0) + 1
        base = outer.pop() ?? 0
        afterOperand = true
        if (letter === '}' && isWordCode(text.charCodeAt(index + 1))) expression = 0
      } else if (letter === ';' || letter === ',') expression = 0
      else if (letter === '"' || letter === "'" || letter === '`') afterOperand = true
      else if (letter !== text[index - 1] || letter === '!') {
        const nests = (letter === '?' && !'?.'.includes(text[index + 1])) || letter === '!' || letter === '~'
        const assigns = letter === '=' && text[index + 1] !== '=' && !'!<>'.includes(text[index - 1])
        expression += nests || assigns ? RIGHT_NESTING_OPERATOR : letter === '.' ? 0.5 : 1
      }
    }
    lineEndedOperand = false
    if (base + expression + chain > BUDGET) return true
  }
  return false
}

function withoutLiterals(text: string): string {
  const kept: string[] = []
  for (const { type, value } of jsTokens(text)) {
    if (!type.endsWith('Comment')) kept.push(/Literal|Template/.test(type) ? '0' : value)
  }
  return kept.join('')
}

export function nestsTooDeeply(text: string): boolean {
  // The quick pass also counts the brackets in strings and comments, so only its "no" is final.
  return exceedsBudget(text) && exceedsBudget(withoutLiterals(text))
}

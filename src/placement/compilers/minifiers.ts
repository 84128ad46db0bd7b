// Minifiers and bundlers fold constants, join statements and drop what does nothing.
import type { Node } from 'oxc-parser'
import { DENSE_MARKERS } from '../../flow/markers.ts'
import { looksMinified, TIGHT_HEAD } from '../../flow/minified.ts'
import { staticName } from '../../syntax/ast.ts'
import type { Compiler, Task } from '../rules.ts'

const linesIn = (text: string): number => text.split('\n').length

function nameOf(node: Node): string | undefined {
  if (node.type === 'VariableDeclaration') return staticName(node.declarations[0].id)
  return node.type === 'FunctionDeclaration' ? node.id?.name : undefined
}

/** The script without what a compiler has declared in it. Its helpers may be minified when nothing else is, or the reverse. */
function authorsCode({ code, text, program }: Task): string {
  const isHelper = (name: string = ''): boolean => name.length > 2 && !text.includes(name)
  const statements = program.body.filter(node => !isHelper(nameOf(node)))
  const withSpaceAfter = ({ start, end }: Node): string => code.slice(start, end) + (code[end] === '\n' ? '\n' : '')
  return statements.map(withSpaceAfter).join('').replace(DENSE_MARKERS, '')
}

function isMinified(task: Task): boolean {
  const { text } = task
  const code = authorsCode(task)
  if (TIGHT_HEAD.test(code) && !TIGHT_HEAD.test(text)) return true
  return looksMinified(code) && (!looksMinified(text) || linesIn(code) < linesIn(text) / 2)
}

export const minifier: Compiler = { made: task => task.isBuilt || isMinified(task), folds: true }

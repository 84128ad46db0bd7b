// What each part is like as a whole: its hash, its weight, and whether it does any work.
import { bodyOf, type Part, type Tree } from './part.ts'

const WORKING = new Set([
  'CallExpression',
  'NewExpression',
  'TaggedTemplateExpression',
  'ImportExpression',
  'Decorator',
  'AwaitExpression',
  'SpreadElement',
  'ObjectPattern',
  'ArrayPattern',
  'JSXElement',
  'JSXFragment',
  'ThrowStatement',
  'Each',
])

const COMMON_WORD = /^(?:.?|true|false|null|undefined|this)$/s

/** Whether the part itself, beyond its children, may throw or change something other than a variable. */
export function acts(part: Part): boolean {
  const { kind, children, word } = part
  if (kind === 'AssignmentExpression' || kind === 'UpdateExpression') return children[0].kind !== 'Word'
  if (kind === 'UnaryExpression') return word === 'delete'
  if (kind === 'CallExpression' && children[0].kind === 'Function' && children[0].word === '')
    return children[0].children.some(child => child.works)
  return WORKING.has(kind)
}

/** The function that a call runs where it is written. */
export function calledAtOnce({ kind, children }: Part): Part | undefined {
  return kind === 'CallExpression' && children[0].kind === 'Function' && !children[0].word.endsWith('*')
    ? children[0]
    : undefined
}

/** `isNameless` says which variables may have been renamed. */
export function summarise(tree: Tree, isNameless: (variable: Part) => boolean): void {
  for (let index = tree.length - 1; index >= 0; index--) {
    const part = tree[index]
    const { kind, children, role } = part
    part.isNameless =
      (role === 'variable' || role === 'binding' || part.node.type === 'PrivateIdentifier') &&
      kind === 'Word' &&
      isNameless(part)
    let hash = mixed(mixed(17, kind), part.isNameless ? '' : part.word)
    let works = acts(part)
    part.leaves = part.weight = 0
    for (const child of children) {
      hash = Math.imul(hash ^ child.hash, 0x9e3779b1)
      hash ^= hash >>> 15
      works ||= child.works
      part.last = Math.max(part.last, child.last)
      part.leaves += child.leaves
      part.weight += child.weight
    }
    part.hash = hash
    part.works = works && kind !== 'Function' && !isInstanceField(part)
    part.isLeaf = part.leaves === 0 && kind !== 'Block' && kind !== 'Nothing'
    if (part.isLeaf) part.leaves = 1
    if (kind === 'Word' && !part.isNameless) part.weight = COMMON_WORD.test(part.word) ? 1 : 2
  }
}

export const isInstanceField = ({ kind, node }: Part): boolean => kind === 'Field' && 'static' in node && !node.static

function mixed(hash: number, text: string): number {
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193)
  return Math.imul(hash, 31) + text.length
}

/** Whether a function's parameters are plain names, so that each call reaches its body. */
export const hasPlainParameters = (fn: Part): boolean =>
  fn.children.every(child => child === bodyOf(fn) || child.kind === 'Word' || child.kind === 'Nothing')

/** A variable's name without what a compiler adds to make it unique. */
export const stemOf = (name: string): string => name.replace(/^[_#]+|_?\d*$|\$\d+$/g, '')

// A minifier puts a small function's value in place of its calls. The function then ran as often as those were reached.
import { append } from '../../arrays/search.ts'
import { labelsOf } from '../pairing/functions.ts'
import { bodyOf, isDecision, type Part, partsIn, type Tree } from '../trees/part.ts'

export class Names {
  #source: Tree
  #bindings = new Map<string, Part[]>()
  #uses = new Map<string, Part[]>()

  constructor(source: Tree) {
    this.#source = source
    for (const part of source) {
      if (part.role === 'binding') append(this.#bindings, part.alias, part)
      else if (part.role === 'variable') append(this.#uses, part.alias, part)
    }
  }

  /** Whether some function declares a variable of this name. */
  isLocal(name: string): boolean {
    return this.#bindings.get(name)?.some(({ owner }) => owner.parent) ?? false
  }

  /** The function that a callee certainly stands for. */
  functionOf(callee: Part): Part | undefined {
    if (callee.kind === 'Function') return callee
    const [object, key] = callee.children
    if (callee.kind === 'MemberExpression' && object.kind === 'ObjectExpression' && key.role === 'name') {
      const value = object.children.findLast(({ children }) => children[0]?.word === key.word)?.children[1]
      return value?.kind === 'Function' ? value : undefined
    }
    const [binding, other] = (callee.role === 'variable' && this.#bindings.get(callee.alias)) || []
    const value = binding?.parent!.kind === 'VariableDeclarator' ? binding.parent!.children[1] : binding?.parent
    return !other && binding?.slot === 0 && value?.kind === 'Function' ? value : undefined
  }

  /**
   * The calls that lost their callee, of a function whose body goes straight through. Nothing if the function may also
   * run in ways that neither they nor its partner count.
   */
  inlinedCallsOf(fn: Part): Part[] | undefined {
    const isStraight = (part: Part): boolean => !isDecision(part) && !/Function|Loop|Switch|Class/.test(part.kind)
    const mayNotStart = fn.word.endsWith('*') || fn.children.slice(0, -1).some(({ works }) => works)
    if (mayNotStart || ![...partsIn(this.#source, bodyOf(fn))].every(isStraight)) return undefined
    const [label] = labelsOf(fn)
    const member = fn.parent!.kind === 'Property' ? fn.parent!.parent!.parent! : undefined
    const uses = label?.role === 'binding' ? (this.#uses.get(label.alias) ?? []) : member && !fn.mate ? [member] : []
    const lost = uses.filter(use => !fn.mate || (!use.mate && !use.parent!.mate))
    const isCall = (use: Part): boolean =>
      use.slot === 0 && use.parent!.kind === 'CallExpression' && this.functionOf(use) === fn
    return lost.length > 0 && lost.every(isCall) ? lost.map(({ parent }) => parent!) : undefined
  }
}

/** Variables, by what the code of which something is left does with them. */
export interface Uses {
  read: Set<string>
  /** A call of it is gone. */
  inlined: Set<string>
  /** The arguments of a call of it are still there. */
  called: Set<string>
}

export function usesIn(source: Tree, isLeft: Uint8Array, isDead: (part: Part) => boolean): Uses {
  const uses: Uses = { read: new Set(), inlined: new Set(), called: new Set() }
  const isThere = new Uint8Array(source.length).fill(1)
  for (const part of source) {
    const { index, parent, role, alias } = part
    if (!parent) continue
    const decides = part.kind === 'Function' || (part.isStatement && !part.owner.parent)
    isThere[index] = isDead(part) ? 0 : decides ? isLeft[index] : isThere[parent.index]
    if (role !== 'variable' || !isThere[index]) continue
    uses.read.add(alias)
    if (part.mate || part.slot > 0 || parent.kind !== 'CallExpression') continue
    if (!parent.mate) uses.inlined.add(alias)
    if (parent.paired > 0) uses.called.add(alias)
  }
  return uses
}

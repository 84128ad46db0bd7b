// Code that is probably gone still has common words, with which it could take the partners of its neighbours.
import { deadParts } from '../trees/dead-code.ts'
import type { Part } from '../trees/part.ts'
import { stemOf } from '../trees/summary.ts'
import type { Match } from './match.ts'

/** For each part, by index: the outermost part around it that is dead, or a statement with a word that the script lacks. */
export function suspectsIn({ source, script, constants }: Match): (Part | undefined)[] {
  const words = new Set(script.flatMap(({ kind, word }) => (kind === 'Word' ? [word, stemOf(word)] : [])))
  const roots = new Set(deadParts(source, constants))
  for (let index = 0, statements = [source[0]]; index < source.length; index++) {
    const part = source[index]
    const { parent, role, word } = part
    statements[index] = part.isStatement || !parent ? part : statements[parent.index]
    if (roots.has(part)) index = part.last
    // A compiler folds literals, but not into the arguments of a call.
    else if (role && part.weight > 0 && (role !== 'literal' || parent!.kind === 'CallExpression')) {
      if (!words.has(word) && !words.has(stemOf(word) || word) && statements[index].paired === 0)
        roots.add(statements[index])
    }
  }
  const suspects: (Part | undefined)[] = []
  for (const part of source)
    suspects.push((part.parent && suspects[part.parent.index]) ?? (roots.has(part) ? part : undefined))
  return suspects
}

// A minifier or a bundler renames the variables that a text declares. Their names then say nothing.
import type { Task } from '../rules.ts'
import type { Part, Tree } from './part.ts'
import { stemOf } from './summary.ts'

interface Nameless {
  isMinified: boolean
  inSource(variable: Part): boolean
  inScript(variable: Part): boolean
}

const declaredIn = (tree: Tree): Set<string> =>
  new Set(tree.filter(({ role }) => role === 'binding').map(({ alias }) => alias))

export function namelessIn(source: Tree, script: Tree, imported: Map<string, string>, { isBuilt }: Task): Nameless {
  const ours = declaredIn(source)
  const theirs = declaredIn(script)
  const kept = new Set([...theirs].map(stemOf))
  const lost = [...ours].filter(name => !theirs.has(name) && !(stemOf(name).length > 1 && kept.has(stemOf(name))))
  const short = [...theirs].filter(name => name.length <= 2 && !ours.has(name) && name[0] !== '_')
  const isMinified =
    short.length > 0 && lost.length * 2 > ours.size && short.length * 2 > theirs.size - (ours.size - lost.length)
  const globals = new Set(
    source
      .filter(({ role, alias }) => role === 'variable' && !ours.has(alias) && !imported.has(alias))
      .map(({ alias }) => alias),
  )
  const renames = isMinified || (isBuilt && short.length > 0 && lost.length > 0)
  return {
    isMinified,
    inSource: ({ alias }) => renames && !globals.has(alias),
    inScript: ({ alias }) => renames && !globals.has(alias),
  }
}

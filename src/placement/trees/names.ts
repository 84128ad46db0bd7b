// A minifier or a bundler renames the variables that a text declares. Their names then say nothing.
import type { Declared } from './build.ts'
import type { Part, Tree } from './part.ts'
import { stemOf } from './summary.ts'

interface Nameless {
  isMinified: boolean
  inSource(variable: Part): boolean
  inScript(variable: Part): boolean
}

/** A tree with the variables that it declares without a value. */
type Scopes = [tree: Tree, unset: Declared[]]

const bindingsIn = ([tree, unset]: Scopes): Declared[] => [...tree.filter(({ role }) => role === 'binding'), ...unset]
const namesOf = (parts: Declared[]): Set<string> => new Set(parts.map(({ alias }) => alias))

export function namelessIn(source: Scopes, script: Scopes, imported: Map<string, string>, isBuilt: boolean): Nameless {
  const ours = namesOf(bindingsIn(source))
  const declared = bindingsIn(script)
  const theirs = namesOf(declared)
  const stems = new Set([...theirs].map(stemOf))
  const lost = [...ours].filter(name => !theirs.has(name) && !(stemOf(name).length > 1 && stems.has(stemOf(name))))
  const added = declared.filter(({ alias }) => !ours.has(alias))
  const short = added.filter(({ alias }) => alias.length <= 2 && alias[0] !== '_')
  const isMinified = short.length * 2 > added.length && lost.length * 2 > ours.size
  if (!isMinified && !(isBuilt && short.length > 0 && lost.length + imported.size > 0))
    return { isMinified, inSource: () => false, inScript: () => false }

  const globals = namesOf(
    source[0].filter(({ role, alias }) => role === 'variable' && !ours.has(alias) && !imported.has(alias)),
  )
  const hiding = new Set(
    declared.filter(({ alias }) => globals.has(alias)).map(({ owner, alias }) => `${owner.index} ${alias}`),
  )
  function isHidden({ owner, alias }: Part): boolean {
    for (let scope = owner; scope.parent; scope = scope.owner) if (hiding.has(`${scope.index} ${alias}`)) return true
    return false
  }
  return {
    isMinified,
    inSource: ({ alias }) => !globals.has(alias),
    inScript: variable => !globals.has(variable.alias) || (hiding.size > 0 && isHidden(variable)),
  }
}

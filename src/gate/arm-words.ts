const ORDINALS = ['first', 'second', 'third']

/** What a sentence calls an arm, and what the arm does when it counts. `width` is the number of arms. */
export function armWords(type: string, arm: number, width: number): [name: string, verb: string] {
  // A hint may have left out one of the two arms.
  if (type === 'if' && width === 2) return [arm === 0 ? 'if' : 'else', 'taken']
  if (type === 'cond-expr' && width === 2) return ['condition', arm === 0 ? 'true' : 'false']
  if (type === 'default-arg') return ['default value', 'used']
  if (type === 'binary-expr') return [ORDINALS[arm] ? `${ORDINALS[arm]} operand` : `operand ${arm + 1}`, 'evaluated']
  return [type === 'switch' ? 'case' : 'branch', 'taken']
}

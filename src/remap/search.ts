/** The index of the last entry that is at most `value`, or -1. `sorted` is in rising order. */
export function lastAtMost(sorted: ArrayLike<number>, value: number): number {
  let low = 0
  let high = sorted.length
  while (low < high) {
    const middle = (low + high) >>> 1
    if (sorted[middle] <= value) low = middle + 1
    else high = middle
  }
  return low - 1
}

/** The indexes of `keys` in rising order of key. Equal keys keep their order. */
export function orderOf(keys: ArrayLike<number>): number[] {
  const order: number[] = []
  let isSorted = true
  for (let index = 0; index < keys.length; index++) {
    isSorted &&= index === 0 || keys[index - 1] <= keys[index]
    order.push(index)
  }
  return isSorted ? order : order.sort((a, b) => keys[a] - keys[b])
}

export function append<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  const list = lists.get(key)
  if (list) list.push(value)
  else lists.set(key, [value])
}

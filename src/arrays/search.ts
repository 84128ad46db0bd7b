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

/** How many places a key may move back, on average, before a general sort is the quicker one. */
const MOVES_PER_KEY = 8

/** The indexes of `keys` in rising order of key. Equal keys keep their order. Keys mostly come nearly sorted. */
export function orderOf(keys: ArrayLike<number>): Int32Array {
  const order = new Int32Array(keys.length)
  let movesLeft = keys.length * MOVES_PER_KEY
  for (let index = 0; index < keys.length; index++) {
    let to = index
    for (; to > 0 && movesLeft > 0 && keys[order[to - 1]] > keys[index]; to--, movesLeft--) order[to] = order[to - 1]
    order[to] = index
  }
  return movesLeft > 0 ? order : order.sort((a, b) => keys[a] - keys[b] || a - b)
}

export function rearranged(values: ArrayLike<number>, order: Int32Array): Int32Array {
  const result = new Int32Array(order.length)
  for (let index = 0; index < order.length; index++) result[index] = values[order[index]]
  return result
}

export function append<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  const list = lists.get(key)
  if (list) list.push(value)
  else lists.set(key, [value])
}

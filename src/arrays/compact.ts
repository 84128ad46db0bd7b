/** Whole numbers that are kept for the whole run. Read only: what is written to one may not fit. */
export type Compact = ArrayLike<number>

/** The numbers of most files fit in 16 bits, which halves the memory that grows with a project. */
export function compact(numbers: ArrayLike<number>): Compact {
  for (let index = 0; index < numbers.length; index++) {
    if (numbers[index] > 0x7fff || numbers[index] < -0x8000) return new Int32Array(numbers)
  }
  return new Int16Array(numbers)
}

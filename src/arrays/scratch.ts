/** One array for many short uses. A typed array lies outside the heap, and costs more to make than to fill. */
export class Scratch {
  #array = new Float64Array(0)

  /** The result holds until the next call. */
  zeros(length: number): Float64Array {
    if (length > this.#array.length) this.#array = new Float64Array(length)
    return this.#array.subarray(0, length).fill(0)
  }
}

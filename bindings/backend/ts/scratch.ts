/** A reusable buffer. Allocating a typed array costs more than evaluating a point. */
export class Scratch {
  #array: Float64Array | undefined;

  /** At least `length` numbers, left as the last user wrote them. */
  take(length: number): Float64Array {
    if (!this.#array || this.#array.length < length) this.#array = new Float64Array(Math.max(length, 64));
    return this.#array;
  }
}

/** A reusable buffer. Allocating a typed array costs more than evaluating a point. */
export class Scratch {
  #array: Float64Array | undefined;

  /** At least `length` numbers, left as the last user wrote them. */
  take(length: number): Float64Array {
    if (!this.#array || this.#array.length < length) this.#array = new Float64Array(Math.max(length, 64));
    return this.#array;
  }
}

const SLAB_BYTES = 8192;
let slab: ArrayBuffer | undefined;
let used = 0;

/**
 * A zeroed array for a spline's own data, which users never hold. A buffer of its own would cost a
 * small spline as much as all its validation, so small arrays are cut from a shared one.
 */
export function privateArray(length: number): Float64Array {
  if (length <= 8 || 8 * length > SLAB_BYTES / 8) return new Float64Array(length);
  if (!slab || used + 8 * length > SLAB_BYTES) {
    slab = new ArrayBuffer(SLAB_BYTES);
    used = 0;
  }
  used += 8 * length;
  return new Float64Array(slab, used - 8 * length, length);
}

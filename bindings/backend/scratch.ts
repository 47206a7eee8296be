// Fresh memory costs a page fault for every 4 KB, which is more than it costs to evaluate a point or
// to mesh a few cells. So working arrays are kept from call to call, unless they are large.

/** In numbers. */
const MOST_KEPT = 1 << 19;

type NumberArray = Float64Array | Float32Array | Int32Array | Uint32Array;

/** A scratch buffer, by default of doubles. */
export class Scratch<T extends NumberArray = Float64Array> {
  readonly #type: new (length: number) => T;
  #kept: T | undefined;

  constructor(type?: new (length: number) => T) {
    this.#type = type ?? (Float64Array as never);
  }

  /** At least `length` numbers, as the last user left them. They are good until the next call. */
  take(length: number): T {
    if (this.#kept && this.#kept.length >= length) return this.#kept;
    if (length > MOST_KEPT) return new this.#type(length);
    return (this.#kept = new this.#type(Math.min(Math.max(2 * length, 64), MOST_KEPT)));
  }

  /** The same, good until `giveBack`. It is for work that calls a user's function, which may start more such work. */
  borrow(length: number): T {
    const array = this.take(length);
    if (array === this.#kept) this.#kept = undefined;
    return array;
  }

  giveBack(array: T): void {
    if (array.length <= MOST_KEPT) this.#kept = array;
  }
}

/** The array, or a longer copy of it. */
export function grown<T extends NumberArray>(array: T, length: number): T {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => T)(Math.max(length, Math.ceil(1.5 * array.length)));
  larger.set(array);
  return larger;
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

// The option `out`, for results of several arrays.

import type { FloatArray } from "../../bindings/backend/backend.js";
import { checkObject, isFloatArray, wrongType, wrongValue } from "../../bindings/spline/check.js";
import { overlaps, readOut } from "../../bindings/spline/options.js";

/** The user's arrays, checked; or new ones. */
export function readArrays<Key extends string>(
  out: Record<Key, FloatArray> | undefined,
  lengths: Record<Key, number>,
): Record<Key, FloatArray> {
  const keys = Object.keys(lengths) as Key[];
  const arrays = out === undefined ? ({} as Record<Key, FloatArray>) : checkObject("out", out);
  keys.forEach((key, k) => {
    if (out === undefined) {
      arrays[key] = readOut(undefined, lengths[key]);
      return;
    }
    const array = out[key];
    if (!isFloatArray(array)) throw wrongType(`out.${key}`, "a Float64Array or a Float32Array", array);
    if (array.length < lengths[key]) throw wrongValue(`out.${key}.length`, `at least ${lengths[key]}`, array.length);
    for (let other = 0; other < k; other++) {
      if (overlaps(out[keys[other]], array))
        throw new RangeError(`out.${key} must have memory of its own, but it overlaps out.${keys[other]}`);
    }
  });
  return arrays;
}

/** Where to work out the first `length` numbers of `out`: in it, unless it holds floats. Follow with `copyBack`. */
export function inDoubles(out: FloatArray, length: number): Float64Array {
  if (out.BYTES_PER_ELEMENT === 4) return new Float64Array(length);
  return (out.length === length ? out : out.subarray(0, length)) as Float64Array;
}

export function copyBack(out: FloatArray, doubles: Float64Array): void {
  if (out.BYTES_PER_ELEMENT === 4) out.set(doubles);
}

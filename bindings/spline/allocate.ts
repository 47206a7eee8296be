import { claim } from "../backend/wasm/arena.js";
import { checkInteger, wrongType } from "./check.js";
import { MAX_ALLOCATION_BYTES } from "./limits.js";

/**
 * A zeroed typed array in linear memory, which kernels read and write in place. It never detaches,
 * and the garbage collector reclaims it. Where wasm cannot run, it is an ordinary array.
 */
export function allocate(type: Float64ArrayConstructor, length: number): Float64Array<ArrayBuffer>;
/** The same in floats, as WebGL takes them. */
export function allocate(type: Float32ArrayConstructor, length: number): Float32Array<ArrayBuffer>;
/** The same for the indices of a mesh. */
export function allocate(type: Uint32ArrayConstructor, length: number): Uint32Array<ArrayBuffer>;
export function allocate(
  type: Float64ArrayConstructor | Float32ArrayConstructor | Uint32ArrayConstructor,
  length: number,
): ArrayBufferView {
  if (![Float64Array, Float32Array, Uint32Array].includes(type)) {
    throw wrongType("type", "Float64Array, Float32Array or Uint32Array", type);
  }
  const bytes =
    type.BYTES_PER_ELEMENT * checkInteger("length", length, 0, MAX_ALLOCATION_BYTES / type.BYTES_PER_ELEMENT);
  try {
    const place = claim(bytes);
    return place ? new type(place.buffer, place.offset, length) : new type(length);
  } catch (cause) {
    throw new RangeError(`there is no room for ${bytes} more bytes; let go of arrays that are no longer needed`, {
      cause,
    });
  }
}

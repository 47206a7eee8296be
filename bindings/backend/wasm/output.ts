// The way from a kernel to an output array: straight into it if it lies in linear memory, else
// through a staging buffer that is small enough to stay in the processor's cache.

import type { FloatArray } from "../backend.js";
import type { Address } from "./exports.js";
import type { Kernel } from "./kernel.js";

/** What a kernel writes between two copies: large enough to hide the cost of a call. */
const CHUNK_BYTES = 1 << 16;

/** Up to this many numbers, a loop copies them sooner than `set` and the view that it needs. */
export const SHORT_COPY = 32;

export class Output {
  readonly #kernel: Kernel;
  readonly #array: FloatArray | Uint32Array;
  readonly #inPlace: Address;
  readonly #staging: Address;
  /** Elements from one row of the array to the next. */
  readonly #pitch: number;
  /** The last view of the staging buffer. Making one costs as much as copying 2 KiB. */
  #view: FloatArray | Uint32Array | undefined;

  /** `capacity` is the most elements that are written at a time. */
  constructor(kernel: Kernel, array: FloatArray | Uint32Array, capacity: number, pitch = 0) {
    this.#kernel = kernel;
    this.#array = array;
    this.#inPlace = kernel.addressOf(array);
    // Each row may be padded by one element.
    this.#staging = this.#inPlace ? 0 : kernel.exports.allocate(2 * capacity + 1, array.BYTES_PER_ELEMENT);
    this.#pitch = pitch;
  }

  /**
   * Where the kernel is to write what belongs at `index`. Staged rows are aligned like their
   * targets, modulo 8: otherwise V8 copies to shared memory byte by byte.
   */
  address(index: number): Address {
    const offset = index * this.#array.BYTES_PER_ELEMENT;
    if (this.#inPlace) return this.#inPlace + offset;
    return this.#array.BYTES_PER_ELEMENT === 8
      ? this.#staging
      : this.#staging + ((this.#array.byteOffset + offset) & 4);
  }

  /** Bytes between the rows that the kernel writes, `length` elements each. */
  rowBytes(length: number): number {
    return (this.#inPlace ? this.#pitch : length + ((this.#pitch - length) & 1)) * this.#array.BYTES_PER_ELEMENT;
  }

  isFinite(index: number, length: number, rows = 1): boolean {
    const single = +(this.#array.BYTES_PER_ELEMENT === 4);
    for (let row = 0, at = this.address(index); row < rows; row++, at += this.rowBytes(length)) {
      if (!this.#kernel.exports.allFinite(at, length, single)) return false;
    }
    return true;
  }

  /** Moves what the kernel wrote to `index`. */
  flush(index: number, length: number, rows = 1): void {
    if (this.#inPlace) return;
    if (length === this.#pitch) {
      length *= rows;
      rows = 1;
    }
    const array = this.#array;
    const start = this.address(index);
    if (rows === 1 && length <= SHORT_COPY && array.BYTES_PER_ELEMENT === 8) {
      const { f64 } = this.#kernel;
      for (let i = 0, from = start >>> 3; i < length; i++) array[index + i] = f64[from + i];
      return;
    }
    if (rows === 1 && this.#view?.length === length && this.#view.byteOffset === start) {
      array.set(this.#view, index);
      return;
    }
    const { buffer } = this.#kernel.f64;
    const View =
      array.BYTES_PER_ELEMENT === 8
        ? Float64Array
        : array[Symbol.toStringTag] === "Float32Array"
          ? Float32Array
          : Uint32Array;
    for (let row = 0, at = start; row < rows; row++, at += this.rowBytes(length)) {
      const view = new View(buffer, at, length);
      if (row === 0) this.#view = view;
      array.set(view, index + row * this.#pitch);
    }
  }
}

/** How many items of `bytes` each make a chunk: at least one, and at most `count`. */
export function chunkOf(count: number, bytes: number): number {
  return Math.max(1, Math.min(count, Math.floor(CHUNK_BYTES / bytes)));
}

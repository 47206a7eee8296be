// Packs curves into linear memory for assembly/geometry/curve-spans.ts, a chunk at a time.

import type { FloatArray } from "../../../bindings/backend/backend.js";
import type { Net } from "../../../bindings/backend/net.js";
import type { Address } from "../../../bindings/backend/wasm/exports.js";
import type { Kernel } from "../../../bindings/backend/wasm/kernel.js";
import { EVEN_WEIGHT_RATIO } from "../../bezier/quadrature.js";

/** Mirrors `Header` there. */
const HEADER = 7;
const BEZIER = 1;
const CLOSES = 2;
export const MAX_SPAN_DEGREE = 24;

/** In doubles: a chunk is still in the processor's cache when the kernel reads it. */
const CHUNK = 4096;

/** Whether the kernel takes a curve. Uneven weights and extreme sizes are left to the fallbacks. */
export function suitsKernel({ axes, dimension, weightRatio, magnitude }: Net): boolean {
  const { degree, shortestSpan } = axes[0];
  const ordinary = magnitude < 1e30 && (magnitude > 1e-30 || magnitude === 0) && shortestSpan > 1e-30;
  return dimension <= 3 && degree >= 1 && degree <= MAX_SPAN_DEGREE && weightRatio >= EVEN_WEIGHT_RATIO && ordinary;
}

export interface Packing {
  /** The tolerance for all, or for each. */
  tolerance?: number | Float64Array;
  /** The order of the derivative that is sampled. Where a loop is that smooth at its seam, both ends get one value. */
  order?: number;
  /** The most curves in a chunk. */
  most?: number;
}

/** A call to `set` costs as much as copying two dozen numbers. */
export function copyInto(values: Float64Array, to: Float64Array, at: number): number {
  const { length } = values;
  if (length > 24) to.set(values, at);
  else for (let i = 0; i < length; i++) to[at + i] = values[i];
  return at + length;
}

/** Calls `run` on each chunk, with the index of its first curve. Stops, and returns false, if that does. */
export function packCurves(
  kernel: Kernel,
  nets: readonly Net[],
  { tolerance = 0, order = 0, most = CHUNK }: Packing,
  run: (curves: Address, first: number, count: number) => unknown,
): boolean {
  let capacity = CHUNK;
  let start = kernel.exports.allocate(capacity, 8) / 8;
  let { f64 } = kernel;
  let at = start;
  let first = 0;
  for (let i = 0; i < nets.length; i++) {
    const { axes, points, weights, weightScale } = nets[i];
    const axis = axes[0];
    const { degree, count, knots, lo, hi } = axis;
    const single = count === degree + 1 && knots[1] === lo && knots[2 * degree] === hi;
    const size = HEADER + (single ? 0 : knots.length) + points.length + (weights ? count : 0);
    if (at + size > start + capacity || i - first === most) {
      if (i > first && run(8 * start, first, i - first) === false) return false;
      if (size > capacity) start = kernel.exports.allocate((capacity = 2 * size), 8) / 8;
      f64 = kernel.f64;
      at = start;
      first = i;
    }
    f64[at] = degree;
    f64[at + 1] = count;
    f64[at + 2] = weights ? weightScale : 0;
    f64[at + 3] = (single ? BEZIER : 0) + (axis.periodic && axis.closes(order) ? CLOSES : 0);
    f64[at + 4] = lo;
    f64[at + 5] = hi;
    f64[at + 6] = typeof tolerance === "number" ? tolerance : tolerance[i];
    at = copyInto(points, f64, single ? at + HEADER : copyInto(knots, f64, at + HEADER));
    if (weights) at = copyInto(weights, f64, at);
  }
  return nets.length === first || run(8 * start, first, nets.length - first) !== false;
}

/** Copies doubles out of linear memory. */
export function copyOut({ f64 }: Kernel, address: Address, length: number, out: FloatArray, at: number): void {
  const from = address / 8;
  if (length > 24) out.set(f64.subarray(from, from + length), at);
  else for (let i = 0; i < length; i++) out[at + i] = f64[from + i];
}

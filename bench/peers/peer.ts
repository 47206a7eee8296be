// Each peer has loops of its own, so that no call site is shared and the JIT sees each at its best.
// Their parameters are computed beforehand, and their results go into reused arrays.

import type { Model } from "../models.js";

export type Evaluator = (parameters: Float64Array, out: Float64Array) => void;
export type Mesher = (parameters: Float64Array, positions: Float32Array, normals: Float32Array) => void;

export interface Peer {
  /** Points, or first derivatives along u. Undefined where the peer cannot do the work. */
  evaluator(model: Model, derivative: boolean): Evaluator | undefined;
  mesher?(model: Model): Mesher;
}

export function storeUnitCross(a: ArrayLike<number>, b: ArrayLike<number>, out: Float32Array, at: number): void {
  const x = a[1] * b[2] - a[2] * b[1];
  const y = a[2] * b[0] - a[0] * b[2];
  const z = a[0] * b[1] - a[1] * b[0];
  const scale = 1 / Math.sqrt(x * x + y * y + z * z);
  out[at] = x * scale;
  out[at + 1] = y * scale;
  out[at + 2] = z * scale;
}

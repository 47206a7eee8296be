// The batch operations that the wasm kernel and its TypeScript fallback both provide.

import type { Axis } from "./axis.js";
import type { Net, Resident } from "./net.js";

export type FloatArray = Float64Array | Float32Array;

export type Algorithm = "auto" | "de-boor" | "de-casteljau";

/** A triangle mesh, ready for WebGL. */
export interface Mesh {
  positions: Float32Array;
  normals: Float32Array;
  /** Each vertex's parameters, in knot units. */
  uvs: Float32Array;
  indices: Uint32Array;
}

export interface Request {
  /** The order of derivative along each axis. */
  readonly orders: readonly number[];
  /** Every order is 0. */
  readonly positions: boolean;
  readonly algorithm: Algorithm;
  /** Parameters may lie outside the domain. */
  readonly extend: boolean;
  /**
   * Points in the whole job, of which a call may be one part. The method is chosen from this
   * alone, never from what is cached, so that equal jobs give equal bits however they are split.
   */
  readonly total: number;
  /**
   * Returns the parameter to evaluate at, or throws. A backend must call it for each listed value
   * that is not a number strictly inside the domain.
   */
  admit(value: unknown, axis: number, index: number): number;
}

/** The parameters along one axis of a grid, already admitted. */
export interface Samples {
  readonly count: number;
  at(index: number): number;
}

/** The indices along the first axis that a call covers. Its output starts with `from`. */
export interface Rows {
  readonly from: number;
  readonly to: number;
}

/** A sparse matrix of basis values: each row has degree + 1 of them, side by side. */
export interface Matrix extends Resident {
  readonly axis: Axis;
  readonly order: number;
  readonly parameters: Float64Array;
  /** Each row's first control point. */
  readonly firsts: Int32Array;
  /** A table for each order from 0 to `order` or the degree, since weights need them all. */
  readonly tables: Float64Array;
  /** No parameter lies outside the domain. */
  readonly inside: boolean;
  /** The rows of a matrix of order 0 that lie on a clamped end. */
  readonly clampedRows: readonly number[];
}

/** Control polygons end to end. The weights are one polygon's, or those of each. */
export interface Polygons {
  readonly count: number;
  readonly dimension: number;
  readonly points: FloatArray;
  readonly weights: FloatArray | undefined;
}

/**
 * Each operation returns whether all that it wrote is finite. The kernel only notices that it is
 * not; the fallback, which then repeats the call, throws the error that names the cause.
 *
 * Each backend's matrix.ts has one more, `apply`. It is not listed here, so that only a bundle with
 * `Basis` holds it.
 */
export interface Backend {
  evaluate(net: Net, parameters: ArrayLike<unknown>, request: Request, out: FloatArray): boolean;
  /** A curve at `count` evenly spaced parameters. The caller sets the last point. */
  sample(net: Net, count: number, rows: Rows, request: Request, out: FloatArray): boolean;
  /** A surface or volume. The caller pins the corners. */
  grid(net: Net, samples: readonly Samples[], rows: Rows, request: Request, out: FloatArray): boolean;
  /** The rows' vertices, and the triangles from each of those rows to the next. */
  mesh(net: Net, samples: readonly Samples[], rows: Rows, out: Mesh): boolean;
}

/** Multiplying before dividing lands exactly on a knot such as 49/98, which `i * step` misses. */
export function evenParameter(axis: Axis, count: number, index: number): number {
  if (index === 0) return axis.lo;
  return index === count - 1 ? axis.hi : axis.lo + ((axis.hi - axis.lo) * index) / (count - 1);
}

/** Grid rows for each index of the first axis: 1 for a surface, the v count for a volume. */
export function rowsPerLayer(samples: readonly Samples[]): number {
  return samples.length === 3 ? samples[1].count : 1;
}

/** Writes the parameters that are fixed along a grid's row: all but the last axis's. */
export function rowParameters(samples: readonly Samples[], row: number, out: Float64Array, at: number): void {
  const perLayer = rowsPerLayer(samples);
  out[at] = samples[0].at(Math.floor(row / perLayer));
  if (samples.length === 3) out[at + 1] = samples[1].at(row % perLayer);
}

import type { FloatArray } from "../../bindings/backend/backend.js";

/** Points on a curve, end to end, and the parameter of each. */
export interface Polyline<Out extends FloatArray = Float64Array> {
  points: Out;
  parameters: Out;
}

/** The polylines of a list of curves, end to end. */
export interface Polylines extends Polyline {
  /** Where each curve's vertices start, counted in vertices, and where the last one's end. */
  starts: Uint32Array;
}

/** A tolerance for flattening, and how it is spent. */
export interface Closeness {
  tolerance: number;
  /** What rounding may do to a vertex. */
  rounding: number;
  /** What is left for the distance between a piece and its chord. */
  sag: number;
}

export const MAX_VERTICES = 16_777_216;

/** Points on a curve, end to end, and the parameter of each. */
export interface Polyline {
  points: Float64Array;
  parameters: Float64Array;
}

export const MAX_VERTICES = 16_777_216;

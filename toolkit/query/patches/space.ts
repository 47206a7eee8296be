// Vectors of three numbers, on their own or inside a longer array.

import type { Vector } from "../../math/vector.js";

/** `norm` without its care for overflow, which a frame's coordinates do not need. */
export function length(a: Vector): number {
  return Math.sqrt(a[0] * a[0] + a[1] * a[1] + a[2] * a[2]);
}

export function vectorAt(numbers: Float64Array, at: number): number[] {
  return [numbers[at], numbers[at + 1], numbers[at + 2]];
}

export function dotAt(a: Float64Array, i: number, b: Float64Array, j: number): number {
  return a[i] * b[j] + a[i + 1] * b[j + 1] + a[i + 2] * b[j + 2];
}

/** Writes `factor` times the cross product. */
export function crossInto(
  a: Float64Array,
  i: number,
  b: Float64Array,
  j: number,
  factor: number,
  out: Float64Array,
  at: number,
): void {
  out[at] = factor * (a[i + 1] * b[j + 2] - a[i + 2] * b[j + 1]);
  out[at + 1] = factor * (a[i + 2] * b[j] - a[i] * b[j + 2]);
  out[at + 2] = factor * (a[i] * b[j + 1] - a[i + 1] * b[j]);
}

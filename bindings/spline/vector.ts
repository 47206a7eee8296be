// Arithmetic on single points of any dimension, for code that is not on a hot path.

export type Vector = readonly number[];

export function plus(a: Vector, b: Vector): number[] {
  return a.map((x, c) => x + b[c]);
}

export function minus(a: Vector, b: Vector): number[] {
  return a.map((x, c) => x - b[c]);
}

export function dot(a: Vector, b: Vector): number {
  let sum = 0;
  for (let c = 0; c < a.length; c++) sum += a[c] * b[c];
  return sum;
}

export function cross(a: Vector, b: Vector): number[] {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function norm(a: Vector): number {
  return Math.hypot(...a);
}

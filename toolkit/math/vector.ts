// Arithmetic on single points of any dimension. The loops are several times as fast as `map`,
// which boxes each number.

export type Vector = readonly number[];

export function plus(a: Vector, b: Vector): number[] {
  return plusTimes(a, b, 1);
}

export function minus(a: Vector, b: Vector): number[] {
  return plusTimes(a, b, -1);
}

export function dot(a: Vector, b: Vector): number {
  let sum = 0;
  for (let c = 0; c < a.length; c++) sum += a[c] * b[c];
  return sum;
}

export function cross(a: Vector, b: Vector): number[] {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** In any dimension, and safe from overflow and underflow, but slow. */
export function norm(a: Vector): number {
  return Math.hypot(...a);
}

export function times(a: Vector, factor: number): number[] {
  if (a.length === 3) return [a[0] * factor, a[1] * factor, a[2] * factor];
  const product = new Array<number>(a.length);
  for (let c = 0; c < a.length; c++) product[c] = a[c] * factor;
  return product;
}

/** a + factor b */
export function plusTimes(a: Vector, b: Vector, factor: number): number[] {
  if (a.length === 3) return [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]];
  const sum = new Array<number>(a.length);
  for (let c = 0; c < a.length; c++) sum[c] = a[c] + factor * b[c];
  return sum;
}

export function unit(a: Vector): number[] {
  const length = norm(a);
  return a.map((x) => x / length);
}

/** What is left of `a` without its part along the unit vector `direction`. */
export function reject(a: Vector, direction: Vector): number[] {
  return plusTimes(a, direction, -dot(a, direction));
}

/** A unit vector at right angles to the unit vector `direction`: the axis that leans least, straightened. */
export function perpendicular(direction: Vector): number[] {
  const sizes = direction.map(Math.abs);
  const least = sizes.indexOf(Math.min(...sizes));
  const axis = direction.map((_, c) => +(c === least));
  return unit(reject(axis, direction));
}

/** In space. Far faster than `norm`, but it overflows from 1e154. */
export function length3(x: number, y: number, z: number): number {
  return Math.sqrt(x * x + y * y + z * z);
}

/** `length3` of a vector. */
export function norm3(a: Vector): number {
  return length3(a[0], a[1], a[2]);
}

/** Between two points in space. */
export function distance(a: Vector, b: Vector): number {
  return length3(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

// Vectors in space that lie inside longer arrays, each given by the index of its x.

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

// Affine maps of space, as 4 x 4 matrices, column by column.

import { cross, dot } from "./vector.js";

export const IDENTITY: readonly number[] = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

/** `inner` first, and then `outer`. */
export function product(outer: readonly number[], inner: readonly number[]): readonly number[] {
  if (outer === IDENTITY || inner === IDENTITY) return outer === IDENTITY ? inner : outer;
  const matrix: number[] = [];
  for (let at = 0; at < 16; at++) {
    let sum = 0;
    for (let k = 0; k < 4; k++) sum += outer[4 * k + (at & 3)] * inner[(at & 12) + k];
    matrix.push(sum);
  }
  return matrix;
}

/** A point under a matrix, or with a `weight` of 0 a direction. */
export function applied(matrix: readonly number[], [x, y, z]: readonly number[], weight = 1): number[] {
  return [0, 1, 2].map((c) => matrix[c] * x + matrix[4 + c] * y + matrix[8 + c] * z + weight * matrix[12 + c]);
}

export function translation(x: number, y = 0, z = 0): readonly number[] {
  return [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, z, 1];
}

export function scaling(x: number, y = x, z = 1): readonly number[] {
  return [x, 0, 0, 0, 0, y, 0, 0, 0, 0, z, 0, 0, 0, 0, 1];
}

/** Rodrigues's formula: about a unit vector, by the angle with this cosine and sine. */
export function rotation([cos, sin]: readonly number[], [x, y, z]: readonly number[] = [0, 0, 1]): readonly number[] {
  const k = 1 - cos;
  // The last diagonal entry is written so that a rotation about z keeps every z exactly.
  // prettier-ignore
  return [
    cos + x * x * k, x * y * k + z * sin, x * z * k - y * sin, 0,
    x * y * k - z * sin, cos + y * y * k, y * z * k + x * sin, 0,
    x * z * k + y * sin, y * z * k - x * sin, z * z + (1 - z * z) * cos, 0,
    0, 0, 0, 1,
  ];
}

/** Transforms points, given as x, y and z in turn, in place. */
export function applyToPoints<T extends number[] | Float32Array | Float64Array>(m: readonly number[], points: T): T {
  for (let at = 0; at < points.length && m !== IDENTITY; at += 3) {
    const x = points[at];
    const y = points[at + 1];
    const z = points[at + 2];
    for (let c = 0; c < 3; c++) points[at + c] = m[c] * x + m[4 + c] * y + m[8 + c] * z + m[12 + c];
  }
  return points;
}

/** Of an affine matrix. */
export function determinant([a, b, c, , d, e, f, , g, h, i]: readonly number[]): number {
  return a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g);
}

/** Whether an affine matrix reverses orientation. */
export function mirrors(matrix: readonly number[]): boolean {
  return determinant(matrix) < 0;
}

/** Whether it keeps all angles: its axes are at right angles and equally long, to the six digits that files may give. */
export function isSimilarity(matrix: readonly number[]): boolean {
  const axes = [0, 4, 8].map((at) => matrix.slice(at, at + 3));
  const square = dot(axes[0], axes[0]);
  return axes.every((a, i) => axes.every((b, j) => Math.abs(dot(a, b) - (i === j ? square : 0)) < 1e-5 * square));
}

/** The 3 x 3 cofactor matrix, column by column: the inverse's transpose times the determinant. It transforms normals. */
export function cofactors(matrix: readonly number[]): number[] {
  const [x, y, z] = [0, 4, 8].map((at) => matrix.slice(at, at + 3));
  return [...cross(y, z), ...cross(z, x), ...cross(x, y)];
}

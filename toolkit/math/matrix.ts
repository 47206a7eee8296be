// Affine maps of space, as 4 x 4 matrices, column by column.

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

/** Whether an affine matrix has a negative determinant. */
export function mirrors([a, b, c, , d, e, f, , g, h, i]: readonly number[]): boolean {
  return a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g) < 0;
}

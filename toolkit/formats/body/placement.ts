// The matrices of an assembly: 4 x 4, column-major and affine.

import type { Color, Part, Placement } from "../model.js";

export const IDENTITY: readonly number[] = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

/** `inner` first, and then `outer`. */
export function product(outer: readonly number[], inner: readonly number[]): readonly number[] {
  if (outer === IDENTITY || inner === IDENTITY) return outer === IDENTITY ? inner : outer;
  return IDENTITY.map((_, at) => {
    const [row, column] = [at & 3, at & 12];
    return [0, 1, 2, 3].reduce((sum, k) => sum + outer[4 * k + row] * inner[column + k], 0);
  });
}

/** From a part's coordinates into the model's. */
export function matrixOf(part: Part): readonly number[] {
  let { matrix } = part;
  for (let above = part.parent; above; above = above.parent) matrix = product(above.matrix, matrix);
  return matrix;
}

export function placementIn(part: Part, color?: Color): Placement {
  return { part, matrix: matrixOf(part), ...(color && { color }) };
}

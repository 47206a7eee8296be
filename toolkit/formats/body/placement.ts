// Where the parts of an assembly stand.

import { product } from "../../math/matrix.js";
import type { Color, Part, Placement } from "../model.js";

/** From a part's coordinates into the model's. */
export function matrixOf(part: Part): readonly number[] {
  let { matrix } = part;
  for (let above = part.parent; above; above = above.parent) matrix = product(above.matrix, matrix);
  return matrix;
}

export function placementIn(part: Part, color?: Color): Placement {
  return { part, matrix: matrixOf(part), ...(color && { color }) };
}

// Where the parts of an assembly stand.

import { product } from "../../math/matrix.js";
import type { Part } from "../model.js";

/** From a part's coordinates into the model's. */
export function matrixOf(part: Part): readonly number[] {
  let { matrix } = part;
  for (let above = part.parent; above; above = above.parent) matrix = product(above.matrix, matrix);
  return matrix;
}

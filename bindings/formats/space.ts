import { assemble } from "../edit/strip.js";
import { FormatError, quoted } from "./error.js";
import type { Item } from "./model.js";

/** The geometry with exactly this many coordinates: the first of its own, then zeros. */
export function withDimension(geometry: Item["geometry"], size: number): Item["geometry"] {
  const { axes, dimension, points, weights, size: count } = geometry.shape.net;
  if (dimension === size) return geometry;
  const resized = new Float64Array(count * size).map((_, at) =>
    at % size < dimension ? points[Math.floor(at / size) * dimension + (at % size)] : 0,
  );
  return assemble(axes, size, resized, weights);
}

export function inSpace({ name, geometry }: Item): Item["geometry"] {
  if (geometry.dimension > 3)
    throw new FormatError(`${quoted(name)} has ${geometry.dimension} dimensions, but the output holds at most 3`);
  return withDimension(geometry, 3);
}

import { withDimension } from "../spline/dimension.js";
import { FormatError, quoted } from "./error.js";
import type { Item } from "./model.js";

export function itemInSpace({ name, geometry }: Item): Item["geometry"] {
  if (geometry.dimension > 3)
    throw new FormatError(`${quoted(name)} has ${geometry.dimension} dimensions, but the output holds at most 3`);
  return withDimension(geometry, 3);
}

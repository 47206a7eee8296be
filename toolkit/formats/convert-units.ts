// Items in another unit of length.

import { wrongType, wrongValue } from "../../bindings/spline/check.js";
import { assemble } from "../common/assemble.js";
import { blaming, FormatError, quoted } from "./error.js";
import type { Item, Model } from "./model.js";
import { MILLIMETRES, millimetresOf, unitNamed } from "./units.js";

/** The option `units`, by its short name. */
export function readUnits(value: unknown): string | undefined {
  if (value === undefined) return undefined;
  if (typeof value !== "string") throw wrongType("units", 'a string, such as "mm"', value);
  const name = unitNamed(value);
  if (name === undefined) throw wrongValue("units", `one of ${[...MILLIMETRES.keys()].join(", ")}`, value);
  return name;
}

/** In doubles, 304.8 / 25.4 is not the 12 inches of a foot. */
function tidy(ratio: number): number {
  const short = Number(ratio.toPrecision(12));
  return Math.abs(short - ratio) <= 4 * Number.EPSILON * ratio ? short : ratio;
}

/** The geometry in a unit of `to` millimetres, from one of `from`. Its parameters stay. */
function rescaled({ name, geometry }: Item, from: number, to: number): Item["geometry"] {
  const [up, down] = [tidy(from / to), tidy(to / from)];
  if (up === 1) return geometry;
  const { axes, dimension, points, weights } = geometry.shape.net;
  // 9 / 1000 is 0.009, and 9 * 0.001 is not.
  const scaled = points.map((x) => (up > 1 ? x * up : x / down));
  return blaming(quoted(name), undefined, () => assemble(axes, dimension, scaled, weights));
}

function withoutUnit({ name, units }: Item, { items }: Model): string {
  if (units !== undefined) return `the unit ${quoted(units)} of ${quoted(name)} is not one that knotwork knows`;
  return `${items.some((item) => item.units !== undefined) ? quoted(name) : "the file"} names no unit`;
}

/** The model with every coordinate in `units`, a name that `readUnits` gave. */
export function inUnits(model: Model, units: string): Model {
  const to = millimetresOf({ units }) ?? NaN;
  const items = model.items.map((item) => {
    const from = millimetresOf(item);
    if (from === undefined) throw new FormatError(`${withoutUnit(item, model)}, so it cannot be converted to ${units}`);
    const converted = { ...item, geometry: rescaled(item, from, to), units };
    delete converted.unitScale;
    return converted;
  });
  return { ...model, items };
}

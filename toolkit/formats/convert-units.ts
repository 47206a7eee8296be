// Items in another unit of length.

import { wrongType, wrongValue } from "../../bindings/spline/check.js";
import { cached } from "../math/cached.js";
import { blaming, FormatError, quoted } from "./error.js";
import type { Item, Model } from "./model.js";
import { scaler } from "./scaled.js";
import { withGeometry } from "./trims.js";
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
export function tidy(ratio: number): number {
  const short = Number(ratio.toPrecision(12));
  return Math.abs(short - ratio) <= 4 * Number.EPSILON * ratio ? short : ratio;
}

/** Copies an item into a unit of `to` millimetres, from one of `from`. */
function converter(from: number, to: number): (item: Item) => Item {
  const [up, down] = [tidy(from / to), tidy(to / from)];
  if (up === 1) return (item) => withGeometry(item, item.geometry);
  // 9 / 1000 is 0.009, and 9 * 0.001 is not.
  return scaler((x) => (up > 1 ? x * up : x / down));
}

function withoutUnit({ name, units }: Item, { items }: Model): string {
  if (units !== undefined) return `the unit ${quoted(units)} of ${quoted(name)} is not one that knotwork knows`;
  return `${items.some((item) => item.units !== undefined) ? quoted(name) : "the file"} names no unit`;
}

/** The model with every coordinate in `units`, a name that `readUnits` gave. */
export function inUnits(model: Model, units: string): Model {
  const to = millimetresOf({ units }) ?? NaN;
  const converters = new Map<number, (item: Item) => Item>();
  const items = model.items.map((item) => {
    const from = millimetresOf(item);
    if (from === undefined) throw new FormatError(`${withoutUnit(item, model)}, so it cannot be converted to ${units}`);
    const convert = cached(converters, from, () => converter(from, to));
    const converted = blaming(quoted(item.name), undefined, () => convert(item));
    converted.units = units;
    delete converted.unitScale;
    return converted;
  });
  return { ...model, items };
}

// A DXF has one unit for all its coordinates, from a fixed list, and no scale.

import { quoted } from "../error.js";
import type { Item } from "../model.js";
import { millimetresOf } from "../units.js";
import { DXF_UNITS, seeOption } from "./text.js";

/** The closest two of DXF's units, the foot and the survey foot, differ by 2e-6. */
function sameSize(a = NaN, b = NaN): boolean {
  return Math.abs(a - b) <= 1e-9 * a;
}

function describe(item: Item): string {
  const { units, unitScale = 1 } = item;
  const size = millimetresOf(item);
  if (units === undefined) return "no unit";
  if (size === undefined) return quoted(units);
  const inMillimetres = `${Number(size.toPrecision(10))} mm`;
  return unitScale === 1 && units !== "mm" ? `1 ${units} = ${inMillimetres}` : inMillimetres;
}

/** The value of $INSUNITS. It is 0, with a warning, where the items have units that DXF cannot state. */
export function insertionUnits(items: readonly Item[], warn: (message: string) => void): number {
  if (items.every(({ units }) => units === undefined)) return 0;
  const size = millimetresOf(items[0]);
  const other = items.find((item) =>
    size === undefined ? item.units !== items[0].units : !sameSize(size, millimetresOf(item)),
  );
  const code = other ? -1 : DXF_UNITS.findIndex((units) => sameSize(size, millimetresOf({ units })));
  if (code > 0) return code;
  const cause = other
    ? `its curves differ in what a coordinate stands for: ${[items[0], other].map((item) => `${describe(item)} in ${quoted(item.name)}`).join(", and ")}`
    : `a coordinate stands for ${describe(items[0])}, which DXF cannot state`;
  // Only an item with a known physical size can be converted.
  const convertible = items.every((item) => millimetresOf(item) !== undefined);
  warn(`the DXF names no unit, since ${cause}${convertible ? `; convert it on reading ${seeOption("units")}` : ""}`);
  return 0;
}

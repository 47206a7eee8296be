import { basename } from "node:path";

import type { Curve } from "../../bindings/spline/curve.js";
import { fit } from "../construct/fit.js";
import { interpolate } from "../construct/interpolate.js";
import { blaming, quoted } from "../formats/error.js";
import { counted } from "../formats/counted.js";
import { splitExtension } from "../formats/names.js";
import { readPoints, type PointTable } from "../formats/csv/read.js";
import { writeSplines } from "../formats/write/index.js";
import type { Context, Product } from "./product.js";
import { STANDARD, type Settings } from "./settings.js";

interface Fitted {
  curve: Curve;
  /** How far the furthest point is from it, at most. */
  error: number;
}

/** Through the points; or near them, with a count of control points or with few that keep a tolerance. */
function fitCurve(
  { points, dimension }: Pick<PointTable, "points" | "dimension">,
  { count, tolerance, degree, periodic, parameters }: Settings,
): Fitted {
  const options = { dimension, degree, periodic, parameters };
  if (count !== undefined) return fit(points, { ...options, count });
  const through = { curve: interpolate(points, options), error: 0 };
  if (tolerance === undefined) return through;
  try {
    const near = fit(points, { ...options, tolerance });
    return near.curve.shape.size[0] < through.curve.shape.size[0] ? near : through;
  } catch (error) {
    // The points are sound, so the tolerance is finer than rounding.
    if (error instanceof RangeError) return through;
    throw error;
  }
}

/** The table's curves, named. A lone point is none, and should not cost the user the others. */
function curvesOf(
  { curves, dimension }: PointTable,
  stem: string,
  onWarning: Context["onWarning"],
): { name: string; points: Float64Array }[] | undefined {
  return curves
    ?.map(({ name, points }, k) => ({ name: name ?? `${stem} ${k + 1}`, points }))
    .filter(({ name, points }) => {
      const moves = points.some((value, at) => value !== points[at % dimension]);
      if (!moves) onWarning(`left out ${quoted(name)}, which is a single point`);
      return moves;
    });
}

export function fitTable(bytes: Uint8Array, source: string, settings: Settings, { onWarning }: Context): Product {
  const { columns, decimal, oneCurve, encoding, format } = settings;
  const table = readPoints(bytes, { columns, decimal, oneCurve, encoding });
  for (const warning of table.warnings) onWarning(warning);
  const { dimension, units } = table;
  const stem = source === STANDARD ? "curve" : splitExtension(basename(source)).stem;
  const parts = curvesOf(table, stem, onWarning);
  const fitted = parts?.map(({ name, points }) => ({
    name,
    ...blaming(`the curve ${quoted(name)}`, undefined, () => fitCurve({ points, dimension }, settings)),
  })) ?? [{ name: stem, ...fitCurve(table, settings) }];
  const error = fitted.reduce((most, result) => Math.max(most, result.error), 0);
  const size = fitted.reduce((sum, { curve }) => sum + curve.shape.size[0], 0);
  const count = (parts ?? [table]).reduce((sum, { points }) => sum + points.length / dimension, 0);
  const how = error === 0 ? "through" : `within ${error.toPrecision(3)} of`;
  const items = fitted.map(({ name, curve }) => ({ name, units, geometry: curve }));
  return {
    chunks: writeSplines(items, { format: format as never, onWarning }),
    summary: () =>
      `${parts ? `${counted(parts.length, "curve")}, ` : ""}${counted(size, "control point")}, ${how} ${counted(count, "point")}`,
  };
}
